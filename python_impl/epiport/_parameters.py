"""Named quantities with a valid range, and the one place where input is held to them."""

import difflib
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epiport._errors import InputError, UnusedParameterWarning, warn

Array: TypeAlias = NDArray[np.float64]
Variant: TypeAlias = Literal["original", "corrected"]

_SHAPES = {0: "a number", 1: "a vector", 2: "a matrix", 3: "a 3-D array"}


@dataclass(frozen=True)
class Parameter:
    """A parameter or a state of a model: its name, its meaning and the values it may take.

    By default it is one finite number of 0 or more.

    Parameters
    ----------
    name
        The name in `pars` or `init`, and in the equations.
    meaning
        What it is, with its unit. Help, error messages and plots show this text.
    low, high
        The limits, by default 0 and infinity. Give ``low=-math.inf`` to allow negative values.
    above, below
        True excludes the limit itself: the value must be above `low`, or below `high`.
    whole
        True allows only whole numbers. The state of an `OdeModel` cannot be whole.
    ndim
        The dimensions allowed, as a tuple: 0 for a number, 1 for a vector and 2 for a matrix.
        Default: ``(0,)``.
    default
        The number that is used when a run gives none. Without it, a value is required.

    Examples
    --------
    >>> from epiport.modelling import Parameter
    >>> share = Parameter("rho", "share of cases who die", high=1)
    >>> share.rule
    'finite and >= 0 and <= 1'
    >>> share.check(0.02)
    0.02
    """

    name: str
    meaning: str
    _: KW_ONLY
    low: float = 0.0
    high: float = math.inf
    above: bool = False
    below: bool = False
    whole: bool = False
    ndim: tuple[int, ...] = (0,)
    default: float | None = None

    @property
    def rule(self) -> str:
        """The valid range in words."""
        limits = []
        if self.low > -math.inf:
            limits.append(f"{'>' if self.above else '>='} {self.low:g}")
        if self.high < math.inf:
            limits.append(f"{'<' if self.below else '<='} {self.high:g}")
        return " and ".join(["whole" if self.whole else "finite", *limits])

    def check(self, value: object, label: str | None = None) -> Any:
        """Hold a value to the range and the dimensions.

        Parameters
        ----------
        value
            A number, or a list or an array of numbers.
        label
            What an error message calls the value. By default it is `name`.

        Returns
        -------
        float, int or numpy.ndarray
            The value as a float, an int if it must be whole, or an array of floats.

        Raises
        ------
        InputError
            If the value is not valid. The message gives the rule that it breaks.
        """
        number: Any = value
        plain = type(value) is float or (type(value) is int and abs(number) < 2**63)
        if plain and 0 in self.ndim and in_range(self, value):
            return int(number) if self.whole else float(number)
        label = label or self.name
        values = as_numbers(value, label)
        if values.shape == (1,) and 1 not in self.ndim:
            values = values.reshape(())  # R has no scalars, so scripts pass vectors of one
        if values.ndim not in self.ndim:
            got = f"shape {values.shape}" if values.ndim else f"the number {values}"
            raise InputError(f"{label} must be {shape_in_words(self)}, got {got}")
        if values.size == 0:
            raise InputError(f"{label} is empty")
        if not (allowed := in_range(self, values)).all():
            index = tuple(int(i) for i in np.argwhere(~allowed)[0])
            place = str(list(index)) if index else ""
            raise InputError(f"{label}{place} must be {self.rule}, got {values[index]}")
        if values.ndim:
            return values
        return int(values) if self.whole else float(values)


def shape_in_words(p: Parameter) -> str:
    return " or ".join(_SHAPES[ndim] for ndim in p.ndim)


def in_range(p: Parameter, value: Any) -> Any:
    """Whether a number, or each one in an array, obeys the rule of `p`."""
    allowed = abs(value) < math.inf
    allowed &= value > p.low if p.above else value >= p.low
    allowed &= value < p.high if p.below else value <= p.high
    return allowed & (value == np.floor(value)) if p.whole else allowed


def as_numbers(value: object, label: str) -> Array:
    """`value` as a float array. Text, booleans, None and ragged lists are refused by name."""
    if isinstance(value, range):
        return np.arange(value.start, value.stop, value.step, dtype=np.float64)
    try:
        values = np.asarray(value)
        if values.dtype.kind == "O":
            values = np.asarray(values.tolist())
    except ValueError:
        raise InputError(f"{label} has rows of different lengths") from None
    if values.dtype.kind not in "iuf":
        raise InputError(f"{label} must be numeric, got {value!r:.60}")
    return values.astype(np.float64, copy=False)


def check_named(given: object, declared: Sequence[Parameter], argument: str) -> dict[str, Any]:
    """The dict `given`, checked against `declared` and in its order. Unused names are warned of.

    A vector may be given entry by entry, as R's `c` names them: I1, I2, I3 for I.
    """
    if not hasattr(given, "keys"):
        names = ", ".join(p.name for p in declared)
        raise InputError(f"{argument} must be a dict of {names}; got {given!r:.60}")
    values: dict[str, object] = dict(given)  # type: ignore[call-overload]
    if len(values) < len(list(given.keys())):
        raise InputError(f"{argument} repeats a name: {list(given.keys())}")
    known = {p.name for p in declared}
    for p in declared:
        if p.name not in values and min(p.ndim) == 1:
            _gather(values, p, argument)
    unused = [str(name) for name in values if name not in known]
    checked = {}
    for p in declared:
        if p.name not in values and p.default is None:
            hint = suggestion(p.name, unused, "; is {!r} a misspelling?")
            raise InputError(f"{argument} lacks {p.name!r} ({p.meaning}){hint}")
        checked[p.name] = p.check(values.get(p.name, p.default), f"{argument}[{p.name!r}]")
    if unused:
        message = f"{argument} has {', '.join(map(repr, unused))}, which the model does not use"
        warn(message, UnusedParameterWarning)
    return checked


def _gather(values: dict[str, object], vector: Parameter, argument: str) -> None:
    """Replace the numbered entries of `vector` in `values`, if there are any, by one array."""
    numbered = re.compile(re.escape(vector.name) + "[1-9][0-9]*")
    count = sum(bool(numbered.fullmatch(str(name))) for name in values)
    entry = replace(vector, ndim=tuple(ndim - 1 for ndim in vector.ndim))
    entries = []
    for name in (f"{vector.name}{k + 1}" for k in range(count)):
        if name not in values:
            raise InputError(f"{argument} lacks {name!r} ({vector.meaning})")
        entries.append(entry.check(values.pop(name), f"{argument}[{name!r}]"))
    if entries:
        try:
            values[vector.name] = np.stack(np.broadcast_arrays(*entries), axis=-1)
        except ValueError:
            raise InputError(
                f"{argument} has entries of {vector.name!r} of different lengths: "
                f"{[np.size(value) for value in entries]}"
            ) from None


def check_times(time: ArrayLike, argument: str = "time") -> Array:
    """At least two finite, strictly increasing times."""
    times = as_numbers(time, argument)
    if times.ndim != 1 or times.size < 2:
        raise InputError(f"{argument} must be a vector of at least two times, got {time!r:.60}")
    if not np.isfinite(times).all():
        raise InputError(f"{argument} must be finite, got {times[~np.isfinite(times)][0]}")
    if not (rising := times[1:] > times[:-1]).all():
        i = int(np.argmin(rising))
        raise InputError(f"{argument} must increase, but {times[i + 1]:g} follows {times[i]:g}")
    return times


def check_choice(value: object, choices: Collection[str], argument: str) -> None:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{argument} must be one of {listed}; got {value!r:.60}")


def check_flag(value: object, argument: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{argument} must be True or False, got {value!r:.60}")
    return bool(value)


def check_variant(variant: object) -> None:
    check_choice(variant, ("original", "corrected"), "variant")


def suggestion(name: str, names: Collection[str], wording: str = "; did you mean {!r}?") -> str:
    """`wording` about the one of `names` that is spelt most like `name`, or "" if none is."""
    by_case = [other for other in names if other.lower() == name.lower()]
    return "".join(map(wording.format, (by_case or difflib.get_close_matches(name, names))[:1]))
