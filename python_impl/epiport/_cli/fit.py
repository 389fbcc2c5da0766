"""The options of `epiport fit`."""

import argparse
import datetime as dt
import re
from pathlib import Path
from typing import Any

from epiport._cli import fit_model
from epiport._cli.fractions import number_or_text
from epiport._cli.read import add_reading_options
from epiport._cli.run import DEFAULT_FOLDER


def _rate(text: str) -> float:
    if isinstance(rate := number_or_text(text), str):
        raise argparse.ArgumentTypeError(f"must be a number like 0.1 or 1/7, got {text!r}")
    return rate


def _persons(text: str) -> float:
    """95.427 would pass for 95 persons, where much of the world means 95427."""
    persons = number_or_text(text)
    if isinstance(persons, str) or re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        raise argparse.ArgumentTypeError(
            f"must be a number without thousands separators, like 95427, got {text!r}"
        )
    return persons


def _days(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"must be a whole number of days from 1 up, got {text!r}")
    return int(text)


def _level(text: str) -> float:
    if isinstance(level := number_or_text(text), str) or not 0 < level < 1:
        raise argparse.ArgumentTypeError(f"must be between 0 and 1, like 0.95, got {text!r}")
    return level


_LEVEL: dict[str, Any] = {
    "type": _level,
    "default": 0.8,
    "metavar": "P",
    "help": "of a prediction's interval (default 0.8)",
}
_CURVE_METHOD = {
    "choices": ["counts", "published"],
    "help": "default: published where its assumptions hold, and otherwise counts",
}
_VERIFY = (
    "repeat the fit in R and compare; for calibrated sirm, R solves the model at the fitted rates "
    "and tries to improve on them"
)
_PRESET = (
    "take the place, dates, population and vital rates (and with --method published, the cap) that "
    "the paper has for Brazil, Paraíba, Campina Grande, Sergipe, Aracaju or Itabaiana. States and "
    "cities are found by their IBGE codes, so add --place if your file has none"
)
_SUMMARIES = {
    "growth": "early exponential growth, doubling time and R0 (Abreu)",
    "logistic": "one wave's peak and final size (Costa)",
    "sirm": "the contagion rate, lethality and R(t) over time (Bezerra et al.)",
}
# Each is a keyword of the model's `fit`.
_MODEL_OPTIONS: dict[str, dict[str, dict[str, Any]]] = {
    "growth": {
        "method": _CURVE_METHOD,
        "gamma": {"type": _rate, "metavar": "RATE", "help": "recoveries a day (default 0.1)"},
    },
    "logistic": {
        "method": _CURVE_METHOD,
        "decay": {"type": _rate, "metavar": "RATE", "help": "of lethality, a day (default a/2)"},
        "free_start": {"action": "store_true", "default": None, "help": "fit the first count too"},
    },
    "sirm": {
        "method": {"choices": ["calibrated", "published"], "help": "default: calibrated"},
        "tau": {"type": float, "metavar": "DAYS", "help": "length of an infection (default 14)"},
        "cap": {"type": _rate, "metavar": "RATE", "help": "largest contagion rate, for published"},
        "active": {"type": _persons, "metavar": "N", "help": "persons ill on the first day"},
        "lethality": {"type": float, "metavar": "P", "help": "a constant chance of dying"},
        "nu": {"type": _rate, "metavar": "RATE", "help": "births a person a day (default 0)"},
        "mu": {"type": _rate, "metavar": "RATE", "help": "other deaths a person a day (default 0)"},
    },
}


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    fit = commands.add_parser("fit", help="fit a model to case files")
    models = fit.add_subparsers(title="models", dest="model", required=True)
    for model, summary in _SUMMARIES.items():
        parser = models.add_parser(model, help=summary, description=f"Fit {summary}.")
        places = parser.add_mutually_exclusive_group()
        places.add_argument("--place", action="append", help="a name or a code; repeat it for more")
        places.add_argument("--all-places", action="store_true", help="every place in the files")
        add = parser.add_argument
        add("--start", type=_date, metavar="DATE", help="the first day to fit, as 2020-03-18")
        add("--end", type=_date, metavar="DATE", help="the last day")
        add(
            "--population",
            type=_persons,
            metavar="N",
            help="for sirm and --sir; default: from the file",
        )
        add(
            "--holdout",
            type=_days,
            metavar="DAYS",
            help="fit without the last days, and score a forecast of them",
        )
        add("--forecast", type=_days, metavar="DAYS", help="predict the cases after the fit")
        add("--level", **_LEVEL)
        add("--verify", action="store_true", help=_VERIFY)
        add("--json", action="store_true", help="print JSON; write files only with --out")
        add("--out", type=Path, metavar="DIR", help=f"default: {DEFAULT_FOLDER}")
        if model == "sirm":
            add("--preset", action="append", metavar="NAME", help=_PRESET)
        if model == "growth":
            add("--sir", type=_days, metavar="DAYS", help="run SIR with the fitted beta and gamma")
            add("--infectious", type=_persons, metavar="N", help="for --sir: on the first day")
        for name, settings in _MODEL_OPTIONS[model].items():
            add(f"--{name.replace('_', '-')}", **settings)
        add_reading_options(parser)
        parser.set_defaults(sir=None, infectious=None)
        parser.set_defaults(
            run=_run, preset=None, gaps="empty", model_options=[*_MODEL_OPTIONS[model]]
        )
    fit_model.add_parser(models).add_argument("--level", **_LEVEL)


def with_any_model(argv: list[str]) -> list[str]:
    """Sends `fit SIR` to the parser that serves every model of differential equations."""
    match argv:
        case ["fit", name, *rest] if (
            name not in (*_SUMMARIES, fit_model.COMMAND) and name[:1] != "-"
        ):
            return ["fit", fit_model.COMMAND, name, *rest]
    return argv


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a date like 2020-03-18, got {text!r}") from None


def _run(args: argparse.Namespace) -> int:
    from epiport._cli.fitting import run

    return run(args)
