"""The process that embeds R. Run as a script, it needs rpy2 and the standard library alone.

Messages are length-prefixed bytes on the two pipes named by its arguments. Whatever R prints
goes to standard output, a log that is read only if the process dies.
"""

import ctypes
import os
import shutil
import signal
import struct
import sys
import threading
import time
from pathlib import Path

_LOG_LIMIT = 1 << 20
# The files share one environment, which the user's code cannot see. dispatch.R starts the rest.
_LOADER = """function(folder) {
  server <- new.env(parent = baseenv())
  for (file in c(setdiff(dir(folder, "[.]R$"), "dispatch.R"), "dispatch.R")) {
    eval(parse(file.path(folder, file), keep.source = FALSE), server)
  }
  server$dispatch
}"""


def _die_with(parent: int) -> None:
    """End R even in the middle of an endless loop, if the parent was killed without warning."""
    while os.getppid() == parent:
        time.sleep(0.2)
    _end()


def _end() -> None:
    shutil.rmtree(sys.argv[3], ignore_errors=True)
    os.killpg(0, signal.SIGKILL)  # the group holds anything that R started


def _log(printed: str) -> None:
    if os.fstat(1).st_size > _LOG_LIMIT:
        os.ftruncate(1, 0)
    os.write(1, printed.encode(errors="replace"))


def _serve() -> None:
    # rpy2 would run Rscript twice, to learn the variables that R's front end sets. That takes
    # longer than starting R itself, and this process was given them already.
    from rpy2 import situation

    situation.r_ld_library_path_from_subprocess = lambda home: os.environ["LD_LIBRARY_PATH"]
    from rpy2 import rinterface
    from rpy2.rinterface_lib import callbacks, embedded

    rinterface._getrenvvars = lambda *_: ()  # noqa: SLF001
    callbacks.consolewrite_print = callbacks.consolewrite_warnerror = _log
    embedded.set_initoptions(("rparity", "--quiet", "--no-save", "--no-restore"))
    rinterface.initr(interactive=False)
    dispatch = rinterface.evalr(_LOADER)(str(Path(__file__).with_name("server")))
    descriptors = [int(argument) for argument in sys.argv[1:3]]
    for descriptor in descriptors:
        os.set_inheritable(descriptor, False)
    with os.fdopen(descriptors[0], "rb") as requests, os.fdopen(descriptors[1], "wb") as replies:
        replies.write(b"!")  # R has started
        replies.flush()
        while header := requests.read(8):
            request = requests.read(struct.unpack("=Q", header)[0])
            os.ftruncate(1, 0)
            answer = dispatch(rinterface.ByteSexpVector.from_memoryview(memoryview(request)))
            # rpy2 has no buffer for raw vectors, and bytes(answer) would fetch them one by one.
            first_byte = ctypes.c_char.from_buffer(answer.__array_interface__["data"])
            reply = ctypes.string_at(ctypes.addressof(first_byte), len(answer))
            replies.write(struct.pack("=Q", len(reply)) + reply)
            replies.flush()
    _end()


if __name__ == "__main__":
    threading.Thread(target=_die_with, args=(int(sys.argv[4]),), daemon=True).start()
    _serve()
