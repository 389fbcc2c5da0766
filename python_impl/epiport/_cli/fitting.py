"""Carrying out `epiport fit`, place by place."""

import argparse
import json
import sys
import warnings
from collections.abc import Callable
from importlib import metadata
from typing import Any

from tqdm import tqdm

import epiport
from epiport._cli.fit_report import Fitted, estimates_table
from epiport._cli.fit_requests import Request, requests
from epiport._cli.fit_sequels import prediction, sir_run
from epiport._cli.messages import ERROR, WARNING, in_options, say
from epiport._cli.output import Folder
from epiport._cli.run import DEFAULT_FOLDER
from epiport._errors import InputError, SolverError
from epiport._fitting.holdout import holdout
from epiport.growth import GrowthFit

Verifier = Callable[..., list[dict[str, Any]]]

_FORMAT = 1


def run(args: argparse.Namespace) -> int:
    writes = args.out or not args.json
    folder = Folder(args.out or DEFAULT_FOLDER, args.files) if writes else None
    verifier = _verifier() if args.verify else None
    asked = requests(args)
    several = args.all_places or len(asked) > 1
    say(*_notes(asked))
    fits: list[Fitted] = []
    failures: list[dict[str, Any]] = []
    for request in tqdm(asked, unit="place", disable=not several, leave=False):
        try:
            fits.append(_fit(request, args, verifier))
        except (InputError, SolverError) as error:
            if not several:
                raise
            failures.append({"place": request.place, "error": in_options(str(error))})
            continue
        if folder:
            fits[-1].write(folder, args.forecast or 0, args.level)
    for fitted in fits:
        label = _label(fitted.request.place) if several else ""
        say(*fitted.warnings, prefix=WARNING + label)
        if not args.json:
            print(fitted.as_text() + "\n", flush=True)
    if folder and fits:
        folder.table(f"{args.model}-estimates.csv", estimates_table(fits))
        print(folder.account(), file=sys.stderr if args.json else sys.stdout)
    if args.json:
        found = [fitted.as_json() for fitted in fits]
        body = {"fits": found, "failures": failures} if several else found[0]
        print(json.dumps({"format": _FORMAT, **body}, allow_nan=False))
    if failures:
        say(*(_label(x["place"]) + x["error"] for x in failures), prefix=ERROR)
        say(f"epiport: {len(failures)} of {len(asked)} places could not be fitted")
    return 1 if failures or not all(fitted.verified for fitted in fits) else 0


def _fit(request: Request, args: argparse.Namespace, verifier: Verifier | None) -> Fitted:
    fit = getattr(epiport, args.model).fit
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        data, options = request.arguments(args.model, args.holdout or 0)
        held = None if args.holdout is None else holdout(fit, data, args.holdout, **options)
        result = held.fit if held else fit(data, **options)
        sequels = [prediction(result, request, args.forecast, args.level)] if args.forecast else []
        if args.sir and isinstance(result, GrowthFit):
            sequels.append(sir_run(result, request.population, args.sir, args.infectious))
    seen = data.loc[: result.data.index[-1]]
    return Fitted(
        model=args.model,
        request=request,
        population=request.population if args.sir else options.get("population"),
        result=result,
        held=held,
        sequels=sequels,
        warnings=list(dict.fromkeys(in_options(str(warning.message)) for warning in caught)),
        checks=verifier(args.model, seen, options) if verifier else None,
    )


def _notes(asked: list[Request]) -> list[str]:
    """What the reader did: first what holds for every place, then each place's own."""
    each = [request.cases.attrs["notes"] for request in asked]
    shared = [note for note in each[0] if all(note in notes for notes in each)]
    own = [
        note if note.startswith(f"{request.place}:") else f"{request.place}: {note}"
        for request, notes in zip(asked, each, strict=True)
        for note in notes
        if note not in shared
    ]
    return shared + own


def _verifier() -> Verifier:
    """epiport knows nothing of R; whatever is installed under this entry point does."""
    for point in metadata.entry_points(group="epiport.verifiers"):
        verifier: Verifier = point.load()()
        return verifier
    raise InputError("--verify needs epiparity to be installed, not just on the path")


def _label(place: str | None) -> str:
    return f"{place}: " if place else ""
