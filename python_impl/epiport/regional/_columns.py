"""Names and numbers out of a user's table, be it a file's text cells or their own DataFrame."""

import os
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._parameters import Array, Parameter, in_range
from epiport._text.spelling import simplify
from epiport._text.wording import listed, quoted

TableLike: TypeAlias = pd.DataFrame | Mapping[str, Any]
FilePath: TypeAlias = str | os.PathLike[str]

POPULATION = {"population", "pop", "populacao", "poblacion", "popolazione", "persons", "people"}
POPULATION |= {"inhabitants", "habitantes", "abitanti", "residenti", "pessoas"}
TOTAL = {"total", "totale", "all", "all ages", "todas", "todos"}


class FileOptions(TypedDict, total=False):
    """What a file may leave in doubt. Each is detected when left out."""

    encoding: str | None
    separator: str | None
    sheet: str | None


def read(path: FilePath, options: FileOptions) -> pd.DataFrame:
    from epiport._text.tables import read_table  # pyarrow's reader is slow to import

    table = read_table(path, **options)
    for note in table.attrs["notes"]:
        warn(f"{path}: {note}")
    return table


def as_text(value: object) -> str:
    """A cell as text. The code 11001 is the same as a number, as 11001.0 and as "11001"."""
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None or value is pd.NA else str(value).strip()


def as_label(value: object) -> str:
    """`as_text`, less the ".0" that a code gains in a file written from a column of floats."""
    text = as_text(value)
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


@lru_cache(maxsize=1024)
def words(name: str) -> tuple[str, ...]:
    """The words and numbers of a column's name: "popTotal_2020" has pop, total and 2020."""
    return tuple(re.findall(r"[a-z]+|\d+", simplify(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


def named(table: pd.DataFrame, vocabulary: Collection[str]) -> list[str]:
    """The columns that have one of these words in their name."""
    return [name for name in table.columns.tolist() if any(w in vocabulary for w in words(name))]


def as_table(given: object, argument: str) -> pd.DataFrame:
    """`given` as a DataFrame with text for column names, and an index of labels made a column."""
    if isinstance(given, Mapping):
        try:
            given = pd.DataFrame(dict(given))
        except ValueError as error:
            raise InputError(f"{argument} must have columns of one length: {error}") from None
    if not isinstance(given, pd.DataFrame):
        hint = f"; read a file with read_{argument}" if isinstance(given, str | os.PathLike) else ""
        raise InputError(
            f"{argument} must be a DataFrame or a dict of columns, got {given!r:.60}{hint}"
        )
    if given.empty:
        raise InputError(f"{argument} is empty")
    table = given.set_axis([as_label(name) for name in given.columns], axis=1)
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise InputError(f"{argument} has two columns called {quoted(repeated)}")
    if table.index.dtype.kind not in "iu" or table.index.name not in (None, "row"):
        label = as_text(table.index.name) or "label"
        if label not in table.columns:
            table = table.rename_axis(label).reset_index()
    return table


def source(table: pd.DataFrame, argument: str) -> str:
    """What to call the table in a message."""
    return str(table.attrs.get("file", argument))


def labels(table: pd.DataFrame, column: str, argument: str) -> list[str]:
    """A column of names or codes, none of them empty."""
    texts = [as_label(value) for value in table[column].tolist()]
    if "" in texts:
        row = table.index[texts.index("")]
        raise InputError(f"{source(table, argument)}, row {row}: {quoted(column)} is empty")
    return texts


def split_matrix(table: pd.DataFrame) -> tuple[str, list[str]]:
    """The column that labels a square matrix's rows (the first, as a rule), and the others."""
    names = table.columns.tolist()
    header = set(map(simplify, names))
    first_row = zip(names, table.iloc[0].tolist(), strict=True)
    heading = next(
        (name for name, cell in first_row if simplify(as_label(cell)) in header), names[0]
    )
    return heading, [name for name in names if name != heading]


def check_distinct(texts: list[str], where: str) -> None:
    seen = set()
    for text in texts:
        if (key := simplify(text)) in seen:
            raise InputError(f"{where} has {quoted(text)} twice")
        seen.add(key)


def lacks(table: pd.DataFrame, argument: str, what: str) -> InputError:
    columns = listed(map(quoted, table.columns))
    return InputError(f"{source(table, argument)} needs {what}; its columns are {columns}")


def numbers(
    table: pd.DataFrame,
    columns: list[str],
    rule: Parameter,
    argument: str,
    decimal: str | None = None,
    *,
    counts: bool = False,
) -> Array:
    """These columns as a matrix that obeys `rule`. In `counts` of persons, "1.234" is 1234."""
    cells = table[columns].to_numpy()

    def locate(cell: int) -> str:
        row, column = divmod(cell, len(columns))
        return (
            f"{source(table, argument)}, row {table.index[row]}, column {quoted(columns[column])}"
        )

    if cells.dtype.kind in "iuf":
        values = cells.astype(float).ravel()
    else:
        from epiport._text.numbers import parse_numbers

        codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
        texts = pd.Index([repr(x) if type(x) is float else as_text(x) for x in distinct], dtype=str)
        parsed = parse_numbers(texts, decimal, counts, lambda k: locate(int(np.argmax(codes == k))))
        values = parsed.values[codes]
    if not (allowed := in_range(rule, values)).all():
        cell = int(np.argmin(allowed))
        got = as_text(cells.ravel()[cell])
        raise InputError(
            f"{locate(cell)}: {rule.meaning} must be a number, {rule.rule};"
            f" got {quoted(got) if got else 'an empty cell'}"
        )
    return values.reshape(cells.shape)
