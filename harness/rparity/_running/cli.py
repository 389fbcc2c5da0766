"""The `rparity` command. A command's module is imported only when it runs."""

import argparse
import contextlib
import pkgutil
import secrets
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rparity._errors import RUnavailable, SuiteError
from rparity._printable import show
from rparity._r import memory
from rparity._report import folder
from rparity._running.options import SHARED, count, flag, value

_REPORTING = ("verify", "compare")  # the commands that take --out
_OUT = "build/report"
_EXIT_CODES = """exit codes:
  0  every check held
  1  a check failed, or is inconclusive
  2  could not run: no R, bad arguments, no check selected, or a recording is unusable"""

_COMPARE = {
    "r_function": value("R_FUNCTION", "such as stats::mad, or a name in --source"),
    "python_function": value("PYTHON_FUNCTION", "file.py:function or module:function"),
    "--source": value("FILE", "the .R file that defines the R function"),
    "--from": value("FILE", "run this R script here; start from its calls") | {"dest": "script"},
    "--select": value("NAME", "an element of R's result", default=[]) | {"action": "append"},
    "--examples": value("N", "inputs to try (default 1000)", count, 1000),
    "--rtol": value("RTOL", "relative tolerance (default 1e-7)", float),
    "--atol": value("ATOL", "absolute tolerance (default 0, beside rounding)", float),
    "--config": value("FILE", "a TOML file that settles findings"),
    "--write": value("FILE", "save the check and its inputs as a suite"),
}


_AUDIT = {
    "package": value("R_PACKAGE", "such as limma"),
    "module": value("PYTHON_MODULE", "its port: a module's name or a .py file"),
    "--config": _COMPARE["--config"],
    "--only": value("NAME", "only this export", default=[]) | {"action": "append"},
    "--from": value("PATH", "also the calls of this R script, or folder of tests", default=[])
    | {"dest": "scripts", "action": "append"},
    "--explore": flag("also try made-up inputs, and report them apart"),
    "--examples": value("N", "inputs to make up for each export (default 200)", count, 200),
    "--record": value("DIR", "store the calls and R's answers"),
    "--replay": value("DIR", "use those instead of R"),
    "--check": flag("with --record: only ask R the recorded calls again") | {"dest": "only_check"},
    "--baseline": value("FILE", "an earlier parity.json; fail only where a status got worse"),
    "--with-data": flag("show the inputs and values of differences on the page"),
    "--timeout": value("S", "seconds for one call of the port (default 30)", count, 30),
    "--jobs": value("N", "processes (default: by cores)", count),
    "--out": value("DIR", "for the pages (default build/audit)", default="build/audit")
    | {"dest": "folder"},
}


def main(argv: Sequence[str] | None = None) -> int:
    args = _parsed(sys.argv[1:] if argv is None else argv)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # end as tidily as on Ctrl-C
    try:
        return _run(args)
    except (RUnavailable, SuiteError, OSError) as error:
        show(f"rparity: {error}", sys.stderr)
        return 2
    except KeyboardInterrupt:
        show("rparity: interrupted", sys.stderr)
        return 130


def _run(args: argparse.Namespace) -> int:
    out = Path(args.out) if "out" in args else None
    if out:
        folder.prepare(out)
    try:
        code: int = pkgutil.resolve_name(f"rparity.{args.command}")(args)
    except BaseException:
        if out:  # it may have been written in part, or in full just before Ctrl-C
            folder.clear(out)
        raise
    return code


def _parsed(words: Sequence[str]) -> argparse.Namespace:
    """A run that ends at a mistake in its options has not passed either, so it leaves no report."""
    try:
        args = _parser().parse_args(words)
    except SystemExit as stop:
        if stop.code and len(words) > 1 and words[0] in _REPORTING:
            lenient = argparse.ArgumentParser(add_help=False, exit_on_error=False)
            lenient.add_argument("--out", nargs="?", default=_OUT, const=_OUT)
            with contextlib.suppress(argparse.ArgumentError):
                folder.clear(Path(lenient.parse_known_args(words)[0].out))
        raise
    args.check_again = None in args.check
    if args.command.endswith(":record") and Path(args.suite[0], "audit.json").is_file():
        args.command = "_audit.drift:check"
    args.check = [name for name in args.check if name is not None]
    return args


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rparity",
        description="Check Python functions against R functions.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    # A command that lacks one of the options of a run is given its default.
    flags = "replay", "require_original", "explore", "strict", "keep_going", "replace_originals"
    defaults = dict.fromkeys(flags, False) | dict.fromkeys(
        ["min_coverage", "recordings", "k", "jobs"]
    )

    def command(name: str, summary: str, function: str, arguments: dict[str, Any]) -> None:
        description = f"{summary[0].upper()}{summary[1:]}."
        added = commands.add_parser(name, help=summary, description=description)
        added.set_defaults(**defaults, check=[], verbose=False, command=function)
        for spellings, options in arguments.items():
            added.add_argument(*spellings.split(), **options)

    def shared(*names: str) -> dict[str, Any]:
        return {f"--{name}": SHARED[name] for name in names}

    suite = {"suite": {"metavar": "SUITE", "nargs": "+", "help": "modules, .py files or folders"}}
    of_a_run = {"--seed": value("S", "an integer or 'random' (default 0)", _seed, 0)}
    of_a_run |= shared("in-process")
    of_a_run["--r-memory"] = value("GB", f"R's limit (default {memory.DEFAULT:g})", _gigabytes)
    of_a_suite = suite | of_a_run | shared("examples", "recordings", "require-original", "explore")
    of_a_suite |= {
        "-k": value("EXPR", "only checks whose names match, as in pytest"),
        "--check": value("NAME", "only this check", default=[]) | {"action": "append"},
        "--jobs": value("N", "processes (default: by cores and checks)", count),
    }
    of_a_verdict = shared("strict", "keep-going", "min-coverage")
    of_a_verdict["--out"] = value("DIR", f"for the report (default {_OUT})", default=_OUT)
    of_a_verdict["-v --verbose"] = flag("every note, and a row for every check")
    verify = of_a_suite | of_a_verdict | shared("replay")
    compare = _COMPARE | of_a_run | of_a_verdict
    replace = flag("overwrite an original's recording even with a stand-in's answers")
    record = of_a_suite | {"--replace-originals": replace}
    again = "alone: ask R the recorded inputs again, and write nothing. With NAME: only this check"
    record["--check"] = record["--check"] | {"nargs": "?", "help": again}
    setup = {"--retry": flag("ask again for optional R packages")}

    runs = "_running.commands"
    command("verify", "run a suite's checks and write a report", f"{runs}:verify", verify)
    summary = "compare two functions on inputs that rparity finds"
    command("compare", summary, "_running.compare:compare", compare)
    audit = _AUDIT | {name: compare[name] for name in ("--seed", "--r-memory", "-v --verbose")}
    command("audit", "check a whole port against an R package", "_audit.command:audit", audit)
    command("record", "store the answers of R, for --replay", f"{runs}:record", record)
    command("list", "name a suite's checks", f"{runs}:list_checks", suite)
    command("setup", "make R and rpy2 work in this environment", "_setup.install:setup", setup)
    summary = "say what is wrong with R or rpy2, changing nothing"
    command("doctor", summary, "_setup.doctor:doctor", {})
    return parser


def _gigabytes(text: str) -> float:
    try:
        return memory.gigabytes(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _seed(text: str) -> int:
    try:
        return secrets.randbelow(2**31) if text == "random" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be an integer or 'random', got {text!r}") from None
