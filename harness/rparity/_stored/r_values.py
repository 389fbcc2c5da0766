"""Values as R code that gives them back to the bit. Text is always a quoted literal."""

import contextlib
import math
import re
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from rparity._errors import ConversionError
from rparity._r.objects import OBJECT_CLASS, STEP_CLASS
from rparity._r.serialization import unserialize
from rparity._r.vector import CODE_CLASS, NA_INTEGER, SPARSE_CLASS, RVector, is_na_real

_WIDTH = 96
_RESERVED = re.compile(
    r"if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA(_\w+_)?"
)
_NOT_FINITE = {"nan": "NaN", "inf": "Inf", "-inf": "-Inf"}
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"}


def as_r(vector: RVector | None, indent: int = 0) -> str:
    if vector is None:
        return "NULL"
    attributes, inner = dict(vector.attributes), indent + 2
    classes, names = vector.attribute("class"), vector.attribute("names")
    if classes == [CODE_CLASS]:
        code: str = vector.values[0].strip()
        return f"{{\n{code}\n}}" if re.search(r"[\n;#]", code) else code
    if classes == [STEP_CLASS]:
        return further_call(function_name(vector.values[0].values[0]), vector.values[1], indent)
    if classes == [OBJECT_CLASS]:
        with contextlib.suppress(ConversionError):  # which is for anything but data
            return as_r(unserialize(vector.values.tobytes()), indent)
        return f"unserialize(as.raw({call('c', map(str, vector.values.tolist()), indent)}))"
    items = [as_r(x, inner + 2) for x in vector.values] if vector.type == "list" else _items(vector)
    if names and all(map(is_syntactic, names)) and not {"recursive", "use.names"} & set(names):
        items = [f"{name} = {item}" for name, item in zip(names, items, strict=True)]
        del attributes["names"]
    if classes == [SPARSE_CLASS]:
        kind = "lgCMatrix" if vector.values[2].type == "logical" else "dgCMatrix"
        return call("methods::new", [f'getClass("{kind}", where = asNamespace("Matrix"))', *items])
    if vector.type == "list":
        code = call("list", items, inner if attributes else indent)
    elif len(items) == 1 and len(attributes) == len(vector.attributes):
        code = items[0]
    else:
        code = call("c", items, inner if attributes else indent) if items else f"{vector.type}(0)"
    extras = [f"{symbol(name)} = {as_r(value, inner)}" for name, value in attributes.items()]
    return call("structure", [code, *extras], indent) if extras else code


def function_name(name: str) -> str:
    """Such as "base::[", as code."""
    *package, own = re.split("(?<=[\\w.])(:::?)", name, maxsplit=1)
    return "".join([*package, symbol(own)])


def further_call(function: str, arguments: RVector, indent: int) -> str:
    pairs = zip(arguments.attribute("names") or (), arguments.values, strict=True)
    return call(function, (tagged(name, as_r(x, indent + 2)) for name, x in pairs), indent)


def tagged(name: str, code: str) -> str:
    return code if re.fullmatch(r"\.\.\d+", name) else f"{symbol(name)} = {code}"


def call(function: str, arguments: Iterable[str], indent: int = 0) -> str:
    """On one line if it is short; else with as many short arguments to a line as fit."""
    arguments = list(arguments)
    whole = f"{function}({', '.join(arguments)})"
    if "\n" not in whole and indent + len(whole) <= _WIDTH - 16:
        return whole
    margin, lines = " " * (indent + 2), [""]
    for argument in arguments:
        if lines[-1] and (function != "c" or len(margin + lines[-1] + argument) > _WIDTH):
            lines.append("")
        lines[-1] += f"{argument}, "
    body = "\n".join(margin + line.rstrip() for line in lines).removesuffix(",")
    return f"{function}(\n{body}\n{' ' * indent})"


def is_syntactic(name: str | None) -> bool:
    plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9._]*", name or "")
    return bool(plain) and not _RESERVED.fullmatch(name or "")


def symbol(name: str) -> str:
    return name if is_syntactic(name) else "`" + re.sub(r"([`\\])", r"\\\1", name) + "`"


def quoted(text: str | None) -> str:
    def escaped(letter: str) -> str:
        return _ESCAPES.get(letter) or (letter if " " <= letter <= "~" else f"\\U{ord(letter):08x}")

    return "NA_character_" if text is None else f'"{"".join(map(escaped, text))}"'


def _items(vector: RVector) -> list[str]:
    if vector.type == "character":
        return list(map(quoted, vector.values))
    values = np.asarray(vector.values).tolist()
    match vector.type:
        case "logical":
            return ["NA" if x == NA_INTEGER else "TRUE" if x else "FALSE" for x in values]
        case "integer":
            return ["NA_integer_" if x == NA_INTEGER else f"{x}L" for x in values]
        case "raw":
            return [f"as.raw({x})" for x in values]
        case "complex":
            parts = ((_double(x.real), _double(x.imag)) for x in values)
            return [f"complex(real = {real}, imaginary = {imaginary})" for real, imaginary in parts]
    return [_double(float(x)) for x in values]


def _double(number: float) -> str:
    """Decimal where R reads that exactly, and otherwise hexadecimal, which it always does."""
    if not math.isfinite(number):
        return "NA_real_" if is_na_real(number) else _NOT_FINITE[repr(number)]
    _, digits, exponent = Decimal(repr(number)).normalize().as_tuple()
    whole, power = int("".join(map(str, digits))), int(exponent)
    if whole < 2**53 and abs(power) <= 22:
        # R scales the digits in extended precision where it has that, and so rounds twice.
        wide, scale = np.longdouble(whole), np.longdouble(10.0 ** abs(power))
        if float(wide / scale if power < 0 else wide * scale) == abs(number):
            return repr(number).removesuffix(".0")
    if abs(number) < 2.0**-900:  # some versions of R lose these while they parse
        return f"{_hexadecimal(number * 2.0**500)} * 0x1p-500"
    return _hexadecimal(number)


def _hexadecimal(number: float) -> str:
    return re.sub(r"\.?0*p", "p", number.hex())
