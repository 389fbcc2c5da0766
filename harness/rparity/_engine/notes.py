"""How much a note matters. The terminal has room for only the first few."""

import enum


class Rank(enum.IntEnum):
    DONE = enum.auto()  # what the run did at the user's request
    CUT_SHORT = enum.auto()
    NOT_COMPARED = enum.auto()
    DISAGREED = enum.auto()  # without failing the check
    GUESSED = enum.auto()
    NOT_TRIED = enum.auto()
    OTHER = enum.auto()
    DETAIL = enum.auto()  # only for the report
