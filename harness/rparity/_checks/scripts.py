"""A failure as an R script and a Python script that run alone, to be handed to someone else."""

import contextlib
import platform
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from rparity._checks.agreement import Agreement
from rparity._checks.lending import seed_of
from rparity._checks.trial import Inputs, Trial
from rparity._errors import ConversionError, RForbidden
from rparity._inputs.pairing import by_keyword, signature_of
from rparity._printable import printable
from rparity._r.function import RFunction, r_name
from rparity._r.session import session
from rparity._r.to_r import to_r
from rparity._stored.files import stamped
from rparity._stored.provenance import port_versions
from rparity._stored.python_source import Program
from rparity._stored.r_values import as_r, call, is_syntactic, quoted, symbol

_LEAD = """The check {} failed on this input.
Below, "reference" is {}, and "port" is its Python counterpart.
"allowance" is the error that was allowed, and positions count from 0."""
_PART = """part <- function(x, name) {
  if (isS4(x)) slot(x, name) else if (name %in% colnames(x)) x[, name] else x[[name]]
}"""


def scripts(check: Agreement, trial: Trial, inputs: Inputs, message: str) -> dict[str, str]:
    """By suffix. A script is left out if its arguments cannot be had, as when a hook fails."""
    account = [x for x in message.splitlines() if "earlier run" not in x and "Later runs" not in x]
    reference = getattr(check.reference, "__name__", check.reference)
    found = {}
    for suffix, script in ((".R", _in_r), (".py", _in_python)):
        with contextlib.suppress(Exception):
            if body := script(check, trial, inputs):
                heading = _comment([_LEAD.format(check.name, reference), "", *account])
                found[suffix] = stamped(f"#\n{heading}\n\n{body}\n", "rparity")
    return found


def _comment(lines: Iterable[str]) -> str:
    return "\n".join(f"# {x}".rstrip() for x in printable("\n".join(lines)).splitlines())


def _in_r(check: Agreement, trial: Trial, inputs: Inputs) -> str | None:
    if not isinstance(function := check.reference, RFunction):
        return None
    arguments, blocks = dict(check._arguments(inputs)), []
    seed = arguments.pop("seed", None) if function.seeded else None
    try:
        function = function._resolved()
        formals = function._load()[1].of_any_method
        used = (f"{name} {x}" for name, x in session.versions(function.requires).items())
        blocks.append(_comment([f"Seen with {', '.join(used)}."]))
    except RForbidden:  # a replay cannot ask for the names, but R's packages mostly have dots
        text = function.code or (function.source.read_text("utf-8") if function.source else "")
        formals = [name if name in text else name.replace("_", ".") for name in arguments]
    values = {r_name(name, formals): to_r(x, name) for name, x in arguments.items()}
    codes = {name: as_r(value, 2) for name, value in values.items()}
    definition, name = _defined(function)
    classes = {name: (x and x.attribute("class")) or [] for name, x in values.items()}
    tables = [name for name, x in values.items() if x and x.type == "list" and x.attribute("names")]
    # As in the check itself: beside a table, a symbol could be taken for one of its columns.
    named = [x for x in tables or values if is_syntactic(x) and "rparity_code" not in classes[x]]
    given = (_tagged(x, x if x in named else code) for x, code in codes.items())
    steps = [f"  {x} <- {codes[x]}" for x in named]
    steps += [f"  set.seed({trial.r_seed() if seed is None else int(seed)})"]
    steps += [f"  {call(name, given, 2)}"]
    blocks += [*definition, _settings(function, "".join(codes.values()))]
    blocks += ["\n".join(["result <- local({", *steps, "})"]), _printing(function)]
    return "\n\n".join(filter(None, blocks))


def _defined(function: RFunction) -> tuple[list[str], str]:
    """The code that defines the function, and what to call it by."""
    loading = "\n".join(f"library({quoted(name)})" for name in function.requires)
    if function.code is not None:
        return [loading, f"reference <- local({{\n{function.code.strip()}\n}})"], "reference"
    if function.source:
        text = function.source.read_text("utf-8-sig").strip()
        return [f"{_comment([f'From {function.source.name}:'])}\n{text}"], symbol(function.name)
    colons = ":::" if ":::" in function.name else "::"
    name = colons.join(map(symbol, filter(None, [function._package, function._function])))
    return [loading] * bool(set(function.requires) - {"base", "stats", "utils"}), name


def _tagged(name: str, code: str) -> str:
    return code if re.fullmatch(r"\.\.\d+", name) else f"{symbol(name)} = {code}"


def _settings(function: RFunction, values: str) -> str:
    lines = ['Sys.setenv(TZ = "UTC")'] * ("POSIXct" in values)
    if function.locale and function.locale not in ("C", "POSIX"):
        lines.append(f"icuSetCollate(locale = {quoted(function.locale.partition('.')[0])})")
    elif 'c("' in values or re.search(r'c\(\s+"', values):
        lines.append('invisible(Sys.setlocale("LC_COLLATE", "C"))')
    return "\n".join(lines)


def _printing(function: RFunction) -> str:
    lines = [_PART] * bool(function.select)
    for path in function.select or [""]:
        value = "result"
        for position, name in re.findall(r"\[\[(\d+)\]\]|([^$@\[]+)", path):
            value = f"{value}[[{position}]]" if position else f"part({value}, {quoted(name)})"
        lines.append(f"print({value}, digits = 17)")
    return "\n".join(lines)


def _in_python(check: Agreement, trial: Trial, inputs: Inputs) -> str | None:
    if isinstance(check.port, RFunction):
        return None
    source, lent, given = Program(), "", dict(inputs)
    try:
        source.bind("port", check.port)
        compile(str(source), "script", "exec")
    except (ConversionError, SyntaxError, ValueError) as error:
        source, lent = Program(), _comment([f"The port could not be written out: {error}."])
        lent += '\nraise NotImplementedError("Define port here, in place of this line.")\n'
    arguments = "**inputs"
    if by_keyword(check.port) is not check.port:
        positional = signature_of(check.port).positional_only or inputs
        taken = "".join(f"inputs.pop({name!r}), " for name in positional if name in inputs)
        arguments = f"{taken}**inputs"
    if check._lends(inputs):
        seed = seed_of(check._arguments(inputs))
        lent += "from rparity import RGenerator  # which draws from R\n\n"
        arguments += f", rng=RGenerator({trial.r_seed() if seed is None else seed})"
        if not check._adapted()[1].takes_seed:
            given.pop("seed", None)
    values = "".join(f"    {name!r}: {source.literal(x, 4)},\n" for name, x in given.items())
    calling = f"inputs = {{\n{values}}}\n{lent}result = port({arguments})"
    source.bind("np", np)
    printing = 'np.set_printoptions(floatmode="unique", threshold=10**6)\n'
    if "pandas" in str(source):
        source.bind("pd", pd)
        printing += 'pd.set_option("display.precision", 17)\n'
    used = {"Python": platform.python_version(), **port_versions(check.port)}
    versions = _comment([f"Seen with {', '.join(map(' '.join, used.items()))}."])
    return f"{versions}\n\n{source}\n\n{calling}\n\n{printing}print(result)"
