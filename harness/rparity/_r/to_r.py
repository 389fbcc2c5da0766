"""Python values as R vectors. The table of types is in docs/values.md."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from rparity._errors import ConversionError
from rparity._frames import as_arrow, is_sparse
from rparity._r.objects import OBJECT_CLASS, STEP_CLASS, RObject, Step
from rparity._r.time_series import timing_of
from rparity._r.times import times_from_array, times_from_index, times_from_scalars
from rparity._r.vector import (
    CODE_CLASS,
    NA_INTEGER,
    NA_REAL,
    SPARSE_CLASS,
    RCode,
    RList,
    RVector,
    text,
)

_SCALAR_KINDS = (  # bool is an int and datetime a date, so the order matters
    ((bool, np.bool_), "logical"),
    ((dt.timedelta, np.timedelta64), "duration"),
    ((int, np.integer), "integer"),
    ((float, np.floating, Decimal), "double"),
    ((complex, np.complexfloating), "complex"),
    (RCode, None),
    (str, "text"),
    (dt.datetime, "instant"),
    (dt.date, "date"),
    (np.datetime64, "datetime64"),
)
_DTYPES = {"logical": "?", "integer": "i8", "double": "f8", "complex": "c16", "date": "M8[D]"}
_NOT_NUMBERS = {"logical", "text", "date", "instant", "datetime64", "duration"}


def to_r(value: object, path: str) -> RVector | None:
    """`value` as R will hold it. `path` names it if it has to be refused.

    Some values are plain data with a class that no other value gets, and that tells R what to make
    of them: an `RCode` has `CODE_CLASS`, and a sparse matrix `SPARSE_CLASS`; a `Step` and an
    `RObject` have theirs. A time series is as R
    has it, a vector or matrix with the attributes `tsp` and `class`.
    """
    if value is None:
        return None
    if type(value) is float:
        return RVector("double", [value])
    if type(value) is str:
        return _text([value], path)
    if isinstance(value, RCode):
        return RVector("character", _text([str(value)], path).values, {"class": text(CODE_CLASS)})
    if isinstance(value, Step):
        parts = [text(value.function), to_r(dict(value.arguments), f"{path}'s step")]
        return RVector("list", parts, {"class": text(STEP_CLASS)})
    if isinstance(value, RObject):
        return RVector(
            "raw", np.frombuffer(value.serialized, np.uint8), {"class": text(OBJECT_CLASS)}
        )
    if is_sparse(value):  # one kind of which is a dict
        return _sparse(value, path)
    if isinstance(value, Mapping):
        items = [to_r(item, f"{path}[{key!r}]") for key, item in value.items()]
        names = _names(value, path)  # where a list lacks one, it came from R as its position
        unnamed = ("" if x == f"[[{i}]]" else x for i, x in enumerate(names.values, 1))
        return RVector("list", items, {"names": RVector("character", list(unnamed))})
    if isinstance(value, np.ndarray):
        return _array(value, path)
    if isinstance(value, pd.DataFrame):
        return _frame(value, path)
    if isinstance(value, pd.Series):
        vector = _column(value, path)
        if len(value) and value.index.dtype.kind not in "iu":
            vector.attributes["names"] = _labels(value.index, path)
        return vector
    if isinstance(value, pd.Index | ExtensionArray) and not isinstance(value, pd.MultiIndex):
        return _column(pd.Series(value), path)
    if isinstance(value, bytes):
        return RVector("raw", np.frombuffer(value, np.uint8))
    if isinstance(value, RList):
        return _list(value, path)
    if isinstance(value, list | tuple | range):
        return _scalars(value, path) or _list(value, path)
    if scalar := _scalars([value], path):
        return scalar
    if (data := as_arrow(value, path)) is not None:
        return _table(data, path) if isinstance(data, pa.Table) else _arrow(data, path)
    # Many libraries have a DataFrame or a Series.
    kind = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}"
    kind = kind.removeprefix("builtins.")
    raise ConversionError(f"{path} is of type {kind}, which cannot go to R")


def _list(items: Iterable[object], path: str) -> RVector:
    return RVector("list", [to_r(item, f"{path}[{i}]") for i, item in enumerate(items)])


def _kind(scalar_type: type) -> str | None:
    return next((kind for types, kind in _SCALAR_KINDS if issubclass(scalar_type, types)), None)


def _scalars(items: Sequence[Any], path: str) -> RVector | None:
    """Like scalars as one vector, with None as NA. None if the items are not alike."""
    if set(map(type, items)) == {float}:  # the commonest case, and nothing in it can be refused
        return RVector("double", np.array(items))
    absent = [x is None or x is pd.NA or x is pd.NaT or x is np.ma.masked for x in items]
    present = [x for x, gone in zip(items, absent, strict=True) if not gone]
    kinds = {_kind(scalar_type) for scalar_type in set(map(type, present))}
    if "double" in kinds and len(kinds & _NOT_NUMBERS) == 1 and any(map(_is_nan, present)):
        # NaN is how pandas and NumPy write a missing text, date or logical.
        return _scalars([None if _is_nan(x) else x for x in items], path)
    if "integer" in kinds and kinds <= {"integer", "double"}:
        whole = [int(x) for x in present if isinstance(x, int | np.integer)]
        _refuse_inexact(max(whole, key=abs), path)
        kinds = {"double" if "double" in kinds else "integer"}
    kinds = kinds or {"logical" if items else "double"}
    if len(kinds) > 1 or (kind := kinds.pop()) is None:
        return None
    if kind in ("text", "instant", "duration"):
        with_none = [None if gone else x for x, gone in zip(items, absent, strict=True)]
        return _text(with_none, path) if kind == "text" else times_from_scalars(with_none, path)
    _refuse_rounding(present, path)
    missing = np.array(absent, dtype=bool)
    known = np.array(present, dtype=_DTYPES.get(kind))
    values = np.zeros(len(items), known.dtype)
    values[~missing] = known
    return _flat(values, missing, path)


def _is_nan(item: object) -> bool:
    return isinstance(item, float | np.floating) and item != item


def _refuse_inexact(largest: int, path: str) -> None:
    if abs(largest) > 2**53:
        raise ConversionError(f"{path} holds {largest}, an integer too large for R to hold exactly")


def _refuse_rounding(numbers: Iterable[Any], path: str) -> None:
    """A Decimal may cross as the double that prints like it, which is what R would read."""
    for x in numbers:
        if isinstance(x, Decimal):
            kept = x.is_qnan() or (not x.is_snan() and x in (Decimal(repr(float(x))), float(x)))
        elif isinstance(x, np.longdouble | np.clongdouble):
            kept = x != x or x == complex(x)
        else:
            continue
        if not kept:
            number = f"the {type(x).__name__} {x!s}"
            raise ConversionError(f"{path} holds {number}, which R's doubles would round")


def _text(values: list[Any], path: str) -> RVector:
    joined = "".join(filter(None, values))
    if "\0" in joined:
        raise ConversionError(f"{path} holds a NUL character, which R's text cannot")
    try:
        joined.encode()
    except UnicodeEncodeError:
        raise ConversionError(f"{path} holds a lone surrogate, which is not valid text") from None
    return RVector("character", values)


def _names(names: Iterable[Any], path: str) -> RVector:
    for name in (names := list(names)):
        if not isinstance(name, str) or not name:
            raise ConversionError(f"{path} has the name {name!r}; R needs non-empty text")
    return _text(names, path)


def _labels(index: "pd.Index[Any]", path: str) -> RVector:
    if isinstance(index, pd.MultiIndex):
        raise ConversionError(f"{path} has a MultiIndex, which R lacks; reset the index first")
    return _text([None if pd.isna(x) else x for x in index.astype("string")], path)


def _flat(values: NDArray[Any], missing: NDArray[np.bool_] | bool, path: str) -> RVector:
    kind = values.dtype.kind
    if kind == "b":
        return RVector("logical", np.where(missing, NA_INTEGER, values))
    if kind in "iu":
        values = np.where(missing, 0, values)
        largest = max(int(values.max(initial=0)), int(values.min(initial=0)), key=abs)
        if abs(largest) < 2**31:
            return RVector("integer", np.where(missing, NA_INTEGER, values.astype(np.int32)))
        _refuse_inexact(largest, path)
    if values.dtype.type in (np.longdouble, np.clongdouble):
        _refuse_rounding(np.where(missing, 0, values), path)
    if kind in "iuf":
        return RVector("double", np.where(missing, NA_REAL, values.astype(np.float64)))
    if kind == "c":
        return RVector("complex", np.where(missing, NA_REAL, values.astype(np.complex128)))
    if kind in "mM":
        return times_from_array(np.where(missing, np.array("NaT", values.dtype), values), path)
    if kind in "OUT":
        items = np.where(missing, None, values.astype(object)).tolist()  # type: ignore[call-overload]
        items = [str(x) if isinstance(x, RCode) else x for x in items]
        if kind != "O" or all(x is None for x in items):
            return _text([x if isinstance(x, str) else None for x in items], path)
        # In a list each cell stands alone, so a NaN there is a number and not a gap.
        cells = [x if _is_nan(x) else item for x, item in zip(values, items, strict=True)]
        return _scalars(items, path) or _list(cells, path)
    raise ConversionError(f"{path} has dtype {values.dtype}, which cannot go to R")


def _array(array: NDArray[Any], path: str) -> RVector:
    masked = isinstance(array, np.ma.MaskedArray)
    missing = np.ma.getmaskarray(array).ravel(order="F") if masked else False
    vector = _flat(np.asarray(array).ravel(order="F"), missing, path)
    if array.ndim > 1:
        vector.attributes["dim"] = RVector("integer", array.shape)
    if timing := timing_of(array):
        vector.attributes |= _of_time_series(array.shape, path, **timing)
    return vector


def _of_time_series(
    shape: tuple[int, ...], path: str, frequency: float, start: float, columns: Sequence[str] = ()
) -> dict[str, RVector]:
    tsp = RVector("double", [start, start + (shape[0] - 1) / frequency, float(frequency)])
    classes = text("mts", "ts", "matrix", "array") if shape[1:] > (1,) else text("ts")
    labels = {"dimnames": RVector("list", [None, _names(columns, path)])} if columns else {}
    return labels | {"tsp": tsp, "class": classes}


def _sparse(matrix: Any, path: str) -> RVector:
    if matrix.ndim != 2 or matrix.dtype.kind == "c" or max(*matrix.shape, matrix.nnz) >= 2**31:
        raise ConversionError(
            f"{path} is sparse, of shape {matrix.shape} and dtype {matrix.dtype}; R's sparse "
            "matrices are real, and have two dimensions below 2^31"
        )
    by_column = matrix.tocsc(copy=True)
    by_column.sum_duplicates()  # which also sorts them, as R requires
    values = _flat(by_column.data, False, path)
    slots = {
        "i": RVector("integer", by_column.indices),
        "p": RVector("integer", by_column.indptr),
        "x": RVector("double", values.values.astype(float)) if values.type == "integer" else values,
        "Dim": RVector("integer", matrix.shape),
    }
    attributes = {"names": text(*slots), "class": text(SPARSE_CLASS)}
    return RVector("list", list(slots.values()), attributes)


def _column(column: "pd.Series[Any]", path: str) -> RVector:
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _factor(column.cat.codes.to_numpy(), dtype.categories, bool(dtype.ordered), path)
    if isinstance(dtype, pd.PeriodDtype | pd.IntervalDtype):
        raise ConversionError(f"{path} has dtype {dtype}, which R lacks; make it text or dates")
    if isinstance(dtype, pd.SparseDtype):
        return _column(pd.Series(np.asarray(column)), path)
    if isinstance(dtype, pd.ArrowDtype):
        data = as_arrow(pa.array(column.array), path)
        if not pa.types.is_timestamp(data.type):
            return _arrow(data, path)
        return _column(data.to_pandas(), path)
    if dtype.kind == "M":
        instants = pd.DatetimeIndex(column)
        # pandas has no type for dates: it keeps them as midnights without a zone.
        if instants.tz is None and instants.equals(instants.normalize()):
            return times_from_array(instants.to_numpy().astype("M8[D]"), path)
        return times_from_index(instants, path)
    if isinstance(dtype, np.dtype):
        return _flat(column.to_numpy(), dtype.kind == "O" and column.isna().to_numpy(), path)
    plain: Any = np.dtype(getattr(dtype, "numpy_dtype", object))
    values = column.array.to_numpy(plain, na_value=None if plain.kind in "OU" else plain.type(0))
    return _flat(values, column.isna().to_numpy(), path)


def _factor(codes: NDArray[Any], levels: "pd.Index[Any]", ordered: bool, path: str) -> RVector:
    """`codes` count from 0, and are negative for NA."""
    labels = _labels(levels, path)
    if None in labels.values or len(set(labels.values)) < len(levels):
        raise ConversionError(f"{path} has levels that are missing, or the same as text")
    classes = text("ordered", "factor") if ordered else text("factor")
    values = np.where(codes < 0, NA_INTEGER, codes.astype(np.int32) + 1)
    return RVector("integer", values, {"levels": labels, "class": classes})


def _arrow(column: Any, path: str) -> RVector:
    """An Arrow array. Its type decides R's, also where it is empty or all null."""
    kind, types = column.type, pa.types
    missing = column.is_null().to_numpy(zero_copy_only=False)
    if types.is_null(kind):
        return _flat(missing, missing, path)
    if types.is_boolean(kind) or types.is_integer(kind):
        filled = column.fill_null(pa.scalar(0).cast(kind))
        return _flat(filled.to_numpy(zero_copy_only=False), missing, path)
    if types.is_floating(kind) or types.is_duration(kind):
        return _flat(column.to_numpy(zero_copy_only=False), missing, path)
    if types.is_date(kind):
        return times_from_array(column.to_numpy(zero_copy_only=False).astype("M8[D]"), path)
    if types.is_timestamp(kind):
        return times_from_index(pd.DatetimeIndex(column.to_pandas()), path)
    if kind in (pa.string(), pa.large_string(), pa.string_view()):
        return _text(column.to_pylist(), path)
    if types.is_decimal(kind):
        _refuse_rounding(numbers := column.to_pylist(), path)
        return _flat(np.array(numbers, float), missing, path)
    if types.is_dictionary(kind):
        codes = column.indices.cast(pa.int64()).fill_null(-1).to_numpy()
        return _factor(codes, pd.Index(column.dictionary.to_pandas()), kind.ordered, path)
    if types.is_struct(kind):
        return RVector("list", [_record(column, i, path) for i in range(len(column))])
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        return _list((cell.values if cell.is_valid else None for cell in column), path)
    if "binary" in str(kind).partition("<")[0]:
        return _list(column.to_pylist(), path)
    raise ConversionError(f"{path} has the Arrow type {kind}, which cannot go to R")


def _record(structs: Any, i: int, path: str) -> RVector | None:
    if not structs[i].is_valid:
        return None
    names = [field.name for field in structs.type]
    fields = [_arrow(structs.field(x).slice(i, 1), f"{path}[{i}][{x!r}]") for x in names]
    # A nested field comes as a list of its one cell.
    cells = [field.values[0] if field.type == "list" else field for field in fields]
    return RVector("list", cells, {"names": _names(names, path)})


def _table(table: Any, path: str) -> RVector:
    names = _names(table.column_names, path)
    columns = [to_r(table[i], f"{path}[{name!r}]") for i, name in enumerate(table.column_names)]
    return _data_frame(names, columns, _row_numbers(len(table)))


def _frame(frame: pd.DataFrame, path: str) -> RVector:
    names = _names(frame.columns, path)
    columns = [_column(column, f"{path}[{name!r}]") for name, column in frame.items()]
    if not frame.index.is_unique:
        raise ConversionError(f"{path} has repeated row labels, which R forbids; reset the index")
    if frame.index.equals(pd.RangeIndex(len(frame))):
        rows = _row_numbers(len(frame))
    elif frame.index.dtype.kind in "iu" and 0 <= frame.index.min() <= frame.index.max() < 2**31 - 1:
        rows = RVector("integer", frame.index.to_numpy(np.int64) + 1)
    else:
        rows = _labels(frame.index, path)
    return _data_frame(names, columns, rows)


def _row_numbers(count: int) -> RVector:
    return RVector("integer", [NA_INTEGER, -count] if count else [])


def _data_frame(names: RVector, columns: Sequence[RVector | None], rows: RVector) -> RVector:
    attributes = {"names": names, "class": text("data.frame"), "row.names": rows}
    return RVector("list", columns, attributes)
