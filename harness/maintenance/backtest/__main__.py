import argparse
import sys
from collections.abc import Iterable

import pandas as pd
from tqdm import tqdm

from epiparity._kit.locations import data_file
from maintenance.backtest import epiestim, scores
from maintenance.backtest.places import HALVES
from rparity import RUnavailable

_FORMATS = {
    **dict.fromkeys(["error", "baseline", "ratio"], "{:.3f}".format),
    **dict.fromkeys(["80%", "95%"], "{:.0%}".format),
}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="make backtest",
        description=f"Score {scores.DAYS}-day predictions on the real data (docs/forecasts.md).",
        epilog="Exit code 1: SIRM missed a target. Exit code 2: the data or EpiEstim are absent.",
    )
    add = parser.add_argument
    add("--model", choices=scores.MODELS, default="sirm", help="default: sirm")
    add("--half", choices=HALVES, default="test", help="choose settings on tuning only")
    add("--every", type=int, default=10, metavar="DAYS", help="between predictions (default 10)")
    add("--epiestim", action="store_true", help="instead, compare SIRM's R(t) with EpiEstim's")
    args = parser.parse_args(argv)
    if args.every < 1:
        parser.error(f"--every must be 1 or more, got {args.every}")
    try:
        data_file("cases")
        places = tqdm(HALVES[args.half], unit="place", leave=False, disable=None)
        return _beside_epiestim(places) if args.epiestim else _backtest(args, places)
    except FileNotFoundError as error:
        print(f"Nothing was run: {error}.", file=sys.stderr)
        return 2


def _beside_epiestim(places: Iterable[str]) -> int:
    try:
        table = pd.concat(map(epiestim.weeks, places))
    except RUnavailable as error:
        print(
            f"--epiestim needs R and EpiEstim (Debian: r-cran-epiestim).\n{error}", file=sys.stderr
        )
        return 2
    print("SIRM's weekly R(t) beside EpiEstim's, by the serial interval given to EpiEstim")
    print(epiestim.comparison(table).to_string(float_format="{:.3f}".format))
    return 0


def _backtest(args: argparse.Namespace, places: Iterable[str]) -> int:
    table = scores.trials(args.model, places, args.every)
    parts = [*table.groupby("place", sort=False), *table.groupby("group"), ("all", table)]
    found = pd.DataFrame([scores.score(x) for _, x in parts], [name for name, _ in parts])
    print(f"{args.model}, {args.half} half: new cases in {scores.DAYS} days")
    print(found.to_string(formatters=_FORMATS))
    if args.model != "sirm":
        return 0
    low, high = scores.COVERAGE
    print(
        f"\nTargets: a ratio of at most {scores.MOST_ERROR} in the countries; an 80% interval that "
        f"covers {low:.0%} to {high:.0%} in both groups."
    )
    missed = scores.missed_targets(table)
    print("\n".join(f"Missed, {line}." for line in missed) or "They are met.")
    if (ratio := scores.score(table)["ratio"]) > scores.MOST_ERROR:
        print(f"With Brazil's states and cities the ratio is {ratio:.3f}, which would miss it.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
