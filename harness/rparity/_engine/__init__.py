"""Observing one example on both sides, and adding up what a run of them shows."""
