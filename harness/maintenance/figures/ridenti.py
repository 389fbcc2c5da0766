"""Ridenti's full model on Brazil's microregions and ages. The rates are synthetic."""

from matplotlib.figure import Figure

from epiparity._kit.locations import without_data
from epiparity.ridenti import full_size
from epiport.regional import SEIRRegionsAges


def figures() -> dict[str, Figure]:
    if reason := without_data():
        raise FileNotFoundError(reason)
    solution = SEIRRegionsAges(**{**full_size(), "output": "all"})
    drawn = {
        "ridenti-map": solution.plot_map([90, 110, 130, 160, 190, 220]),
        "ridenti-curves": solution.plot(),
    }
    for figure in drawn.values():
        figure.suptitle("Ridenti: 558 microregions × 17 ages, from São Paulo, with synthetic rates")
    return drawn
