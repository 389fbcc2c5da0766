"""Values as Python code that gives them back to the bit. Text is always a quoted literal."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rparity._errors import ConversionError
from rparity._frames import is_sparse
from rparity._r.objects import RObject, Step
from rparity._r.time_series import timing_of
from rparity._r.vector import RCode, RList, is_na_real
from rparity._stored.notation import as_list, unlabelled

IMPORTS = {
    r"datetime\.": "import datetime\n",
    r"(np\.|NA\b)": "import numpy as np\n",
    r"pd\.": "import pandas as pd\n",
    r"RCode\(": "from rparity import RCode\n",
    r"RList\(": "from rparity import RList\n",
    r"RObject\(": "from rparity import RObject\n",
    r"Step\(": "from rparity import Step\n",
    r"RTimeSeries\(": "from rparity import RTimeSeries\n",
    r"sparse\.": "from scipy import sparse\n",
}
"""A pattern that such code may contain, and the line that it then needs."""

NA = "NA = np.uint64(0x7FF80000000007A2).view(float).item()  # the NaN that R takes for NA\n"

_WIDTH = 100


def as_code(value: Any, indent: int = 0) -> str:
    """Raises `ConversionError` for a value that has no such form."""
    if value is None or type(value) in (bool, int, str, RCode, bytes, dt.date, dt.timedelta):
        return repr(value)
    if type(value) is float:
        return "NA" if is_na_real(value) else re.sub("(inf|nan)", r"np.\1", repr(value))
    if isinstance(value, np.generic) and value.dtype.kind in "biuf" and value.itemsize <= 8:
        return f"np.{value.dtype.name.replace('bool', 'bool_')}({as_code(value.item())})"
    inner = indent + 4
    if type(value) is tuple:
        parts = [as_code(x, inner) for x in value]
        return f"({parts[0]},)" if len(parts) == 1 else _block("(", parts, ")", indent)
    if isinstance(value, Step):
        return _block("Step(", [repr(value.function), as_code(value.arguments, inner)], ")", indent)
    if isinstance(value, RObject):
        return _block(
            "RObject(", [repr(value.serialized), as_code(value.value, inner)], ")", indent
        )
    if type(value) is complex:
        return f"complex({as_code(value.real)}, {as_code(value.imag)})"
    if type(value) is dt.datetime and value.tzinfo is None:
        return repr(value)
    if is_sparse(value) and value.ndim == 2:
        return _sparse(value, indent)
    if isinstance(value, Mapping):
        pairs = (f"{as_code(key)}: {as_code(x, inner)}" for key, x in value.items())
        return _block("{", pairs, "}", indent)
    if isinstance(value, list):
        ends = ("RList([", "])") if isinstance(value, RList) else ("[", "]")
        return _block(ends[0], (as_code(x, inner) for x in value), ends[1], indent)
    if type(value) is np.ndarray:
        return _array(value, indent)
    if timing := timing_of(value):
        keywords = (f"{name}={x!r}" for name, x in timing.items())
        return _block("RTimeSeries(", [_array(np.asarray(value), inner), *keywords], ")", indent)
    if isinstance(value, pd.Categorical):
        parts = [as_code(value.codes.tolist(), inner), as_code(value.categories.tolist(), inner)]
        parts.append(f"ordered={value.ordered}")
        return _block("pd.Categorical.from_codes(", parts, ")", indent)
    if isinstance(value, pd.Series | pd.DataFrame):
        return _labelled(value, indent)
    if isinstance(value, pd.api.extensions.ExtensionArray) and value.dtype.kind in "iubO":
        items = as_code([None if pd.isna(x) else x for x in value.tolist()], inner)
        if str(value.dtype) == "str":  # pandas 2's pd.array would turn None into "None"
            return _block("pd.Series(", [items, "dtype='str'"], ").array", indent)
        return _block("pd.array(", [items, f"dtype={str(value.dtype)!r}"], ")", indent)
    raise ConversionError(f"a value of type {type(value).__name__} cannot be written as code")


def _array(array: np.ndarray, indent: int) -> str:
    code = as_code(as_list(array), indent)
    is_evident = array.size and array.dtype in (np.float64, np.int64, np.bool_)
    dtype = "" if is_evident else f", dtype={str(array.dtype)!r}"
    return f"np.array({code}{dtype})" + ("" if array.size else f".reshape({array.shape})")


def _sparse(matrix: Any, indent: int) -> str:
    cells, inner = matrix.tocoo(), indent + 4
    content = as_code((cells.data, tuple(x.astype(np.int64) for x in cells.coords)), inner)
    code = _block(f"sparse.{type(cells).__name__}(", [content, f"shape={cells.shape}"], ")", indent)
    return code if matrix.format == "coo" else f"{code}.to{matrix.format}()"


def _labelled(value: "pd.Series[Any] | pd.DataFrame", indent: int) -> str:
    if isinstance(value, pd.Series):
        opening, content = "pd.Series(", unlabelled(value)
    else:
        opening, content = "pd.DataFrame(", {name: unlabelled(x) for name, x in value.items()}
    parts = [as_code(content, indent + 4)]
    if not value.index.equals(pd.RangeIndex(len(value))):
        parts.append(f"index={as_code(value.index.tolist(), indent + 4)}")
    return _block(opening, parts, ")", indent)


def _block(opening: str, items: Iterable[str], closing: str, indent: int) -> str:
    """On one line if it is short; else as many short items to a line as fit."""
    items = list(items)
    whole = opening + ", ".join(items) + closing
    if "\n" not in whole and indent + len(whole) <= _WIDTH - 20:
        return whole
    margin, lines = " " * (indent + 4), [""]
    for item in items:
        fits = opening.endswith("[") and len(margin + lines[-1] + item) < _WIDTH - 1
        if lines[-1] and not (fits and "\n" not in item):
            lines.append("")
        lines[-1] += f"{item}, "
    return "\n".join([opening, *(margin + line.rstrip() for line in lines), " " * indent + closing])
