"""What `rparity compare --write` saves: an ordinary suite, as Python that a person can edit."""

import contextlib
import os
import re
import sys
from pathlib import Path

from rparity._compare.tolerance import Tolerance
from rparity._engine.summary import Summary
from rparity._errors import ConversionError, SuiteError
from rparity._inputs.pairing import Renaming
from rparity._r.objects import steps_in
from rparity._stored.files import is_as_written, stamped, write_whole
from rparity._stored.python_code import IMPORTS, NA, as_code


def refuse_to_overwrite(path: Path) -> None:
    """Unless the file is one that we wrote, and is as we wrote it."""
    if path.suffix != ".py":
        raise SuiteError(f"--write needs the name of a .py file, got {path}")
    if path.exists() and not is_as_written(path):
        raise SuiteError(f"{path} exists and may hold your own work; move it, or name another")
    folder = next(x for x in path.resolve().parents if x.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise SuiteError(f"cannot write {path}: {folder} is not a folder that you may write to")


def write(path: Path, summary: Summary, port: tuple[str, str]) -> int:
    """`port` is its file or module, and its name. Gives the number of inputs written."""
    spec, examples, known = summary.spec, [], ""
    if summary.status == "known-difference" and summary.failure:
        known = (
            f"known = KnownDifference(\n    {spec.name + '/known'!r},\n    _check,\n"
            f"    {as_code(summary.counterexample, indent=4)},\n"
            f"    reason={summary.reason!r},\n    shows={summary.failure.kind!r},\n)\n"
        )
    for inputs in summary.worth_keeping:
        with contextlib.suppress(ConversionError):
            examples.append(f"    {as_code(inputs, indent=4)},\n")
    folder, reference, tolerance = path.resolve().parent, spec.reference, spec.tolerance
    assert isinstance(tolerance, Tolerance)
    function = [repr(reference.name)]
    function += (
        [f"source=HERE / {_relative(reference.source, folder)!r}"] if reference.source else []
    )
    function += [f"select={list(reference.select)!r}"] if reference.select else []
    allowed = ", ".join(f"{x}={getattr(tolerance, x)!r}" for x in ("rtol", "atol", "rounding"))
    arguments = [
        repr(spec.name),
        f"RFunction({', '.join(function)})",
        "port",
        f"tolerance=Tolerance({allowed})",
        "examples=examples",
        "lenient=True",
    ]
    settings = "outputs", "ignore", "zero_based", "fixed", "bounds", "states"
    arguments += [
        f"{name}={as_code(x, indent=4)}" for name in settings if (x := getattr(spec, name))
    ]
    arguments += [f"to_port={spec.to_port}"] if spec.to_port else []
    used = dict.fromkeys(x.function for inputs in summary.worth_keeping for x in steps_in(inputs))
    if steps := [f"{x!r}: {_loading(port[0], spec.steps[x].name, folder)[1]}" for x in used]:
        arguments.append(f"steps={{{', '.join(steps)}}}")
    renaming = ""
    if isinstance(spec.to_reference, Renaming):
        renaming = f"R_NAMES = {spec.to_reference.names!r}\n\n"
        arguments += ["to_reference=lambda x: {R_NAMES.get(name, name): x[name] for name in x}"]
    listed = "".join(examples)
    code = listed + known + "".join(arguments)
    imports = "".join(line for use, line in IMPORTS.items() if re.search(rf"\b{use}", code))
    missing = f"{NA}\n" if re.search(r"\bNA\b", code) else ""
    reach, found = _loading(*port, folder)
    loading = f"{reach}port = {found}\n"
    kinds = "Check, KnownDifference" if known else "Check"
    for_path = "import sys\n" if loading.startswith("sys.") else ""
    text = (
        '"""`rparity verify` runs this file. With --explore it looks for more inputs."""\n\n'
        f"{for_path}from importlib import import_module\nfrom pathlib import Path\n\n"
        f"{imports}from rparity import {kinds}, RFunction, Tolerance\n\n"
        f"HERE = Path(__file__).resolve().parent\n{loading}\n"
        f"{missing}{renaming}examples = [\n{listed}]\n\n"
        f"{'_check' if known else 'check'} = Check(\n"
        + "".join(f"    {line},\n" for line in arguments)
        + ")\n"
        + known
    )
    refuse_to_overwrite(path)
    write_whole(path, stamped(text, "rparity compare"))
    return len(examples)


def _loading(home: str, name: str, folder: Path) -> tuple[str, str]:
    """A line that makes the module reachable, if it needs one, and the code of its function."""
    root, module = Path.cwd(), home
    if home.endswith(".py"):
        root, module = Path(home).resolve().parent, Path(home).stem
    top = module.partition(".")[0]
    is_local = home.endswith(".py") or (root / top).is_dir() or (root / f"{top}.py").is_file()
    if home.endswith(".py") and (module in sys.stdlib_module_names or "." in module):
        file = _relative(Path(home).resolve(), folder)  # importing would find another module
        first, dot, rest = name.partition(".")
        found = f"import_module('runpy').run_path(str(HERE / {file!r}))[{first!r}]{dot}{rest}"
    else:
        found = f"import_module({module!r}).{name}"
    reach = f"sys.path.insert(0, str(HERE / {_relative(root, folder)!r}))\n" if is_local else ""
    return reach, found


def _relative(path: Path, folder: Path) -> str:
    return os.path.relpath(path, folder)
