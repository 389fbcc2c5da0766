"""Which columns of a table can hold the confirmed cases and the deaths."""

import re

from epiport._errors import InputError
from epiport._reading.options import Options
from epiport._reading.tables import STACKED, Table
from epiport._reading.vocabulary import CountName, count_name, meanings, measures_mentioned
from epiport._reading.wording import listed, option, quoted

COLUMN_OPTIONS = {"confirmed": "cases_column", "deaths": "deaths_column"}


class OnlyRecoveriesError(InputError):
    """The file counts recoveries, which must not pass for cases."""


def find_counts(
    table: Table, free: list[str], wide: bool, options: Options, holds: str | None
) -> tuple[dict[str, list[str]], str | None]:
    """Each measure's candidate columns, and the column that names each row's measure, if any."""
    said = {name: meaning for name in free if (meaning := count_name(name))}
    given = {
        m: name for m, keyword in COLUMN_OPTIONS.items() if (name := getattr(options, keyword))
    }
    # With cases and deaths in separate files, each named column is in only one of them.
    named = {m: column for m, name in given.items() if (column := table.find(name))}
    values = [STACKED] if wide else list(named.values()) or list(said)
    kind = next((name for name in free if _names_measures(table, name)), None)
    of_deaths = "deaths" in named or any(meaning.measure == "deaths" for meaning in said.values())
    if kind and len(values) == 1 and not of_deaths:
        return dict.fromkeys(COLUMN_OPTIONS, values), kind
    if wide:
        return {holds or _measure_of_file(table): values}, None
    unclaimed = {name: said[name] for name in said if name not in named.values()}
    counts = {}
    for measure in COLUMN_OPTIONS:
        if measure in named:
            counts[measure] = [named[measure]]
        elif measure not in given and (found := _by_name(table, measure, unclaimed, options)):
            counts[measure] = found
    if not counts:
        for measure, name in given.items():
            table.named(name, COLUMN_OPTIONS[measure])
        column = _only_values(table, free, said)
        return {holds or _measure_of_file(table): [column]}, None
    (measure, columns), *others = counts.items()
    if holds and all(same == columns for _, same in others):
        return {holds: columns}, None
    if not others and not named:
        _check_against_file_name(table, measure, columns[0])
    return counts, None


def near_misses(
    table: Table, free: list[str], counts: dict[str, list[str]], options: Options, holds: str | None
) -> list[str]:
    """Notes on columns that mention a measure for which no plain column was found."""
    notes = []
    unused = [name for name in free if all(name not in used for used in counts.values())]
    for measure, keyword in COLUMN_OPTIONS.items():
        near = [quoted(name) for name in unused if measure in measures_mentioned(name)]
        if near and measure not in counts and not getattr(options, keyword):
            advice = f"to use {listed(near, joint=' or ')}, give {option(keyword)}"
            if measure == "confirmed" and not options.deaths_column and not holds:
                raise InputError(f"{table.path}: no column is plainly the cases; {advice}")
            notes.append(f"No column is plainly {measure}; {advice}.")
    return notes


def _by_name(table: Table, measure: str, said: dict[str, CountName], options: Options) -> list[str]:
    found = [name for name in said if said[name].measure == measure]
    found = [name for name in found if not said[name].weak] or found
    running = any(said[name].form == "cumulative" and table.sample[name] for name in found)
    if running and options.counts != "daily":
        return [name for name in found if said[name].form != "daily"]
    return found


def _is_numeric(cells: list[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(r"[-+\d.,\s]+|NA", cell)) for cell in cells) >= len(cells)


def _names_measures(table: Table, name: str) -> bool:
    """Whether a column's cells are words such as "confirmed" and "deaths"."""
    cells = set(table.sample[name])
    measures = [said for cell in cells if (said := count_name(cell)) and said.measure]
    return bool(measures) and ("kind" in meanings(name) or len(measures) == len(cells))


def _only_values(table: Table, free: list[str], said: dict[str, CountName]) -> str:
    """The column of counts in a file whose header does not say what is counted."""
    plain = [name for name in said if said[name].measure is None]
    if len(plain) == 1:
        return plain[0]
    if not plain and said:
        raise OnlyRecoveriesError(f"{table.path} holds recoveries, not cases or deaths")
    numeric = [name for name in free if table.sample[name] and _is_numeric(table.sample[name])]
    raise InputError(
        f"{table.path}: no column is named as cases or deaths. "
        + (
            f"Choose among {listed(map(quoted, numeric), 30)} with {option('cases_column')} "
            f"or {option('deaths_column')}"
            if numeric
            else "A list with one row for each patient must first be counted by date"
        )
    )


def _measure_of_file(table: Table) -> str:
    said = measures_mentioned(table.path.name) or measures_mentioned(table.title)
    if "recovered" in said and "deaths" not in said:
        raise OnlyRecoveriesError(
            f"{table.path} holds recoveries, not cases or deaths, by its name or title; "
            f"if that is wrong, give {option('holds', 'confirmed|deaths')}"
        )
    if len(said) != 1:
        raise InputError(
            f"{table.path} holds one count, and neither its header nor its name says of what; "
            f"give {option('holds', 'confirmed|deaths')}, once for each file"
        )
    return said.pop()


def _check_against_file_name(table: Table, measure: str, column: str) -> None:
    """Some files of deaths or recoveries call their only count "cases"."""
    by_name = measures_mentioned(table.path.name)
    if measure == "confirmed" and by_name and measure not in by_name:
        raise InputError(
            f"{table.path} is named as {listed(sorted(by_name))}, but its count is called "
            f"{quoted(column)}; give {option('holds', 'confirmed|deaths')}, once for each file"
        )
