"""The slow checks: R's own calibration of generated counts, and all six places in R."""

from epiparity.bezerra import _inputs
from epiparity.bezerra._agreement import from_scratch
from epiparity.bezerra._places import EVERY_PLACE, against_r

deep_checks = [
    from_scratch(
        "bezerra/deep/calibrated/agrees",
        inputs=_inputs.with_options(_inputs.bulletins(longest=30, gaps=True), nu=_inputs.vital),
    ),
    against_r("bezerra/deep/places/published", "published", EVERY_PLACE),
    against_r("bezerra/deep/places/calibrated", "calibrated", EVERY_PLACE),
]
