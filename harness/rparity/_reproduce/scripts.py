"""A failure as an R script and a Python script that run alone, to be handed to someone else."""

import contextlib
import platform
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from rparity._diagnosis.causes import Diagnoses
from rparity._engine.random_stream import stream_seed
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._errors import ConversionError, RForbidden
from rparity._inputs.leaves import Inputs
from rparity._inputs.ported import Ported, has_objects
from rparity._printable import printable
from rparity._r.function import RFunction, r_name, resolved
from rparity._r.objects import THEN
from rparity._r.session import session
from rparity._r.to_r import to_r
from rparity._report import failures
from rparity._reproduce.chains import chained_calls
from rparity._stored.files import file_name, stamped
from rparity._stored.provenance import port_versions
from rparity._stored.python_source import Program
from rparity._stored.r_values import (
    as_r,
    call,
    function_name,
    further_call,
    is_syntactic,
    quoted,
    symbol,
    tagged,
)

_MOST_SCRIPTS = 8
_LEAD = """The check {} failed on this input.
Below, "reference" is {}, and "port" is its Python counterpart.
"allowance" is the error that was allowed, and positions count from 0."""
_PART = """part <- function(x, name) {
  if (isS4(x)) slot(x, name) else if (name %in% colnames(x)) x[, name] else x[[name]]
}"""


def scripts_for(summary: Summary, diagnoses: Diagnoses) -> dict[str, str]:
    """By file name, for each way in which a `Check` failed on some input."""
    spec, found = summary.spec, {}
    is_pinned = spec.known and summary.more_examples is None  # no other input was run
    if summary.status != "failed" or summary.counterexample is None or spec.claim or is_pinned:
        return {}
    cases = [(x.smallest.inputs, x.smallest.failure, x.smallest.symptom) for x in summary.groups]
    cases = cases or [(summary.counterexample, summary.failure, None)]
    lead = _LEAD.format(spec.name, getattr(spec.reference, "__name__", spec.reference))
    for rank, (inputs, failure, symptom) in enumerate(cases[:_MOST_SCRIPTS], 1):
        account = failures.message(failure, without=("remembered", "kept", "not-known"))
        causes = diagnoses.get(symptom) or diagnoses.get(None, [])
        heading = _comment([lead, "", account, *map(str, causes)])
        for suffix, script in ((".R", _in_r), (".py", _in_python)):
            with contextlib.suppress(Exception):  # as when a hook fails, and gives no arguments
                if body := script(spec, summary.settings, inputs):
                    name = file_name(spec.name, suffix=f"-{rank}{suffix}" if rank > 1 else suffix)
                    found[name] = stamped(f"#\n{heading}\n\n{body}\n", "rparity")
    return found


def _comment(lines: Iterable[str]) -> str:
    return "\n".join(f"# {x}".rstrip() for x in printable("\n".join(lines)).splitlines())


def _in_r(spec: Spec, settings: Settings, inputs: Inputs) -> str | None:
    if not isinstance(function := spec.reference, RFunction):
        return None
    arguments, blocks = dict(spec.arguments(inputs)), []
    then = to_r(arguments.pop(THEN, None), "the second call")
    seed = arguments.pop("seed", None) if function.seeded else None
    try:
        function, formals = resolved(function), spec.r_formals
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
    given = (tagged(x, x if x in named else code) for x, code in codes.items())
    steps = [f"  {x} <- {codes[x]}" for x in named]
    steps += [f"  set.seed({settings.r_seed() if seed is None else int(seed)})"]
    made = call(name, given, 2)
    steps += [f"  {further_call(made, then, 2) if then else made}"]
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
    name = function_name(function.name)
    return [loading] if set(function.requires) - {"base", "stats", "utils"} else [], name


def _settings(function: RFunction, values: str) -> str:
    lines = ['Sys.setenv(TZ = "UTC")'] if "POSIXct" in values else []
    if function.locale and function.locale not in ("C", "POSIX"):
        lines.append(f"icuSetCollate(locale = {quoted(function.locale.partition('.')[0])})")
    elif 'c("' in values or re.search(r'c\(\s+"', values):
        lines.append('invisible(Sys.setlocale("LC_COLLATE", "C"))')
    return "\n".join(lines)


def _printing(function: RFunction) -> str:
    lines = [_PART] if function.select else []
    for path in function.select or [""]:
        value = "result"
        for position, name in re.findall(r"\[\[(\d+)\]\]|([^$@\[]+)", path):
            value = f"{value}[[{position}]]" if position else f"part({value}, {quoted(name)})"
        lines.append(f"print({value}, digits = 17)")
    return "\n".join(lines)


def _in_python(spec: Spec, settings: Settings, inputs: Inputs) -> str | None:
    if isinstance(spec.port, RFunction):
        return None
    source, prelude, given = Program(), "", dict(spec.port_arguments(inputs))
    if has_objects(given) or isinstance(spec.port, Ported):
        return _finished(spec, source, chained_calls(spec, given, source))
    try:
        source.bind("port", spec.port)
        compile(str(source), "script", "exec")
    except (ConversionError, SyntaxError, ValueError) as error:
        source, prelude = Program(), _comment([f"The port could not be written out: {error}."])
        prelude += '\nraise NotImplementedError("Define port here, in place of this line.")\n'
    arguments = "**inputs"
    if spec.port_by_keyword is not spec.port:
        positional = spec.signature.positional_only or given
        taken = "".join(f"inputs.pop({name!r}), " for name in positional if name in given)
        arguments = f"{taken}**inputs"
    if spec.takes_r_stream(inputs):
        prelude += "from rparity import RGenerator  # which draws from R\n\n"
        arguments += f", rng=RGenerator({stream_seed(spec, settings, inputs)})"
        if not spec.signature.takes_seed:
            given.pop("seed", None)
    values = "".join(f"    {name!r}: {source.literal(x, 4)},\n" for name, x in given.items())
    calling = f"inputs = {{\n{values}}}\n{prelude}result = port({arguments})"
    return _finished(spec, source, calling)


def _finished(spec: Spec, source: Program, calling: str) -> str:
    source.bind("np", np)
    printing = 'np.set_printoptions(floatmode="unique", threshold=10**6)\n'
    if "pandas" in str(source):
        source.bind("pd", pd)
        printing += 'pd.set_option("display.precision", 17)\n'
    used = {
        "Python": platform.python_version(),
        **port_versions(getattr(spec.port, "function", spec.port)),
    }
    versions = _comment([f"Seen with {', '.join(map(' '.join, used.items()))}."])
    return f"{versions}\n\n{source}\n\n{calling}\n\n{printing}print(result)"
