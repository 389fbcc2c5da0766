"""Telling what a run found: in the terminal, as JSON and as a page."""
