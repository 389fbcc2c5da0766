"""Calling R: the worker process, and the values that cross to it and back."""
