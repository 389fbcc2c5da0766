"""Trying a check on inputs that its author did not write."""
