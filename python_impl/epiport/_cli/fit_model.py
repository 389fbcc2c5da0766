"""`epiport fit MODEL`, for a model of differential equations."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epiport._cli import read
from epiport._cli.fractions import number_or_text
from epiport._cli.run import DEFAULT_FOLDER, FILE_OPTIONS
from epiport._errors import InputError, warn

if TYPE_CHECKING:
    from epiport.modelling import ModelFit, OdeModel

COMMAND = "MODEL"
"""Stands for any model's name, since listing those would load them all."""

_FORMAT = 1
_PAIRS = {
    "observe": ("COLUMN=STATE", "what a column counts at its time, such as in_bed=I"),
    "incidence": ("COLUMN=RATE", "what it counts since the row before, such as 'cases=beta*S*I'"),
    "estimate": ("NAME=GUESS", "a parameter or a starting state to estimate, such as beta=1.5"),
    "set": ("NAME=VALUE", "one to hold fixed; by default it is the worked example's"),
}


def add_parser(
    models: "argparse._SubParsersAction[argparse.ArgumentParser]",
) -> argparse.ArgumentParser:
    parser = models.add_parser(
        COMMAND,
        prog="epiport fit",
        help="any model of differential equations from `epiport models`, such as SIR",
        description="Fit a model of differential equations to a table of counts.",
    )
    add = parser.add_argument
    add("name", metavar="MODEL", help="a name from `epiport models`, or growth, logistic or sirm")
    add("file", metavar="FILE", help="a table with a column of times or dates; the start is first")
    for name, (metavar, meaning) in _PAIRS.items():
        add(f"--{name}", action="append", default=[], metavar=metavar, help=meaning)
    add("--scale", type=number_or_text, default=1, metavar="N", help="the population, for shares")
    add(
        "--family", choices=["poisson", "negbin", "normal"], default="poisson", help="of the errors"
    )
    add("--time-column", metavar="NAME", help="default: time, date, day or week")
    add("--variant", choices=["original", "corrected"], help="keep the source's faults, or not")
    add("--events", metavar="FILE", help="a table of var, time, value and method, as in deSolve")
    add("--forecast", type=float, default=0, metavar="TIME", help="predict so far after the data")
    add("--json", action="store_true", help="print JSON; write files only with --out")
    add("--out", type=Path, metavar="DIR", help=f"default: {DEFAULT_FOLDER}")
    files = parser.add_argument_group("where the file is ambiguous")
    for name in (*FILE_OPTIONS, "date_order"):
        files.add_argument(f"--{name.replace('_', '-')}", **read.OPTIONS[name])
    parser.set_defaults(run=run)
    return parser


def run(args: argparse.Namespace) -> int:
    from epiport._cli.observations import read_observations
    from epiport._cli.output import Folder, printed
    from epiport.modelling import OdeModel
    from epiport.modelling._catalogue import find_model

    if not isinstance(model := find_model(args.name), OdeModel):
        raise InputError(
            f"{model.name} cannot be fitted: it is not one system of differential equations"
        )
    observe, incidence = _pairs(args, "observe"), _pairs(args, "incidence")
    if not (observe or incidence) or not args.estimate:
        raise InputError("say what to fit, as in --observe in_bed=I --estimate beta=1.5")
    data = read_observations(args, [*observe, *incidence])
    writes = args.out or not args.json
    folder = Folder(args.out or DEFAULT_FOLDER, [args.file, args.events or args.file])
    settings = {"incidence": incidence, "scale": args.scale, "family": args.family}
    fit = model.fit(data, observe, **settings, **_arguments(model, args))
    ahead = fit.predict(args.forecast, args.level) if args.forecast else None
    if writes:
        stem = f"{model.name}-fit"
        folder.table(f"{stem}-estimates.csv", fit.estimates.reset_index())
        folder.table(f"{stem}.csv", fit.series.join(fit.data.add_prefix("observed_")).reset_index())
        folder.figure(f"{stem}.png", fit.plot(args.forecast, level=args.level))
        if ahead is not None:
            folder.table(f"{stem}-forecast.csv", ahead.reset_index())
    if args.json:
        print(json.dumps(_as_json(fit, ahead, args.level), allow_nan=False))
    else:
        print(f"{fit.summary()}\n")
        if ahead is not None:
            print(f"Predicted, with {100 * args.level:g}% intervals:")
            print(f"{printed(ahead.reset_index(), 20)}\n")
    if writes:
        print(folder.account(), file=sys.stderr if args.json else sys.stdout)
    return 0


def _pairs(args: argparse.Namespace, option: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in getattr(args, option):
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not (name and value):
            raise InputError(f"--{option} takes {_PAIRS[option][0]}; got {text!r}")
        if found.setdefault(name, value) != value:
            raise InputError(f"--{option} gives {name} twice")
    return found


def _arguments(model: "OdeModel", args: argparse.Namespace) -> dict[str, Any]:
    """The worked example as the options change it, and the guesses."""
    from epiport._cli import overrides
    from epiport._cli.events import read_events

    estimate = {name: overrides.parsed(text) for name, text in _pairs(args, "estimate").items()}
    settings = (
        overrides.Setting(x, overrides.parsed(y), y) for x, y in _pairs(args, "set").items()
    )
    (scenario,) = overrides.scenarios(model, {}, settings)
    arguments = overrides.overridden(model, scenario.changes)
    arguments.pop("time", None)
    unset = [
        f"{name} = {value:.6g}" if isinstance(value, int | float) else name
        for group in ("pars", "init")
        for name, value in arguments[group].items()
        if name not in estimate and f"{group}.{name}" not in scenario.changes
    ]
    if unset:
        warn(f"these keep the worked example's values, unless you --set them: {', '.join(unset)}")
    if args.events:
        arguments["events"] = read_events(args.events, decimal=args.decimal)
    if args.variant:
        arguments["variant"] = args.variant
    return arguments | {"estimate": estimate}


def _as_json(fit: "ModelFit", ahead: Any, level: float) -> dict[str, Any]:
    from epiport._cli.fit_report import json_columns, json_number, json_rows

    found = {
        "format": _FORMAT,
        "model": fit.model,
        "family": fit.family,
        "estimates": json_rows(fit.estimates),
        "spread": {name: json_number(value) for name, value in fit.spread.items()},
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "series": json_columns(fit.series),
        "data": json_columns(fit.data),
        "cautions": fit.cautions,
    }
    return found if ahead is None else found | {"forecast": {"level": level} | json_columns(ahead)}
