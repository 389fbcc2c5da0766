"""Bezerra et al., Figures 1 to 24: each of the six places, by each method."""

import unicodedata

from matplotlib.figure import Figure

from epiparity.bezerra.agreement.fits import quiet_fit
from epiparity.bezerra.inputs import counts
from epiport import sirm


def figures() -> dict[str, Figure]:
    """The figures by file stem. They need the real data."""
    drawn = {}
    for place in sirm.PRESETS:
        plain = unicodedata.normalize("NFKD", place).encode("ascii", "ignore").decode()
        for method in ("published", "calibrated"):
            fit = quiet_fit(counts(place), preset=place, method=method)
            stem = f"bezerra-{plain.lower().replace(' ', '-')}-{method}"
            drawn[stem] = fit.plot(title=f"{place}: SIRM model, {method} method")
    return drawn
