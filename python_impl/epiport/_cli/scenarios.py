"""Several runs of one model, compared in one table and one figure."""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from epiport._cli.measures import Outcome, measure
from epiport._cli.output import Folder, printed
from epiport._cli.overrides import Scenario, Setting
from epiport._errors import InputError, SolverError
from epiport._plots.panels import plot_scenarios
from epiport._text.wording import plural
from epiport.modelling import Model
from epiport.modelling._model import labels_of

_MEASURES = ["peak", "peak_day", "final_size", "deaths"]
_LONGEST_VALUE = 40  # characters, on the screen and in the legend


def compare(
    model: Model,
    scenarios: Sequence[Scenario],
    arguments_of: Callable[[Scenario], dict[str, Any]],
    folder: Folder,
) -> str:
    """Run the `scenarios` and write their files. Returns the text for the screen."""
    labels = [_label(number, scenario) for number, scenario in enumerate(scenarios, start=1)]
    outcomes = []
    for label, scenario in zip(labels, scenarios, strict=True):
        try:
            arguments = arguments_of(scenario)
            outcomes.append(measure(model, model(**arguments), arguments.get("events")))
        except (InputError, SolverError) as error:
            raise type(error)(f"scenario {label}: {error}") from None
    infectious = str(outcomes[0].infectious.name)
    curves = [outcome.totals.assign(**{infectious: outcome.infectious}) for outcome in outcomes]
    peaks = [(outcome.peak_day, outcome.peak) for outcome in outcomes]
    words = replace(labels_of(model), meanings=_meanings(model))
    figure = plot_scenarios(words, dict(zip(labels, curves, strict=True)), infectious, peaks)
    table = _table(scenarios, outcomes, _cell)
    table["note"] = [" ".join(outcome.notes) for outcome in outcomes]
    stacked = pd.concat(curves, keys=table["scenario"]).reset_index("scenario")
    folder.table(f"{model.name}-scenarios.csv", table)
    folder.figure(f"{model.name}-scenarios.png", figure)
    folder.table(f"{model.name}-scenarios-curves.csv", stacked)
    shown = _table(scenarios, outcomes, lambda setting: _short(setting.text))
    return "\n".join([printed(shown), "", *_notes(model, outcomes)])


def _meanings(model: Model) -> dict[str, str]:
    """What each class is, once its groups have been added up."""
    meanings = {name: text.partition(":")[0] for name, text in labels_of(model).meanings.items()}
    vectors = [state.name for state in model.states if 0 not in state.ndim]
    return meanings | {name: f"{meanings[name]}, summed" for name in vectors}


def _table(
    scenarios: Sequence[Scenario], outcomes: Sequence[Outcome], cell: Callable[[Setting], Any]
) -> pd.DataFrame:
    table = pd.DataFrame({"scenario": range(1, len(scenarios) + 1)})
    for name in scenarios[0].varied:
        heading = f"init.{name}" if name in _MEASURES else name
        table[heading] = [cell(scenario.varied[name]) for scenario in scenarios]
    for name in _MEASURES:
        table[name] = [getattr(outcome, name) for outcome in outcomes]
    return table if table["deaths"].notna().any() else table.drop(columns="deaths")


def _cell(setting: Setting) -> Any:
    return setting.value if type(setting.value) in (int, float) else setting.text


def _label(number: int, scenario: Scenario) -> str:
    values = (f"{name} = {_short(setting.text)}" for name, setting in scenario.varied.items())
    return f"{number} ({', '.join(values)})"


def _short(text: str) -> str:
    half = _LONGEST_VALUE // 2
    return text if len(text) <= _LONGEST_VALUE else f"{text[: half - 1]}…{text[-half:]}"


def _notes(model: Model, outcomes: Sequence[Outcome]) -> list[str]:
    name = str(outcomes[0].infectious.name)
    meaning = _meanings(model).get(name)
    lines = [f"peak is the highest value of {name}{f' ({meaning})' if meaning else ''}."]
    if not model.time_unit:
        lines[0] += " peak_day is in the rates' unit of time."
    if "seed" in model.example:
        lines.append("Each scenario is one random run, so a difference may be due to chance.")
    concerned = defaultdict(list)
    for number, outcome in enumerate(outcomes, start=1):
        for note in outcome.notes:
            concerned[note].append(str(number))
    for note, numbers in concerned.items():
        which = f"{plural('Scenario', len(numbers))} {', '.join(numbers)}: "
        lines.append(note if len(numbers) == len(outcomes) else which + note)
    return [textwrap.fill(line, 100) for line in lines]
