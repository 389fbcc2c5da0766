"""Which columns of a table can hold the confirmed cases and the deaths."""

from epiport._errors import InputError
from epiport._reading import column_kinds as kinds
from epiport._reading.options import ReadOptions
from epiport._reading.vocabulary import (
    CountName,
    count_name,
    meanings,
    measures_mentioned,
    other_cases_mentioned,
    place_level,
)
from epiport._text.spelling import words_of
from epiport._text.tables import STACKED, Table
from epiport._text.wording import listed, option, quoted

COLUMN_OPTIONS = {"confirmed": "cases_column", "deaths": "deaths_column"}


class OnlyRecoveriesError(InputError):
    """The file counts recoveries, which must not pass for cases."""


def find_kind(table: Table, free: list[str], bare: bool, options: ReadOptions) -> str | None:
    """The column whose cells, such as "confirmed" and "deaths", say what each row counts.

    Where the counts are ``bare``, named for no measure, some of the cells may be unknown words.
    """
    asked = {*options.cases_column, *options.deaths_column}
    for name in free:
        cells = set(table.sample[name])
        measures = [said for cell in cells if (said := count_name(cell)) and said.measure]
        if measures and ("kind" in meanings(name) or len(measures) == len(cells)):
            return name
        counts = any(said.measure in COLUMN_OPTIONS for said in measures) and len(cells) < 40
        mentions = sum(bool(measures_mentioned(cell)) for cell in cells)
        if (
            bare
            and not place_level(name)
            and (asked & cells or counts or 2 * mentions > len(cells) > 1)
        ):
            return name
    return None


def find_counts(
    table: Table, free: list[str], stacked: bool, options: ReadOptions, holds: str | None
) -> tuple[dict[str, list[str]], str | None]:
    """Each measure's candidate columns, and the column that names each row's measure, if any."""
    said = {name: meaning for name in free if (meaning := count_name(name))}
    given = {
        m: names for m, keyword in COLUMN_OPTIONS.items() if (names := getattr(options, keyword))
    }
    named = {m: found for m, names in given.items() if (found := _named(table, m, names))}
    claimed = [name for names in named.values() for name in names]
    values = [STACKED] if stacked else claimed or list(said)
    kind = find_kind(table, free, not any(map(measures_mentioned, free)), options)
    of_deaths = "deaths" in named or any(meaning.measure == "deaths" for meaning in said.values())
    bare = len(values) == 1 or all(said.get(name) and not said[name].measure for name in values)
    if kind and values and bare and not of_deaths:
        return {m: _preferred(table, values, options.form(m)) for m in COLUMN_OPTIONS}, kind
    if stacked:
        return {holds or measure_of_file(table): values}, None
    counts = {}
    for measure in COLUMN_OPTIONS:
        found = [name for name in said if said[name].measure == measure and name not in claimed]
        if measure in named:
            counts[measure] = named[measure]
        elif measure not in given and found:
            alike = _counterparts(table, claimed, free, measure)
            counts[measure] = alike or _preferred(table, found, options.form(measure))
    if not counts:
        for measure, names in given.items():
            table.named(names[0], COLUMN_OPTIONS[measure])
        column = _only_values(table, free, said)
        return {holds or measure_of_file(table): [column]}, None
    (measure, columns), *others = counts.items()
    if holds and all(same == columns for _, same in others):
        return {holds: columns}, None
    if not others and not named:
        _check_against_file_name(table, measure, columns[0])
    return counts, None


def _named(table: Table, measure: str, names: tuple[str, ...]) -> list[str]:
    """With cases and deaths in separate files, each named column is in only one of them."""
    found = list(filter(None, map(table.find, names)))
    for name in found:
        if meanings(name) == {"group"} or (
            "code" in meanings(name) and kinds.numbers_rows(table, name)
        ):
            raise InputError(
                f"{table.path}: {quoted(name)}, which {option(COLUMN_OPTIONS[measure])} names, "
                "describes each row and is not a count"
            )
    return found


def _counterparts(table: Table, named: list[str], free: list[str], measure: str) -> list[str]:
    """With "BX_CASE_COUNT" named, the deaths are "BX_DEATH_COUNT" and not the whole city's."""

    def qualifiers(name: str) -> list[str]:
        return [word for word in words_of(name).split() if not measures_mentioned(word)]

    if len(named) != 1 or count_name(named[0]) or not measures_mentioned(named[0]):
        return []
    return [
        name
        for name in free
        if measures_mentioned(name) == {measure}
        and name not in named
        and qualifiers(name) == qualifiers(named[0])
        and table.sample[name]
        and kinds.could_count(table, name)
    ]


def plainest(names: list[str]) -> list[str]:
    """Of the names of one measure, "cases" go before "positives" and "lab-confirmed cases"."""
    ranks = {n: (s.qualified, s.weak) if (s := count_name(n)) else (True, True) for n in names}
    return [name for name in names if ranks[name] == min(ranks.values())]


def _preferred(table: Table, names: list[str], asked: str | None) -> list[str]:
    forms = {name: said.form if (said := count_name(name)) else None for name in names}
    names = plainest(names)
    running = any(forms[name] == "cumulative" and table.sample[name] for name in names)
    if running and asked != "daily":
        return [name for name in names if forms[name] != "daily"]
    return names


def near_misses(table: Table, unused: list[str], rows: list[str], measure: str) -> str:
    """Advice on the unused columns, or the ``rows`` of measures, that might hold a measure."""
    choose = f"give {option(COLUMN_OPTIONS[measure])}"
    near = [name for name in (*unused, *rows) if measure in measures_mentioned(name)]
    near = [n for n in near if measure == "deaths" or "deaths" not in measures_mentioned(n)]
    if safe := [name for name in near if name in rows and not kinds.counts_others(name)]:
        return f"to use the rows of {listed(map(quoted, safe), 30, ' or ')}, {choose}"
    safe = [name for name in near if name in unused and kinds.could_count(table, name)]
    if not safe and (subject_of(table) or {"confirmed"}) >= {measure}:
        safe = [n for n in unused if kinds.could_count(table, n) and not measures_mentioned(n)]
        safe = [n for n in safe if count_name(n) or not kinds.repeats_itself(table.sample[n])]
    if safe:
        if len(safe) > 1:
            choose += ", and repeat it to add up columns that count different people"
        return f"to use {listed(map(quoted, safe), 30, ' or ')}, {choose}"
    near = [name for name in near if name in rows or kinds.is_numeric(table.sample[name])]
    return f"{listed(map(quoted, near))} cannot stand for it" if near else ""


def _only_values(table: Table, free: list[str], said: dict[str, CountName]) -> str:
    """The column of counts in a file whose header does not say what is counted."""
    plain = [name for name in said if said[name].measure is None]
    if len(plain) == 1:
        return plain[0]
    if not plain and said:
        raise OnlyRecoveriesError(f"{table.path} holds recoveries, not cases or deaths")
    offers = [advice for m in COLUMN_OPTIONS if (advice := near_misses(table, free, [], m))]
    numeric = [
        n for n in free if kinds.is_numeric(table.sample[n]) and not kinds.is_label(table, n)
    ]
    places = [name for name in kinds.place_headings(table, free) if table.sample[name]]
    if len(places) > 1 and not any(map(measures_mentioned, free)):
        offers.append(f"if each of these columns is a place, give {option('layout', 'places')}")
    numbered = any(kinds.numbers_rows(table, name) for name in free)
    if not numeric or (not offers and numbered and any(map(kinds.is_age_or_sex, free))):
        offers.append(f"if each row is one patient, give {option('layout', 'patients')}")
    raise InputError(
        f"{table.path}: no column is named as cases or deaths; "
        + ("; ".join(offers) or f"{listed(map(quoted, numeric))} cannot stand for them")
    )


def subject_of(table: Table) -> set[str]:
    """The measures that a file's name speaks of, or else its title."""
    return measures_mentioned(table.path.name) or measures_mentioned(table.title)


def measure_of_file(table: Table, otherwise: str | None = None) -> str:
    """What a file with one count holds, by its name or title."""
    said = subject_of(table)
    if "recovered" in said and "deaths" not in said:
        raise OnlyRecoveriesError(
            f"{table.path} holds recoveries, not cases or deaths, by its name or title; "
            f"if that is wrong, give {option('holds', 'confirmed|deaths')}"
        )
    naming = table.path.name if measures_mentioned(table.path.name) else table.title
    if said == {"confirmed"} and otherwise is None and (word := other_cases_mentioned(naming)):
        raise InputError(
            f"{table.path} has {quoted(word)} in its name or title, so its count may not be the "
            f"confirmed cases; if it is, give {option('holds', 'confirmed|deaths')}"
        )
    if len(said) == 1:
        return said.pop()
    if otherwise is None:
        raise InputError(
            f"{table.path} holds one count, and neither its header nor its name says of what; "
            f"give {option('holds', 'confirmed|deaths')}, once for each file"
        )
    return otherwise


def _check_against_file_name(table: Table, measure: str, column: str) -> None:
    """Some files of deaths or recoveries call their only count "cases"."""
    by_name = measures_mentioned(table.path.name)
    if measure == "confirmed" and by_name and measure not in by_name:
        raise InputError(
            f"{table.path} is named as {listed(sorted(by_name))}, but its count is called "
            f"{quoted(column)}; give {option('holds', 'confirmed|deaths')}, once for each file"
        )
