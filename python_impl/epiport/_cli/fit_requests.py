"""From the options of `epiport fit` to each place's data and keywords."""

import argparse
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from epiport._cli.read import reading_options
from epiport._errors import InputError, UnusedParameterWarning, warn
from epiport._reading import read_cases, read_places
from epiport._reading.lookup import NoPlacesError
from epiport._text.spelling import fold


@dataclass(frozen=True)
class Request:
    """One place's whole series, and the settings that the user and any preset give it."""

    cases: pd.DataFrame
    settings: dict[str, Any]

    @property
    def place(self) -> str | None:
        place: str | None = self.cases.attrs["place"]
        return place

    @property
    def population(self) -> float:
        if "population" not in self.settings and not self.cases.attrs["population"]:
            raise InputError("the file gives no population for this place: add --population N")
        population: float = self.settings.get("population", self.cases.attrs["population"])
        return population

    def arguments(self, model: str, holdout: int) -> tuple[pd.DataFrame, dict[str, Any]]:
        options = dict(self.settings)
        start, end = self._period(options.pop("start", None), options.pop("end", None))
        if start and holdout and len(self.cases.loc[start:end]) <= holdout:
            raise InputError(f"--holdout {holdout} leaves no day from {start:%Y-%m-%d} to fit")
        if model != "sirm":
            options.pop("population", None)
            cases = self.cases.loc[start:end]
            is_early = start is not None and cases["confirmed"].dropna().head(1).eq(0).any()
            return cases, options | ({"start": start} if is_early else {})
        options["population"] = self.population
        if options.get("method") == "published" and "cap" not in options:
            raise InputError(
                "--method published needs --cap RATE, or --preset for the paper's places"
            )
        # The days before the start tell how many were ill on it.
        return self.cases.loc[:end], options | ({} if start is None else {"start": start})

    def _period(self, *limits: Any) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
        start, end = (None if limit is None else pd.Timestamp(limit) for limit in limits)
        first, last = self.cases.index[[0, -1]]
        span = f"the data run from {first:%Y-%m-%d} to {last:%Y-%m-%d}"
        if start and end and start > end:
            raise InputError(f"the start, {start:%Y-%m-%d}, is after the end, {end:%Y-%m-%d}")
        if (start and start > last) or (end and end < first):
            raise InputError(f"--start and --end leave no day to fit: {span}")
        if (start and start < first) or (end and end > last):
            warn(f"{span}, which is less than the period asked for")
        return start and max(start, first), end


def requests(args: argparse.Namespace) -> list[Request]:
    names = ["start", "end", "population", *args.model_options]
    given = {name: value for name in names if (value := getattr(args, name)) is not None}
    if args.infectious is not None and not args.sir:
        raise InputError("--infectious is for the SIR run: add --sir DAYS")
    if args.model != "sirm" and not args.sir and given.pop("population", None) is not None:
        warn(f"{args.model} does not use --population", UnusedParameterWarning)
    presets = [_preset(name, given.get("method")) for name in args.preset or []]
    if presets and (args.all_places or len(args.place or presets) != len(presets)):
        raise InputError("a --preset is for one place: give it alone, or a --place for each")
    places = args.place or [place for place, _ in presets]
    if "population" in given and (args.all_places or len(places) > 1):
        raise InputError(
            "--population is one place's: fit that place alone, or add a column for it"
        )
    options = reading_options(args)
    if args.all_places:
        frames = list(read_places(*args.files, **options).values())
    elif places:
        try:
            found = read_places(*args.files, places=places, **options)
        except NoPlacesError:
            if args.place or len(presets) > 1:
                raise
            warn(f"the file names no place, so it is taken to be of {args.preset[0]}")
            found = {places[0]: read_cases(*args.files, **options)}
        frames = [found[place] for place in places]
    else:
        frames = [read_cases(*args.files, **options)]
    defaults = [settings for _, settings in presets] or [{}] * len(frames)
    return [Request(frame, preset | given) for frame, preset in zip(frames, defaults, strict=True)]


def _preset(name: str, method: str | None) -> tuple[str, dict[str, Any]]:
    """The place to look for, and its settings."""
    from epiport.sirm import PRESETS

    for known, preset in PRESETS.items():
        if fold(known) == fold(name):
            settings = asdict(preset)
            if method != "published":
                del settings["cap"]
            return settings.pop("code") or known, settings
    raise InputError(f"--preset must be one of {', '.join(PRESETS)}; got {name!r}")
