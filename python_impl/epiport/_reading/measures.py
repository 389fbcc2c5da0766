"""Each measure's counts as numbers: from a column, a sum of columns, or the rows that name it."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._reading.count_columns import COLUMN_OPTIONS, plainest
from epiport._reading.counts import Counts
from epiport._reading.layout import Layout
from epiport._reading.options import ReadOptions
from epiport._reading.vocabulary import count_name
from epiport._text.ages import band, clashes
from epiport._text.numbers import parse_numbers
from epiport._text.spelling import fold, is_total, words_of
from epiport._text.tables import HEADING, STACKED
from epiport._text.wording import listed, option, quoted


def read_measures(
    file: Path, cells: pd.DataFrame, layout: Layout, options: ReadOptions
) -> dict[str, list[Counts]]:
    """Each measure's candidates. Several that an option names are parts, and are added up."""
    named = {fold(name) for name in (*options.cases_column, *options.deaths_column)}
    measures = {}
    for measure, names in layout.counts.items():
        found = [read_counts(file, cells[name], options, cells.get(HEADING)) for name in names]
        if len(found) > 1 and named.issuperset(map(fold, names)):
            found = [_sum(file, found)]
        if layout.kind is not None:
            kinds = cells[layout.kind]
            naming = _naming(file, measure, kinds.cat.categories.tolist(), options)
            found = [_of_kind(counts, kinds, texts) for counts in found for texts in naming]
        if found:
            measures[measure] = found
    return measures


def _naming(file: Path, measure: str, texts: list[str], options: ReadOptions) -> list[list[str]]:
    """The cells that name a measure, with those that mean the same together."""
    asked = list(map(fold, getattr(options, COLUMN_OPTIONS[measure])))
    if chosen := [text for text in texts if fold(text) in asked]:
        if len(asked) > 1:
            raise InputError(f"{file}: {option(COLUMN_OPTIONS[measure])} can name only one row")
        return [chosen]
    said = {text: count_name(text) for text in texts}
    own = plainest([text for text, name in said.items() if name and name.measure == measure])
    meanings = dict.fromkeys(said[text] for text in own)
    return [[text for text in own if said[text] == meaning] for meaning in meanings]


def _of_kind(every: Counts, kinds: "pd.Series[str]", texts: list[str]) -> Counts:
    rows, said = kinds.isin(texts).to_numpy(), count_name(texts[0])
    return replace(
        every,
        column=texts[0]
        if every.column == STACKED
        else f"{every.column} where {kinds.name} is {texts[0]}",
        said=(said.form if said else None) or every.said,
        values=np.where(rows, every.values, np.nan),
        unreadable=every.unreadable & rows,
    )


def _sum(file: Path, parts: list[Counts]) -> Counts:
    names = [part.column for part in parts]
    values = np.stack([part.values for part in parts])
    whole = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
    forms = {"cumulative" if part.said == "total" else part.said for part in parts}
    problem = "some are new counts and some are totals" if len(forms - {None}) > 1 else ""
    if {"confirmed", "deaths"} <= {said.measure for said in map(count_name, names) if said}:
        problem = "the deaths are among the cases"
    ages = (re.search(r"\d+ ?[-–_] ?\d+$|\d+\+$", name) for name in names)
    if clashes({age[0]: span for age in ages if age and (span := band(age[0]))}):
        problem = "their ages overlap"
    for part in parts:
        own, others = np.nan_to_num(part.values), np.nan_to_num(whole) - np.nan_to_num(part.values)
        if names.count(part.column) > 1:
            problem = f"{quoted(part.column)} is named twice"
        elif len(np.unique(own[own > 0])) > 2 and np.allclose(own, others, rtol=0.01):
            problem = f"{quoted(part.column)} equals the sum of the others"
        elif (own >= others).all() and all(_is_wider(part.column, name) for name in names):
            problem = f"{quoted(part.column)} seems to hold the others"
    if problem:
        raise InputError(
            f"{file}: the sum of {listed(map(quoted, names))} would count people twice, since "
            f"{problem}; name only columns that count different people"
        )
    return Counts(
        " + ".join(names),
        next(iter(forms - {None}), None),
        whole,
        np.logical_or.reduce([part.unreadable for part in parts]),
        lambda at: next(part for part in parts if part.unreadable[at]).complain(at),
        [note for part in parts for note in part.notes],
        parts,
    )


def _is_wider(name: str, other: str) -> bool:
    """Whether a heading is to another as "cases" or "total cases" is to "imported cases"."""
    words = {word for word in words_of(name).split() if not is_total(word)}
    sums_up = fold(name).endswith("total") and not re.search("tot|cum", fold(other))  # "ILITOTAL"
    return name == other or sums_up or words < set(words_of(other).split())


def read_counts(
    file: Path,
    column: "pd.Series[str]",
    options: ReadOptions,
    headings: "pd.Series[str] | None" = None,
) -> Counts:
    name, texts, codes = str(column.name), column.cat.categories, column.cat.codes.to_numpy()

    def locate(at: int) -> str:
        heading = name if headings is None else headings.iloc[at]
        return f"{file}, row {column.index[at]}, column {quoted(heading)}"

    def complain(at: int) -> InputError:
        mark = f" with the decimal mark {options.decimal!r}" if options.decimal else ""
        if re.fullmatch(r"[<≤]=? ?\d+", column.iloc[at]):
            mark = ", but a withheld count; empty such cells, or write your own estimate in them"
        return InputError(f"{locate(at)}: {quoted(column.iloc[at])} is not a number{mark}")

    numbers = parse_numbers(
        texts, options.decimal, True, lambda t: locate(int(np.argmax(codes == t)))
    )
    said = count_name(name)
    values, unreadable = numbers.values[codes], numbers.unreadable[codes]
    counts = Counts(name, said.form if said else None, values, unreadable, complain)
    if numbers.thousands:
        counts.notes.append(
            f"In {quoted(name)}, {numbers.thousands!r} was read as a thousands separator, since "
            f"counts are whole; see {option('decimal')}."
        )
    return counts
