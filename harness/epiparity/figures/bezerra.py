"""Bezerra et al., Figures 1 to 24: four panels for each of the six places, by each method."""

from matplotlib.figure import Figure

from epiparity.bezerra._places import counts
from epiparity.bezerra._sides import quiet_fit
from epiport import sirm
from epiport._reading.spelling import fold


def figures() -> dict[str, Figure]:
    """The figures by file stem. They need the real data."""
    drawn = {}
    for place in sirm.PRESETS:
        for method in ("published", "calibrated"):
            fit = quiet_fit(counts(place), preset=place, method=method)
            stem = f"bezerra-{fold(place).replace(' ', '-')}-{method}"
            drawn[stem] = fit.plot(title=f"{place}: SIRM model, {method} method")
    return drawn
