"""Solving from one event or root to the next."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from epiport._engines.interruptions._layout import StateLayout
from epiport._engines.interruptions._plan import check_plan
from epiport._engines.roots import Root, RootWatch
from epiport._engines.stepping import Leg
from epiport._errors import KnownFaultWarning, SolverError, UnusedParameterWarning, warn
from epiport._parameters import Array
from epiport._text.wording import plural

# (start, times, leg) -> the state at each time, as far as a root
Advance = Callable[[Array, Array, Leg], Array]

_MOST_ROOTS = 1000  # between two output times


def _rounding(t: Any) -> Any:
    """Times this close are one instant, as 3 × 0.1 and 0.3 are. No solver can step between them."""
    return 8 * np.spacing(abs(t))


class Interruptions:
    """The events and roots of one run, which a piecewise model solves in several stretches.

    A model's course needs a row for each time that it asks for, and no others. So `solve` puts
    aside the rows at events and roots, and `complete` brings them into the finished table.
    """

    def __init__(
        self, events: object, rootfunc: object, layout: StateLayout, pars: Mapping[str, Any]
    ) -> None:
        self._plan, self._layout = check_plan(events, rootfunc, layout, pars), layout
        self._event_times = sorted(self._plan.timed)
        self._before_event: dict[float, Array] = {}
        self._roots: list[Root] = []
        self._end: Root | None = None

    def as_in_desolve(self, times: Array) -> Array:
        """Keep deSolve's faults. Gives the output times that it would take for these."""
        times = self._plan.as_in_desolve(times)
        self._event_times = sorted(self._plan.timed)
        return times

    def solve(self, advance: Advance, start: Array, times: Array) -> Array:
        """The state at each of `times`, before any event then. After the run's end it is frozen."""
        first, last = times[[0, -1]].tolist()
        if self._plan.rootfunc:
            self._plan.check_terminal(len(self._plan.rootfunc(first, start)))
        # An event at the last time belongs to the stretch that starts there.
        i, j = (bisect_left(self._event_times, t - _rounding(t)) for t in (first, last))
        rows, t, state = [start], first, start
        for event in self._event_times[i:j]:
            state = self._reach(event, advance, t, state, times, rows)
            if self._end:
                break
            t, self._before_event[event] = max(t, event), state
            for act in self._plan.timed[event]:
                state = act(state)
        state = self._reach(last, advance, t, state, times, rows)
        return np.array(rows + [state] * (len(times) - len(rows)))

    def _reach(
        self, end: float, advance: Advance, t: float, state: Array, times: Array, rows: list[Array]
    ) -> Array:
        """The state at `end`, past any roots. The states at `times` on the way go into `rows`."""
        roots_in_gap = 0
        while not self._end:
            rows += [state] * (int(times.searchsorted(t + _rounding(t), "right")) - len(rows))
            if end - t <= _rounding(t):
                return state
            inside = times[len(rows) : times.searchsorted(end - _rounding(end))]
            latest = self._roots[-1] if self._roots else None
            watch = RootWatch(self._plan.rootfunc, latest) if self._plan.rootfunc else None
            leg = Leg(times, bool(self._event_times or self._plan.at_root), watch)
            states = advance(state, np.concatenate([[t], inside, [end]]), leg)
            rows += list(states[1 : 1 + len(inside)])
            root = watch.root if watch else None
            t, state = (root.time, root.state) if root else (end, states[-1])
            rows += [state] * (int(times.searchsorted(t + _rounding(t), "right")) - len(rows))
            if root:
                state = self._after_root(root)
                roots_in_gap = roots_in_gap + 1 if len(states) == 1 else 1
                if roots_in_gap > _MOST_ROOTS:
                    raise SolverError(
                        f"rootfunc has over {_MOST_ROOTS} roots between two output times, by time "
                        f"{t:g}: events['func'] may not move the state away from the root"
                    )
        return state

    def _after_root(self, root: Root) -> Array:
        self._roots.append(root)
        terminal = np.isin(np.flatnonzero(root.which) + 1, self._plan.terminal).any()
        if self._plan.at_root and not terminal:
            return self._plan.at_root(root.time, root.state)
        self._end = root
        return root.state

    def complete(self, times: Array, states: Array) -> tuple[Array, Array]:
        """The table with a row for each event, and ending at the root that ended the run."""
        added = self._before_event
        if self._end:
            end = self._end.time
            kept = times < end - _rounding(end)
            kept[0] = True
            times, states = np.append(times[kept], end), np.vstack([states[kept], self._end.state])
        new = sorted(t for t in added if abs(times - t).min() > _rounding(t))
        if not new:
            return times, states
        at = times.searchsorted(new)
        return np.insert(times, at, new), np.insert(states, at, [added[t] for t in new], axis=0)

    def roots(self) -> pd.DataFrame | None:
        if not self._plan.rootfunc:
            return None
        found = [(k + 1, root) for root in self._roots for k in np.flatnonzero(root.which)]
        return pd.DataFrame(
            [[root.time, *root.state] for _, root in found],
            pd.Index([k for k, _ in found], dtype=int, name="root"),
            ["time", *self._layout.columns],
            dtype=float,
        )

    def warn_of_unused(self, times: Array) -> None:
        """Warn of events that did not happen, other than at the last time or after a root."""
        first, last = times[[0, -1]].tolist()
        end = self._end.time if self._end else last
        unused = [t for t in self._event_times if t not in self._before_event]
        if outside := [t for t in unused if t < first or t > last + _rounding(last)]:
            message = f"events at {_listed(outside)} are outside the run, {first:g} to {last:g}"
            warn(f"{message}, and have no effect", UnusedParameterWarning)
        if skipped := [t for t in unused if first <= t < end - _rounding(end)]:
            message = (
                f"events at {_listed(skipped)} have no effect: they fall between the stretches"
            )
            warn(f"{message} that the model solves; try variant='corrected'", KnownFaultWarning)


def _listed(times: list[float]) -> str:
    more = f" and {len(times) - 5} more" if len(times) > 5 else ""
    return f"{plural('time', len(times))} {', '.join(f'{t:g}' for t in times[:5])}{more}"
