"""Time zones by the names that R knows, so that a clock shows the same time on both sides."""

import contextlib
import datetime as dt
import os
import re
import zoneinfo
from collections.abc import Sequence
from pathlib import Path

from rparity._errors import ConversionError

# POSIX's way to write a fixed offset. It counts hours west of Greenwich, so "UTC+3" is UTC−03:00.
_POSIX = re.compile(r"(?:[A-Za-z]{3,}|<[^>]+>)([+-]?)([01]?\d|2[0-3])(?::(\d\d))?(?::(\d\d))?")


def name_of(zone: dt.tzinfo | None) -> str | None:
    """The IANA name of a zone from zoneinfo, pytz or dateutil, if it has one."""
    for attribute in ("key", "zone", "_filename"):
        if isinstance(name := getattr(zone, attribute, None), str):
            name = name.rpartition("zoneinfo/")[2]
            return None if Path(name).is_absolute() else name
    return None


def zone_for_r(times: Sequence[dt.datetime], path: str) -> str:
    """A zone in which R shows each of these aware times as Python does."""
    if (name := name_of(times[0].tzinfo)) and _r_agrees(name, times):
        return name
    offset, *others = {time.utcoffset() or dt.timedelta() for time in times}
    if others or offset.microseconds:
        raise ConversionError(
            f"{path} holds times that no one zone of R's shows as they are; "
            "convert them all to one zoneinfo.ZoneInfo"
        )
    if not offset:
        return "UTC"
    hours, seconds = divmod(abs(offset).seconds, 3600)
    east, west = "+-" if offset > dt.timedelta() else "-+"
    minutes, seconds = divmod(seconds, 60)
    clock = f"{hours:02}:{minutes:02}" + (f":{seconds:02}" if seconds else "")
    return f"<{east}{clock.replace(':', '')}>{west}{clock}"


def _r_agrees(name: str, times: Sequence[dt.datetime]) -> bool:
    """R reads the system's database, and takes a name that is not there for UTC.

    Python may have a database of its own, as under conda, with other rules for the same name.
    """
    try:
        with Path(os.environ.get("TZDIR") or "/usr/share/zoneinfo", name).open("rb") as rules:
            zone = zoneinfo.ZoneInfo.from_file(rules)
    except (OSError, ValueError):
        return False
    with contextlib.suppress(OverflowError):  # within a day of the calendar's ends
        return all(
            x.astimezone(dt.UTC).astimezone(zone).utcoffset() == x.utcoffset() for x in times
        )
    return False


def zone_from_r(name: str, path: str) -> dt.tzinfo:
    if name == "UTC":
        return dt.UTC
    with contextlib.suppress(KeyError, ValueError, OSError):
        return zoneinfo.ZoneInfo(name)
    if not (fixed := _POSIX.fullmatch(name)):
        raise ConversionError(f"{path} has the time zone {name!r}, which Python lacks")
    hours, minutes, seconds = (int(part or 0) for part in fixed.groups()[1:])
    west = dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return dt.timezone(west if fixed[1] == "-" else -west)
