"""What `epiport run` adds for a model with places or ages: deaths, peaks, attack rates, a map."""

import pandas as pd

from epiport._cli.output import Folder, printed
from epiport._errors import InputError
from epiport.regional import RegionalSolution
from epiport.regional._solution import Output

_MOST_ROWS = 20  # of a table on the screen
_FILES: dict[Output, str] = {
    "total": "total",
    "region": "by-region",
    "age": "by-age",
    "all": "by-region-and-age",
}


def report(solution: RegionalSolution, folder: Folder) -> str:
    """Write the files, and return the text for the screen."""
    nouns = _axes(solution)
    wanted = {"total", *nouns, *(["all"] if len(nouns) > 1 else [])}
    tables = {by: solution.summary(by) for by in _FILES if by in wanted}
    for by, table in tables.items():
        folder.table(f"{solution.model}-{_FILES[by]}.csv", table)
    by_time = solution.cumulative.groupby("time")[["infections", "deaths"]].sum()
    folder.table(f"{solution.model}-cumulative.csv", by_time.reset_index())
    shown = {by: table for by, table in tables.items() if by != "all"}
    parts = [
        f"{f'By {nouns[by]}' if by in nouns else 'In all'}:\n{printed(table, _MOST_ROWS)}"
        for by, table in shown.items()
    ]
    notes = _notes(pd.concat(shown.values()))
    if solution.regions is not None:
        try:
            figure = solution.plot_map()
        except InputError as reason:
            notes.append(f"There is no map: {reason}.")
        else:
            folder.figure(f"{solution.model}-map.png", figure)
    return "\n\n".join([*parts, "\n".join(notes)])


def _axes(solution: RegionalSolution) -> dict[str, str]:
    """What the model is cut by, and the word for one of its parts."""
    columns = solution.summary("all").columns
    nouns = {"age": "age group"} if "age" in columns else {}
    if solution.regions is not None:
        nouns["region"] = "cell" if "row" in columns else "region"
    return nouns


def _notes(rows: pd.DataFrame) -> list[str]:
    notes = ["attack_rate is the infections during the run over the population at the start."]
    if (rows["attack_rate"] > 1).any():
        notes.append("It exceeds 1 where births or arrivals have added people.")
    if rows["peak_day"].isna().any():
        notes.append("There is no peak_day where the infectious have not begun to fall by the end.")
    return notes
