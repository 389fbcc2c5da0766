"""Finding where a function of the state reaches zero, within a solver's last step."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epiport._errors import InputError, SolverError
from epiport._parameters import Array

_SOON = 1e-3  # of a step


class Root(NamedTuple):
    time: float
    state: Array
    which: NDArray[np.bool_]  # the function's values that reached zero


class RootWatch:
    """Follows the signs of ``function(t, y)`` along a solution, and keeps the first `root`.

    A value that starts at zero has no root there, and takes the sign that it has soon after.
    The same goes for one that is still at the root `after`, which the solution starts from.
    """

    def __init__(self, function: Callable[[float, Array], Array], after: Root | None) -> None:
        self._function, self._after = function, after
        self.root: Root | None = None

    def begin(self, t: float, state: Array) -> None:
        values = self._function(t, state)
        self._time, self._signs, self.root = t, np.sign(values), None
        if self._after and self._after.time == t:
            at_root = abs(values) <= abs(self._function(t, self._after.state))
            self._signs[self._after.which & at_root] = 0

    def finds_root(self, t: float, state_at: Callable[[float], Array]) -> bool:
        """Whether there is a root after the time last looked at, and not after `t`."""
        before = self._time
        if not self._signs.all():
            before += _SOON * (t - before)
            soon = self._signs_at(before, state_at(before))
            self._signs = np.where(self._signs, self._signs, soon)
            before = before if (soon == self._signs).all() else self._time

        def changed(signs: Array) -> NDArray[np.bool_]:
            left: NDArray[np.bool_] = (self._signs != 0) & (signs != self._signs)
            return left

        signs = self._signs_at(t, state_at(t))
        if not changed(signs).any():
            self._time, self._signs = t, signs
            return False
        # Halving ends on the far side of the root, so a run that goes on does not meet it again.
        while before < (middle := before + (t - before) / 2) < t:
            if changed(self._signs_at(middle, state_at(middle))).any():
                t = middle
            else:
                before = middle
        self.root = Root(t, state_at(t), changed(self._signs_at(t, state_at(t))))
        return True

    def _signs_at(self, t: float, state: Array) -> Array:
        if not np.isfinite(state).all():
            raise SolverError(f"the solution is not finite at time {t:g}")
        values = self._function(t, state)
        if len(values) != len(self._signs):
            raise InputError(
                f"rootfunc must always return as many values as at the start, {len(self._signs)}; "
                f"got {len(values)} at time {t:g}"
            )
        signs: Array = np.sign(values)
        return signs
