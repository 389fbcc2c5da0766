"""Getting an R package from the user's repositories into the private library."""

import json
import os
import shlex
from pathlib import Path

from rparity._errors import RUnavailable
from rparity._r.installation import private_library, r_home
from rparity._r.startup import last_words, read_startup, rscript

_OFFLINE = "RPARITY_OFFLINE"
_FIND_SECONDS, _BUILD_SECONDS = 20, 1800
_NO_MIRROR_CHOSEN = "@CRAN@"
_STANDARD_MIRROR = "https://cloud.r-project.org"  # the first that chooseCRANmirror() offers


def offline() -> bool:
    return os.environ.get(_OFFLINE, "") not in ("", "0")


def repositories() -> list[str]:
    """R's repositories, with the standard mirror of CRAN where R would ask for one."""
    chosen = read_startup(r_home()).repositories or [_NO_MIRROR_CHOSEN]
    return [_STANDARD_MIRROR if url == _NO_MIRROR_CHOSEN else url for url in chosen]


def find(name: str) -> None:
    """Raise RUnavailable, and soon, unless the package can be had."""
    if offline():
        raise RUnavailable(f"{_OFFLINE} is set")
    print(f"Asking R's repository for {name} ({_OFFLINE}=1 turns this off)", flush=True)
    _run("find", name, _FIND_SECONDS)


def install(name: str) -> None:
    library = private_library()
    print(f"Installing {name} into {library}", flush=True)
    try:
        library.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RUnavailable(f"cannot create {library}: {error.strerror}") from None
    _run("install", name, _BUILD_SECONDS)


def command_for(name: str) -> str:
    """A shell command that does what `install` does, and shows the compiler's messages."""
    library = str(private_library())
    urls = ", ".join(map(_r_text, repositories()))
    code = f"install.packages({_r_text(name)}, {_r_text(library)}, repos = c({urls}))"
    return f"mkdir -p {shlex.quote(library)} && Rscript -e {shlex.quote(code)}"


def _r_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _run(task: str, name: str, timeout: float) -> None:
    script = Path(__file__).with_suffix(".R")
    arguments = [str(script), task, name, str(private_library()), *repositories()]
    status, printed = rscript(r_home(), arguments, os.environ, timeout)
    if status is None:
        raise RUnavailable(f"no answer within {timeout:g} s")
    if status:  # the script's own reason comes after whatever the profile printed
        raise RUnavailable(last_words(printed.rpartition("rparity: ")[2]))
