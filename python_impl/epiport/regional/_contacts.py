"""A contact matrix, and how it becomes the report's beta[k, j]."""

import math
from typing import Unpack

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._text.ages import years
from epiport._text.spelling import simplify
from epiport._text.wording import listed, quoted
from epiport.modelling import Array, Parameter, equation
from epiport.regional import _age_groups, _columns
from epiport.regional._columns import FileOptions, FilePath

_CONTACTS = Parameter("contacts", "contacts a day", ndim=(2,))
_YEARS_PAST_THE_LAST_EDGE = 10  # how far an open group reaches, when one has to be cut


def read_contacts(
    path: FilePath, *, decimal: str | None = None, **options: Unpack[FileOptions]
) -> pd.DataFrame:
    r"""Read a square matrix of contacts between age groups, for a model's `contacts`.

    An entry is the daily contacts of one person of the row's age group with persons of the
    column's. The header names the groups, and a first column may name them too.

    Parameters
    ----------
    path
        A CSV file, plain or compressed, or an xlsx workbook.
    decimal
        The decimal mark, "." or ",". Detected by default.
    **options
        `encoding` (such as "cp850"), `separator` (such as ";") and `sheet` (a workbook's sheet, by
        name). Each is detected by default.

    Returns
    -------
    pandas.DataFrame
        The matrix, with the age groups as its index and its columns, youngest first.

    Raises
    ------
    InputError
        If the file has no such table, or a value in it cannot be used.

    Examples
    --------
    >>> from pathlib import Path
    >>> from epiport.regional import read_contacts
    >>> _ = Path("contacts.csv").write_text("age,0-19,20+\n0-19,9,6\n20+,2.5,10")
    >>> float(read_contacts("contacts.csv").loc["20+", "0-19"])
    2.5
    """
    return contacts_table(_columns.read(path, options), decimal)


def contacts_table(given: object, decimal: str | None = None) -> pd.DataFrame:
    table = _columns.as_table(given, "contacts")
    where = _columns.source(table, "contacts")
    groups = rows = list(table.columns)
    heading, others = _columns.split_matrix(table)
    if len(others) == len(table) or _names_groups(table[heading], others):
        groups, rows = others, _columns.labels(table, heading, "contacts")
    if len(groups) != len(table):
        raise InputError(
            f"{where} must be square, with a row and a column for each age group;"
            f" it has {len(table)} rows and {len(groups)} columns of contacts ({_some(groups)})"
        )
    _columns.check_distinct(groups, where)
    order = _positions(groups, rows)
    if order is None:
        raise InputError(
            f"{where} must name the same age groups in its header ({_some(groups)})"
            f" and in its first column ({_some(rows)})"
        )
    matrix = _columns.numbers(table, groups, _CONTACTS, "contacts", decimal)[order]
    ordered = _age_groups.youngest_first(groups)
    _age_groups.edges(ordered, where)
    by_age = [groups.index(group) for group in ordered]
    return pd.DataFrame(matrix[np.ix_(by_age, by_age)], pd.Index(ordered, name="age"), ordered)


def _names_groups(column: pd.Series, groups: list[str]) -> bool:
    """A number is not taken for a name, since it may equal a heading by chance."""
    cells = set(map(_columns.as_label, column.tolist()))
    return any(not name.replace(".", "").isdecimal() for name in cells.intersection(groups))


def mixing(contacts: object, groups: list[str], persons: Array) -> Array:
    """beta[k, j] / beta for a population with these `persons` in its age `groups`."""
    if isinstance(contacts, list | tuple | np.ndarray):
        matrix = _CONTACTS.check(contacts)
        if matrix.shape != (len(groups), len(groups)):
            raise InputError(
                f"contacts has shape {matrix.shape} for {len(groups)} age groups; a matrix for"
                " other groups must be a DataFrame that names them"
            )
    else:
        table = contacts_table(contacts)
        matrix = _for_groups(table, groups, persons)
    present = persons > 0
    radius = np.abs(np.linalg.eigvals(matrix[np.ix_(present, present)])).max()
    if radius == 0:
        raise InputError("contacts cannot sustain an epidemic: its largest eigenvalue is 0")
    return _per_share(matrix, radius, np.where(present, persons / persons.sum(), np.inf))


@equation
def _per_share(C: Array, radius: float, share: Array) -> Array:
    """Contacts with group j meet I[j] / N[j], whereas (35) divides I[j] by the whole N.

    Dividing by C's spectral radius leaves R0 what it is with the same beta and no ages.
    """
    return C / radius / share


@equation
def _regroup(C: Array, overlap: Array, persons: Array) -> Array:
    """`overlap[k, K]` is the share of group k that lies in the matrix's group K.

    A person has the contacts of their K, and meets the members of each J evenly.
    """
    members = overlap.T * persons
    sizes = members.sum(axis=1, keepdims=True)
    return overlap @ C @ (members / np.where(sizes > 0, sizes, np.inf))


def _for_groups(table: pd.DataFrame, groups: list[str], persons: Array) -> Array:
    own = list(table.columns)
    if (order := _positions(groups, own)) is not None:
        return table.to_numpy()[np.ix_(order, order)]
    theirs, ours = _age_groups.edges(own, "contacts"), _age_groups.edges(groups, "ages")
    if theirs is None or ours is None:
        raise InputError(
            f"contacts ({_some(own)}) and ages ({_some(groups)}) must have the same groups,"
            ' or both state their years, like "5-9" and "80+"'
        )
    if ours[0] < theirs[0] or ours[-2] >= theirs[-1]:
        raise InputError(f"contacts ({_some(own)}) does not cover all of ages ({_some(groups)})")
    oldest = max(edge for edge in ours + theirs if edge < math.inf) + _YEARS_PAST_THE_LAST_EDGE
    ours_, theirs_ = np.minimum(ours, oldest), np.minimum(theirs, oldest)
    shared = np.minimum.outer(ours_[1:], theirs_[1:]) - np.maximum.outer(ours_[:-1], theirs_[:-1])
    shared = np.maximum(shared, 0)
    if (cut := (shared > 0).sum(axis=1) > 1).any():
        warn(
            f"ages {_some(np.array(groups)[cut].tolist())} span several groups of contacts: their"
            f" persons are taken as spread evenly over the years, up to age {oldest:g}"
        )
    return _regroup(table.to_numpy(), shared / shared.sum(axis=1, keepdims=True), persons)


def _positions(wanted: list[str], among: list[str]) -> list[int] | None:
    """Where each of `wanted` stands, if the two lists are the same groups however spelt."""
    position = {years(group) or simplify(group): k for k, group in enumerate(among)}
    found = [position.get(years(group) or simplify(group), -1) for group in wanted]
    return found if sorted(found) == list(range(len(among))) else None


def _some(groups: list[str]) -> str:
    ends = groups if len(groups) <= 4 else [*groups[:2], "", groups[-1]]
    return listed(quoted(group) if group else "..." for group in ends)
