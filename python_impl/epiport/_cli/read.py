"""`epiport read`, and the options of every command that reads case files."""

import argparse
import sys
from typing import Any

from epiport._cli.messages import say


class _AddCondition(argparse.Action):
    """Gathers each COLUMN=VALUE into a dict of lists."""

    def __call__(self, _: Any, args: argparse.Namespace, text: Any, __: Any = None) -> None:
        column, equals, value = text.partition("=")
        if not column or not equals:
            raise argparse.ArgumentError(self, f"must be COLUMN=VALUE, like sex=F, got {text!r}")
        args.where = args.where or {}
        args.where.setdefault(column, []).append(value)


OPTIONS: dict[str, dict[str, Any]] = {
    "date_column": {"metavar": "NAME", "help": "the column of dates or weeks"},
    "cases_column": {
        "metavar": "NAME",
        "action": "append",
        "help": "the column of confirmed cases; repeat it to add up several",
    },
    "deaths_column": {"metavar": "NAME", "action": "append", "help": "the same for deaths"},
    "place_columns": {
        "metavar": "NAME",
        "action": "append",
        "help": "a column of places; repeat it, from the widest to the narrowest",
    },
    "layout": {
        "choices": ["patients", "places"],
        "help": "the file has a row for each patient, or a column for each place",
    },
    "where": {
        "metavar": "COLUMN=VALUE",
        "action": _AddCondition,
        "help": "keep only these rows; repeat it for more values or more columns",
    },
    "counts": {
        "choices": ["cumulative", "daily"],
        "help": "running totals, or the new cases of each day or week",
    },
    "death_counts": {
        "choices": ["cumulative", "daily"],
        "help": "the same for the deaths alone, if they differ from the cases",
    },
    "holds": {
        "choices": ["confirmed", "deaths"],
        "action": "append",
        "help": "what a file with one count holds; once for each file, in their order",
    },
    "date_order": {"choices": ["dmy", "mdy", "ymd"], "help": "how to read 01/02/03"},
    "year": {"type": int, "help": "the year of the first date, where the dates have none"},
    "weeks": {
        "choices": ["iso", "cdc"],
        "help": "numbered weeks start on Monday (ISO) or on Sunday (CDC/MMWR, as in Brazil)",
    },
    "week_day": {
        "choices": ["first", "last"],
        "help": "the day of a numbered week that dates its count (default: last)",
    },
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark: . or ,"},
    "separator": {
        "metavar": "MARK",
        "type": lambda text: "\t" if text in ("tab", r"\t") else text,
        "help": "between cells: , ; | a space or tab",
    },
    "encoding": {"metavar": "NAME", "help": "the text's encoding, such as cp850"},
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook"},
    "repeated_dates": {"choices": ["largest", "sum"], "help": "how to merge rows of one date"},
    "gaps": {
        "choices": ["carry", "empty"],
        "help": "a day with no report repeats the last total (as in read) or has none (as in fit)",
    },
    "blank_place": {
        "choices": ["total", "part"],
        "help": "what a row with a state but no city, or a country but no province, is",
    },
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add FILE... as ``files``, and every option of the reader but --place."""
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="case files: CSV (plain, gzip or zip) or xlsx"
    )
    group = parser.add_argument_group(
        "reading", "Needed only where a file is ambiguous; the message then names the option."
    )
    for name, settings in OPTIONS.items():
        group.add_argument(f"--{name.replace('_', '-')}", **settings)


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for ``read_cases(*args.files, ...)`` and ``read_places``."""
    return {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "read",
        help="print one place's cumulative cases and deaths",
        description="Print date,confirmed,deaths as CSV: cumulative counts for every day. "
        "The columns used and every repair are reported on standard error.",
    )
    parser.add_argument("--place", help='a name, such as "Itabaiana, SE", or a code')
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from epiport._reading import read_cases

    cases = read_cases(*args.files, place=args.place, **reading_options(args))
    say(*cases.attrs["notes"])
    sys.stdout.write(cases.to_csv(float_format="%.15g", lineterminator="\n"))
    return 0
