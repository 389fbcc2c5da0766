"""The pieces that messages and notes are made of."""

from collections.abc import Iterable


def option(name: str, values: str = "") -> str:
    """An option as both the command line and Python spell it."""
    flag = f"--{name.replace('_', '-')} {values}".strip()
    return f"{flag} ({name}= in Python)"


def quoted(text: object) -> str:
    """A user's text, cut short and with its control characters made visible."""
    whole = str(text)
    return repr(whole if len(whole) <= 100 else f"{whole[:97]}...")


def listed(items: Iterable[str], most: int = 8, joint: str = ", ") -> str:
    every = list(items)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return joint.join(every[:most]) + rest


def plural(noun: str, number: int) -> str:
    return noun if number == 1 else f"{noun}s"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {plural(noun, number)}"
