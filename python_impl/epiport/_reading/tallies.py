"""A list of patients counted by place and day."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.column_kinds import is_numeric
from epiport._reading.days import NO_DAY, Calendar
from epiport._reading.layout import Layout
from epiport._reading.patients import DEAD, NO, NOT_A_CASE, UNKNOWN, YES, Patients, answer, is_flag
from epiport._text.spelling import words_of
from epiport._text.wording import counted, listed, option, quoted

_NOT_OF_IT = re.compile(r"\b(no|not|non|nao|nicht|other|outras?|otras?)\b")
_PROBABLE = re.compile(r"probab|provav|wahrscheinlich|possib")


def check_all_are_cases(file: Path, column: "pd.Series[str]", notes: list[str]) -> None:
    """A list of everyone who was tested or notified also holds those found not to be ill."""
    values = [value for value in column.cat.categories if answer(value) not in UNKNOWN]
    words = words_of(str(column.name))
    doubtful = [value for value in values if NOT_A_CASE.search(answer(value))]
    if re.search("confirm|positiv", words):
        doubtful += [value for value in values if answer(value) in NO]
    if doubtful or (1 < len(values) < 20 and is_numeric(values) and "status" not in words):
        others = sorted(value for value in values if value not in doubtful)
        raise InputError(
            f"{file}: by the column {quoted(column.name)}, not every row may be a confirmed case. "
            f"Give {option('where', f'{column.name}=VALUE')} for each value to count"
            + (f", among {listed(map(quoted, others), 12)}" if others else "")
            + "; or for all its values, if the column is about something else"
        )
    if probable := [value for value in values if _PROBABLE.search(answer(value))]:
        notes.append(
            f"The cases include {counted(int(column.isin(probable).sum()), 'patient')} whose "
            f"{quoted(column.name)} is {listed(map(quoted, probable), joint=' or ')}; to leave "
            f"them out, name the other values with {option('where')}."
        )


def check_dates(
    file: Path, written: "pd.Series[str]", days: NDArray[np.int32], notes: list[str]
) -> None:
    """Patients may lack a date, and are then left out; but a date must be readable."""
    _check_readable(file, written, days)
    if (undated := days == NO_DAY).all():
        raise InputError(f"{file}: no row has a date in {quoted(written.name)}")
    if undated.any():
        notes.append(
            f"{undated.sum():,} of the {len(days):,} rows have no date in {quoted(written.name)} "
            f"and were not counted as cases (first: row {written.index[undated.argmax()]})."
        )


def _check_readable(file: Path, written: "pd.Series[str]", days: NDArray[np.int32]) -> None:
    unread = written[days == NO_DAY]
    for text in unread.unique():
        if re.search("[1-8]", text):  # not "unknown", nor 9999-99-99
            row = unread.index[(unread == text).to_numpy().argmax()]
            raise InputError(
                f"{file}, row {row}, column {quoted(written.name)}: {quoted(text)} is not a date"
            )


def first_rows(
    cells: pd.DataFrame, layout: Layout, identifier: str, days: NDArray[np.int32], notes: list[str]
) -> NDArray[np.bool_]:
    """Which rows to count: a patient listed again under the same date and place is one case."""
    known = ~cells[identifier].isin([-1, ""]).to_numpy()
    again = cells.duplicated(identifier).to_numpy() & known
    if not again.any():
        return ~again
    copies = cells[[identifier, *layout.keys]].assign(day_=days).duplicated().to_numpy() & known
    for rows, how in ((copies, "and its date and place, and"), (again & ~copies, "but")):
        if rows.any():
            notes.append(
                f"{counted(int(rows.sum()), 'row')} repeated an earlier row's {quoted(identifier)} "
                f"{how} counted as {'no' if rows is copies else 'a'} new case "
                f"(first: row {cells.index[int(rows.argmax())]})."
            )
    return ~copies


def death_days(
    file: Path,
    cells: pd.DataFrame,
    patients: Patients,
    days: NDArray[np.int32],
    calendar: Calendar,
    notes: list[str],
) -> NDArray[np.int32] | None:
    """Each patient's day of death, or ``NO_DAY``; None if the list does not tell of deaths."""
    flags = [dead for name in patients.outcomes if (dead := _died(cells[name], notes)) is not None]
    if not flags and not patients.died_on:
        return None
    dead = np.logical_or.reduce([np.zeros(len(days), bool), *flags])
    died = np.full(len(days), NO_DAY, np.int32)
    if name := patients.died_on or patients.ended_on:
        died = calendar.other_days(cells[name])
        _check_readable(file, cells[name], died)
        died = died if patients.died_on else np.where(dead, died, NO_DAY)
        notes.append(f"Deaths are dated by {quoted(name)}.")
    if (undated := dead & (died == NO_DAY)).any():
        lost = int(np.count_nonzero(undated & (days == NO_DAY)))
        notes.append(
            f"The day of death is not given for {counted(int(undated.sum()), 'patient')}, so the "
            "date of the case was used"
            + (f"; {lost:,} with neither were left out." if lost else ".")
        )
    return np.where(undated, days, died)


def _died(column: "pd.Series[str]", notes: list[str]) -> NDArray[np.bool_] | None:
    """Who died, by a column of outcomes; None if its words or codes are not understood."""
    said = {text: answer(text) for text in column.cat.categories}
    name = quoted(column.name)
    dead = [t for t in said if DEAD.search(said[t]) and not _NOT_OF_IT.search(said[t])]
    if DEAD.search(words_of(str(column.name))) and is_flag(said):
        dead += [text for text in said if said[text] in YES]
    if not dead:
        notes.append(f"No value of {name} was understood as a death.")
        return None
    notes.append(f"A patient died if {name} is {listed(map(quoted, dead), joint=' or ')}.")
    return column.isin(dead).to_numpy()
