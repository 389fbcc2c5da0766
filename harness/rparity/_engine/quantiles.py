"""How large each output's errors were, over all the examples of a run."""

from collections import defaultdict

import numpy as np

from rparity._compare.outputs import Output

_QUANTILES = {"50%": 0.5, "90%": 0.9, "99%": 0.99, "max": 1.0}
_MOST_LABELS = 12


class ErrorQuantiles:
    def __init__(self) -> None:
        self._errors: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def add(self, outputs: list[Output]) -> None:
        """Those of one example, of which each name's largest error counts."""
        worst: dict[str, tuple[float, float]] = {}
        for output in (y for x in outputs if x.is_number and x.is_paired for y in _named(x)):
            if errors := _errors(output):
                worst[output.name] = tuple(np.maximum(errors, worst.get(output.name, errors)))
        for name, errors in worst.items():
            self._errors[name].append(errors)

    def by_output(self) -> dict[str, dict[str, dict[str, float]]]:
        return {
            name: {
                scale: {
                    label: float(np.quantile(values, share, method="inverted_cdf"))
                    for label, share in _QUANTILES.items()
                }
                for scale, values in zip(("absolute", "relative"), np.array(errors).T, strict=True)
            }
            for name, errors in self._errors.items()
        }


def _named(output: Output) -> list[Output]:
    """Each element of a short vector with names, since it can have a tolerance of its own."""
    count = len(output.labels or ())
    return [output.element(i) for i in range(count)] if 1 < count <= _MOST_LABELS else [output]


def _errors(output: Output) -> tuple[float, float] | None:
    """A value that is missing or infinite on one side is left out: no tolerance would cover it."""
    finite = np.isfinite(output.error) & np.isfinite(output.reference)
    if not finite.any():
        return None
    error, size = output.error[finite], np.abs(output.reference[finite])
    with np.errstate(all="ignore"):
        relative = np.where(error == 0, 0, error / size)
    return float(error.max()), float(relative.max())
