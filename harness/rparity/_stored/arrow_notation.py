"""Arrow arrays as Python's plain values and back, with their exact types."""

from typing import Any

import numpy as np
import pyarrow as pa

from rparity._errors import ConversionError


def taken_apart(array: Any) -> dict[str, Any]:
    kind, types = array.type, pa.types
    missing = array.is_null().to_pylist()
    if types.is_dictionary(kind):
        codes, levels = taken_apart(array.indices), taken_apart(array.dictionary)
        return {"type": "dictionary", "ordered": kind.ordered, "codes": codes, "levels": levels}
    if types.is_struct(kind):
        fields = [[field.name, taken_apart(array.field(i))] for i, field in enumerate(kind)]
        return {"type": "struct", "fields": fields, "missing": missing}
    if types.is_fixed_size_list(kind):
        size = kind.list_size
        items = taken_apart(array.values.slice(array.offset * size, len(array) * size))
        return {"type": "fixed_size_list", "size": size, "items": items, "missing": missing}
    if types.is_list(kind) or types.is_large_list(kind):
        name = "list" if types.is_list(kind) else "large_list"
        lengths = array.value_lengths().to_pylist()
        return {"type": name, "lengths": lengths, "items": taken_apart(array.flatten())}
    if types.is_timestamp(kind):
        counts = array.cast(pa.int64()).to_pylist()
        return {"type": "timestamp", "unit": kind.unit, "zone": kind.tz, "values": counts}
    if types.is_decimal(kind):
        digits = [kind.bit_width, kind.precision, kind.scale]
        return {"type": "decimal", "digits": digits, "values": array.to_pylist()}
    if types.is_fixed_size_binary(kind):
        return {"type": "fixed_size_binary", "size": kind.byte_width, "values": array.to_pylist()}
    try:
        pa.type_for_alias(str(kind))
    except ValueError:
        raise ConversionError(f"Arrow data of type {kind} cannot be stored") from None
    if types.is_temporal(kind):  # as counts, since Python's own types have a narrower range
        array = array.view(pa.int32() if kind.bit_width == 32 else pa.int64())
    return {"type": str(kind), "values": array.to_pylist()}


def put_together(parts: dict[str, Any]) -> Any:
    missing = pa.array(parts.get("missing", []), pa.bool_())
    match parts["type"]:
        case "dictionary":
            codes, levels = put_together(parts["codes"]), put_together(parts["levels"])
            return pa.DictionaryArray.from_arrays(codes, levels, ordered=parts["ordered"])
        case "struct":
            names = [name for name, _ in parts["fields"]]
            fields = [put_together(field) for _, field in parts["fields"]]
            return pa.StructArray.from_arrays(fields, names, mask=missing)
        case "fixed_size_list":
            items = put_together(parts["items"])
            return pa.FixedSizeListArray.from_arrays(items, parts["size"], mask=missing)
        case "list" | "large_list" as name:
            ends = np.cumsum([0, *(length or 0 for length in parts["lengths"])]).tolist()
            missing = pa.array([length is None for length in parts["lengths"]], pa.bool_())
            lists = pa.ListArray if name == "list" else pa.LargeListArray
            return lists.from_arrays(ends, put_together(parts["items"]), mask=missing)
        case "timestamp":
            kind = pa.timestamp(parts["unit"], parts["zone"])
        case "decimal":
            width, precision, scale = parts["digits"]
            # An older pyarrow lacks the narrow decimals. The wide one holds the same numbers.
            kind = getattr(pa, f"decimal{width}", pa.decimal128)(precision, scale)
        case "fixed_size_binary":
            kind = pa.binary(parts["size"])
        case name:
            kind = pa.type_for_alias(name)
    return pa.array(parts["values"], kind)
