"""The options of a run, which the command and the pytest plugin share. It imports little."""

import argparse
import contextlib
import re
from collections.abc import Callable
from typing import Any

from rparity._errors import SuiteError


def share(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= float(text) <= 1:
            return float(text)
    raise argparse.ArgumentTypeError(f"must be a number from 0 to 1, such as 0.9, got {text!r}")


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, got {text!r}")
    return int(text)


def flag(meaning: str) -> dict[str, Any]:
    return {"action": "store_true", "help": meaning}


def value(name: str, meaning: str, kind: Callable[[str], Any] = str, default: Any = None) -> Any:
    return {"metavar": name, "help": meaning, "type": kind, "default": default}


SHARED = {
    "examples": value("N", "generated a check (default 50)", count, 50),
    "replay": flag("use recordings instead of R"),
    "recordings": value("DIR", "default: recordings/SUITE beside the suite"),
    "require-original": flag("never use a fallback reference"),
    "explore": flag("also try inputs that rparity makes up"),
    "strict": flag("also fail made-up inputs that one side refuses"),
    "keep-going": flag("run all examples, and group the failures"),
    "min-coverage": value("SHARE", "of R's branches, from 0 to 1", share),
    "in-process": flag("do not supervise ports, for debuggers"),
}
_REPEATED = "replay", "require-original", "explore", "strict", "keep-going"


def as_settings(option: Callable[[str], Any]) -> dict[str, Any]:
    """Those that are fields of `Settings`. `option` gives the value of each, by that name."""
    names = "examples", "seed", "require_original", "explore", "strict", "keep_going"
    return {name: option(name) for name in (*names, "min_coverage")}


def repeated(prefix: str, option: Callable[[str], Any]) -> list[str]:
    """The same options again, for a replay command."""
    words = [f"seed={option('seed')}", f"examples={option('examples')}"]
    for name in (*_REPEATED, "min-coverage", "recordings"):
        if given := option(name.replace("-", "_")):
            words.append(name if name in _REPEATED else f"{name}={given}")
    return [prefix + word for word in words]


def matches(expression: str, name: str) -> bool:
    """As pytest's -k: parts of the name in any case, joined by and, or, not and parentheses."""

    def truth(word: re.Match[str]) -> str:
        is_operator = word[0] in ("and", "or", "not")
        return word[0] if is_operator else f" {word[0].lower() in name.lower()} "

    logic = re.sub(r"[^\s()]+", truth, expression).strip()
    if not re.search(r"(True|False|\))\s*\(|\(\s*\)", logic):  # Python would read a call
        with contextlib.suppress(SyntaxError):
            return bool(eval(logic or "True"))  # nothing of the user's own text is left in it
    raise SuiteError(f"Wrong expression passed to '-k': {expression}")
