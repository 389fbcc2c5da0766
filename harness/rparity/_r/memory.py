"""How much memory R may take."""

import contextlib
import math
import mmap
import os
from pathlib import Path

from rparity._errors import ROutOfMemory, RUnavailable

SETTING = "RPARITY_R_MEMORY"
DEFAULT, LEAST = 4.0, 0.1
_GB = 2**30


def gigabytes(text: str) -> float:
    with contextlib.suppress(ValueError):
        if LEAST <= float(text) < math.inf:
            return float(text)
    raise ValueError(
        f"must be a number of gigabytes of at least {LEAST:g}, such as 8, got {text!r}"
    )


class MemoryLimit:
    def __init__(self) -> None:
        try:
            self._gigabytes = gigabytes(os.environ.get(SETTING) or str(DEFAULT))
        except ValueError as error:
            raise RUnavailable(f"{SETTING} {error}") from None

    @property
    def for_a_process(self) -> int:
        """Bytes for a port, and for the R that its process starts, with room for R's own limit."""
        return round((self._gigabytes + 2) * _GB)

    def variables(self) -> dict[str, str]:
        """With these, R refuses to make a vector that would take it past the limit."""
        return {"R_MAX_VSIZE": f"{round(self._gigabytes * 1024)}M"}

    def is_passed_by(self, process: int) -> bool:
        """R does not count what compiled code allocates, so on Linux we look at its process too."""
        with contextlib.suppress(OSError):
            pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
            return pages * mmap.PAGESIZE > (self._gigabytes + 1) * _GB
        return False

    def error(self) -> ROutOfMemory:
        return ROutOfMemory(
            f"R ran out of memory. Its limit is {self._gigabytes:g} GB, "
            f"which --r-memory or {SETTING} raises"
        )
