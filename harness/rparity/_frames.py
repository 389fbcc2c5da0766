"""Other libraries' containers: those of polars and pyarrow as Arrow data or as pandas."""

import contextlib
import sys
from importlib.util import find_spec
from typing import Any

import pandas as pd
import pyarrow as pa

from rparity._errors import ConversionError

_NULLABLE = {
    pa.bool_(): pd.BooleanDtype(),
    **dict.fromkeys([pa.int8(), pa.int16(), pa.int32(), pa.int64()], pd.Int64Dtype()),
    **dict.fromkeys([pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64()], pd.UInt64Dtype()),
}


def is_sparse(value: Any) -> bool:
    """Whether it is one of SciPy's sparse matrices, which none is unless they were imported."""
    sparse = sys.modules.get("scipy.sparse")
    return bool(sparse and sparse.issparse(value))


def as_pandas(value: Any) -> Any:
    """A polars or pyarrow frame as a DataFrame, and a series as a Series. Anything else as it is.

    Columns get pandas' usual dtypes; integers and logicals with nulls get its nullable ones.
    """
    if (data := as_arrow(value, "the value")) is None:
        return value
    if not isinstance(data, pa.Table):
        return _series(data)
    columns = dict(enumerate(map(_series, data.columns)))
    return pd.DataFrame(columns, pd.RangeIndex(len(data))).set_axis(data.column_names, axis=1)


def _series(column: Any) -> Any:
    if pa.types.is_dictionary(kind := column.type):  # an older pyarrow refuses unsigned codes
        column = column.cast(pa.dictionary(pa.int64(), kind.value_type, kind.ordered))
    # Left to itself, pyarrow makes floats of integers that have a null.
    types = _NULLABLE.get if column.null_count else None
    return column.to_pandas(date_as_object=False, types_mapper=types)


def as_arrow(value: Any, path: str) -> Any:
    """A polars or pyarrow frame as a Table, and a series as an Array. None for anything else."""
    if isinstance(value, pa.Table | pa.Array):
        return value
    if isinstance(value, pa.RecordBatch):
        return pa.Table.from_batches([value])
    if isinstance(value, pa.ChunkedArray):
        return value.combine_chunks()
    polars = sys.modules.get("polars")  # no value can be its unless it has been imported
    if not (polars and isinstance(value, polars.DataFrame | polars.LazyFrame | polars.Series)):
        return None
    import narwhals as nw

    data = nw.from_native(value, allow_series=True)
    if isinstance(data, nw.Series):
        return _from_polars(data, path)
    frame = data.lazy().collect()
    return pa.table(
        {name: _from_polars(frame[name], f"{path}[{name!r}]") for name in frame.columns}
    )


def _from_polars(series: Any, path: str) -> Any:
    import narwhals as nw

    if series.dtype != nw.Categorical:
        if series.dtype != nw.Object:  # which polars would export as memory addresses
            with contextlib.suppress(pa.ArrowInvalid):
                return series.to_arrow()
        raise ConversionError(f"{path} has dtype {series.to_native().dtype}, which Arrow lacks")
    # polars sorts such a column by its text, as R orders levels, but exports them as they occur.
    texts = series.cast(nw.String)
    coded = texts.cast(nw.Enum(sorted(texts.drop_nulls().unique()))).to_arrow()
    return pa.DictionaryArray.from_arrays(coded.indices, coded.dictionary)


def to_polars(data: Any) -> Any:
    """The polars frame or series that `as_arrow` makes `data` of."""
    import narwhals as nw

    if not find_spec("polars"):
        raise ConversionError("it holds polars data, and polars is not installed")
    if not isinstance(data, pa.Table):
        return to_polars(pa.table({"column": data}))["column"]
    enums = {
        name: nw.Enum(column.combine_chunks().dictionary.to_pylist())
        for name, column in zip(data.column_names, data.columns, strict=True)
        if pa.types.is_dictionary(column.type) and column.type.ordered
    }
    frame = nw.from_arrow(data, backend="polars")
    return frame.with_columns(*(frame[x].cast(enum) for x, enum in enums.items())).to_native()
