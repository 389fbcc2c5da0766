"""The Adams and backward differentiation formulas of each order, in Nordsieck form."""

from dataclasses import dataclass

from numpy.polynomial.polynomial import polymul

# The largest step × Lipschitz constant at which the Adams formula of each order is stable.
_STABLE = (0.5, 0.575, 0.55, 0.45, 0.35, 0.25, 0.2, 0.15, 0.1, 0.075, 0.05, 0.025)


@dataclass(slots=True)
class StepFormula:
    """`weights` spread a correction over the history; `below`, `same` and `above` divide the
    error estimates at one order less, this order and one more."""

    weights: list[float]
    below: float
    same: float
    above: float
    stable: float = float("inf")

    @property
    def error_constant(self) -> float:
        return self.same * self.weights[-1]


def _adams() -> dict[int, StepFormula]:
    formulas = {1: StepFormula([1.0, 1.0], 0.0, 2.0, 0.0, _STABLE[0])}
    p, scale, below = [1.0], 1.0, 1.0
    for q in range(2, len(_STABLE) + 1):
        p = polymul(p, [q - 1, 1]).tolist()
        area = moment = 0.0  # of p(x) and −x p(x), from −1 to 0
        for i, c in enumerate(p):
            area += (-1) ** i * c / (i + 1)
            moment += (-1) ** i * c / (i + 2)
        weights = [area * scale, 1.0, *(scale * p[i] / (i + 1) for i in range(1, q))]
        scale /= q
        same = formulas[q - 1].above = 1 / (scale * moment)
        formulas[q] = StepFormula(weights, below, same, 0.0, _STABLE[q - 1])
        below = same * scale / (q + 1)
    return formulas


def _backward() -> dict[int, StepFormula]:
    formulas = {}
    p, below = [1.0], 1.0
    for q in range(1, 6):
        p = polymul(p, [q, 1]).tolist()
        weights = [c / p[1] for c in p]
        formulas[q] = StepFormula(weights, below, (q + 1) / weights[0], (q + 2) / weights[0])
        below /= q
    return formulas


ADAMS = _adams()
BACKWARD = _backward()
