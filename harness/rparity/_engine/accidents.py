"""Telling a port that stumbles from one that refuses an input on purpose."""

import dis
import traceback
from types import FrameType

_ACCIDENTS = (
    LookupError,
    TypeError,
    AttributeError,
    ZeroDivisionError,
    RecursionError,
    StopIteration,
)
_OPERATORS = "BINARY_", "COMPARE_", "STORE_S"


def is_accident(error: BaseException) -> bool:
    """By its class, and by whether a `raise` statement is what raised it."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    packages = [name for name in map(_package, frames) if name not in ("rparity", "contextlib")]
    if not (last and packages):  # the port is compiled code
        return False
    instruction = dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]]
    if instruction in ("RAISE_VARARGS", "RERAISE"):
        # A library raises KeyError where a dict would, and that is no choice of the port.
        return isinstance(error, LookupError) and packages[-1] != packages[0]
    if isinstance(error, ValueError):  # as when shapes do not fit; from a call, it is a refusal
        return instruction.startswith(_OPERATORS)
    return isinstance(error, _ACCIDENTS)


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]
