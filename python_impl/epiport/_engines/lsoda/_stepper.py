"""Taking steps, and choosing their size, order and method."""

from cmath import isfinite
from collections.abc import Sequence
from math import copysign, sqrt

import numpy as np

from epiport._engines.lsoda._corrector import EPSILON, Corrector, PairRates
from epiport._engines.lsoda._formulas import ADAMS, BACKWARD
from epiport._engines.options import SolverOptions
from epiport._errors import SolverError

_FAILURES = 10
_STEPS_BETWEEN_SWITCHES = 20
# The additions that multiply a history of each order by Pascal's triangle.
_PASCAL = {q: [i for first in reversed(range(q)) for i in range(first, q)] for q in ADAMS}


def solve_pair(
    rates: PairRates, start: Sequence[float], times: Sequence[float], options: SolverOptions
) -> tuple[tuple[float, float], bool]:
    """(x, y) at the last of `times`, which rise or fall evenly, where (x′, y′) = rates(x, y).

    The flag is False if ten tries at one step all failed; (x, y) is then where that step began.
    """
    if options.hini and times[1] < times[0]:
        raise SolverError("the solver gave up: hini steps forward, but the times run backward")
    maxsteps = options.maxsteps
    try:
        stepper = _Stepper(rates, complex(*start), times[0], times[1], options)
        for time in times[1:]:
            steps = 0
            while (stepper.t - time) * stepper.h < 0:
                if (steps := steps + 1) > maxsteps:
                    raise SolverError(f"the solver gave up after maxsteps = {maxsteps} steps")
                if not stepper.step():
                    return _finite(stepper.history[0]), False
        s = (times[-1] - stepper.t) / stepper.h
    except ArithmeticError as reason:
        raise SolverError(f"the solver gave up: {reason}") from None
    state = 0j
    for term in reversed(stepper.history):
        state = term + s * state
    return _finite(state), True


def _finite(state: complex) -> tuple[float, float]:
    if not isfinite(state):
        raise SolverError("the solution is not finite")
    return state.real, state.imag


def _growth(error: float, power: int, safety: float = 1.2, floor: float = 1.2e-6) -> float:
    """By how much a step may grow if its error goes as this `power` of it."""
    growth: float = 1 / (safety * error ** (1 / power) + floor)
    return growth


class _Stepper(Corrector):
    """`history[j]` is hʲ/j! times the j-th derivative at `t`: Nordsieck's array."""

    def __init__(
        self,
        rates: PairRates,
        state: complex,
        t: float,
        first_output: float,
        options: SolverOptions,
    ) -> None:
        super().__init__(rates)
        self.t = t
        self.rtol, self.atol = (np.full(2, x, float).tolist() for x in (options.rtol, options.atol))
        gap = abs(first_output - t)
        hmax = gap if options.hmax is None else options.hmax
        self.per_hmax = 1 / hmax if hmax else 0.0
        self.formulas = ADAMS
        self.most_growth = 1e4
        self.until_resize, self.until_switch = 2, _STEPS_BETWEEN_SWITCHES
        self.held_by_stability = False
        self.last_correction = 0j
        slope = complex(*rates(state.real, state.imag))
        self._weigh(state)
        h = options.hini or min(self._first_step(state, slope, max(abs(t), abs(first_output))), gap)
        self.h = copysign(h / max(1, h * self.per_hmax), first_output - t)
        self.history = [state, self.h * slope]

    def _weigh(self, state: complex) -> None:
        self.wx = 1 / (self.rtol[0] * abs(state.real) + self.atol[0])
        self.wy = 1 / (self.rtol[1] * abs(state.imag) + self.atol[1])

    def _first_step(self, state: complex, slope: complex, reach: float) -> float:
        tolerance = max(self.rtol) or max(
            atol / abs(count) if count else 0
            for atol, count in zip(self.atol, (state.real, state.imag), strict=True)
        )
        tolerance, speed = min(max(tolerance, 100 * EPSILON), 0.001), self.norm(slope)
        return 1 / sqrt(1 / (tolerance * reach * reach) + tolerance * (speed * speed))

    def step(self) -> bool:
        history = self.history
        self._weigh(history[0])
        diverged = rejected = 0
        while True:
            pascal = _PASCAL[self.order]
            for i in pascal:
                history[i] += history[i + 1]
            size = self.norm(history[0])
            correction = self.correct(self.h, history[0], history[1], 100 * size * EPSILON)
            if correction is not None and (error := self.norm(correction) / self.formula.same) <= 1:
                break
            for i in pascal:
                history[i] -= history[i + 1]
            self.most_growth = 2.0
            if correction is None:
                diverged += 1
                self.stale = True
                self._resize(0.25)
            elif (rejected := rejected + 1) < 3:
                self._adapt(error, correction, rejected)
            elif rejected < _FAILURES:
                self._restart()
            if _FAILURES in (diverged, rejected):
                return False
        if size * EPSILON > 1:
            raise SolverError("the solver gave up: rtol and atol ask for more than floats can hold")
        self.t += self.h
        self.age += 1
        for i, weight in enumerate(self.formula.weights):
            history[i] += weight * correction
        self.until_switch -= 1
        if self.until_switch < 0 and self._switch(error, size):
            return True
        self.until_resize -= 1
        if self.until_resize == 0:
            self._adapt(error, correction, 0)
        self.last_correction = correction
        return True

    def _adapt(self, error: float, correction: complex, rejected: int) -> None:
        """Of this order and its two neighbours, take the one that allows the longest step."""
        q, formula, formulas = self.order, self.formula, self.formulas
        down, same, up = 0.0, _growth(error, q + 1), 0.0
        if q > 1:
            down = _growth(self.norm(self.history[q]) / formula.below, q, 1.3, 1.3e-6)
        if not rejected and q + 1 in formulas:
            change = self.norm(correction - self.last_correction)
            up = _growth(change / formula.above, q + 2, 1.4, 1.4e-6)
        stiffness = max(abs(self.h) * self.lipschitz, 1e-6)
        if not self.stiff:
            down = down and min(down, formulas[q - 1].stable / stiffness)
            same = min(same, formula.stable / stiffness)
            up = up and min(up, formulas[q + 1].stable / stiffness)
            self.recent_lipschitz = 0.0
        if same >= up and same >= down:
            order, growth = q, same
        elif up > same and up > down:
            order, growth = q + 1, up
        else:
            order, growth = q - 1, min(down, 1.0) if rejected else down
        unstable = order <= q and growth * stiffness * 1.00001 >= formulas[order].stable
        if growth < 1.1 and not rejected and not unstable:
            self.until_resize = 3
            return
        if order > q:
            self.history.append(correction * (formula.weights[q] / (q + 1)))
        if order != q:
            self._use(order)
        self._resize(min(growth, 0.2) if rejected > 1 else growth)
        if not rejected:
            self.most_growth = 10.0

    def _switch(self, error: float, size: float) -> bool:
        """Change between the Adams and the stiff formulas if the other allows longer steps."""
        q = self.order
        if q not in BACKWARD:
            return False
        adams, backward = ADAMS[q].error_constant, BACKWARD[q].error_constant
        if self.stiff:
            adams_error = error * (backward / adams)
            growth = self._adams_growth(adams_error, self.jacobian_norm)
            if growth * 5 < 5 * _growth(error, q + 1):
                return False
            if max(0.001, growth) ** (1 / (q + 1)) * adams_error <= 1000 * EPSILON * size:
                return False
        elif error > 100 * size * EPSILON and self.recent_lipschitz:
            growth = _growth(error * (adams / backward), q + 1)
            if growth < 5 * self._adams_growth(error, self.lipschitz):
                return False
        elif self.held_by_stability:
            growth = 2.0
        else:
            return False
        self.stiff = not self.stiff
        self.formulas = BACKWARD if self.stiff else ADAMS
        self.until_switch, self.lipschitz, self.stale = _STEPS_BETWEEN_SWITCHES, 0.0, True
        self._use(q)
        self._resize(growth)
        self.most_growth = 10.0
        return True

    def _adams_growth(self, error: float, lipschitz: float) -> float:
        growth, stiffness = _growth(error, self.order + 1), lipschitz * abs(self.h)
        if stiffness * growth > 1e-5:
            return min(growth, ADAMS[self.order].stable / stiffness)
        return growth

    def _restart(self) -> None:
        """After three rejections the history is not trusted: begin again at order 1."""
        self.h *= 0.1
        state = self.history[0]
        self.history[1] = self.h * complex(*self.rates(state.real, state.imag))
        self.stale, self.until_resize = True, 5
        self._use(1)

    def _use(self, order: int) -> None:
        formula = self.formulas[order]
        self.drift = self.drift * formula.weights[0] / self.formula.weights[0]
        self.formula, self.order = formula, order
        del self.history[order + 1 :]

    def _resize(self, growth: float) -> None:
        growth = min(growth, self.most_growth)
        growth /= max(1.0, abs(self.h) * self.per_hmax * growth)
        if not self.stiff:
            stiffness = max(abs(self.h) * self.lipschitz, 1e-6)
            self.held_by_stability = growth * stiffness * 1.00001 >= self.formula.stable
            if self.held_by_stability:
                growth = self.formula.stable / stiffness
        power = 1.0
        for j in range(1, self.order + 1):
            power *= growth
            self.history[j] *= power
        self.h *= growth
        self.drift *= growth
        self.until_resize = self.order + 1
