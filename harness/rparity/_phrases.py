"""Counts and lists in a sentence."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def first_few(names: Iterable[str], most: int) -> str:
    """As in "a, b, …"."""
    names = list(names)
    return ", ".join(names if len(names) <= most else [*names[:most], "…"])


def and_more(names: Iterable[str], most: int, joint: str = ", ") -> str:
    """As in "a, b and 3 more"."""
    names = list(names)
    shown = joint.join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"
