"""The `epiport` command. Its modules import the numerical libraries only once they run."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

from epiport._cli import fit, models, read, run
from epiport._cli.messages import ERROR, WARNING, say
from epiport._cli.parser import StrictParser
from epiport._errors import InputError, PopulationWarning, SolverError

_EXIT_CODES = """exit codes:
  0  done
  1  a solver or a fit gave up, one of several places failed, or R disagreed under --verify
  2  a mistake in the arguments or the files"""


def main(argv: Sequence[str] | None = None) -> int:
    parser = StrictParser(
        prog="epiport",
        description="Run epidemic models, and fit them to case files.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (models, run, read, fit):
        command.add_parser(commands)
    args = parser.parse_args(fit.with_any_model([*(sys.argv[1:] if argv is None else argv)]))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.simplefilter("error", PopulationWarning)
            warnings.showwarning = lambda message, *_, **__: say(message, prefix=WARNING)
            code: int = args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `epiport read ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, PopulationWarning) as error:
        say(error, prefix=ERROR)
        return 2
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else error, prefix=ERROR)
        return 2
    except SolverError as error:
        say(error, prefix=ERROR)
        return 1
    except KeyboardInterrupt:
        return 130
    return code
