"""Each generator alone, and several in turn on one stream."""

import math
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import BothSides, Call
from epiparity._kit.strategies import SEEDS
from epiparity._kit.tolerances import EXACT
from epiparity.streams import inputs
from epiport import RRandom
from rparity import Check, RFunction, Tolerance

_LAST_BITS = Tolerance(
    rtol=1e-14,
    atol=1e-13,
    reason="equal to the bit on x86-64; a processor that fuses multiply and add rounds otherwise",
)


def _generator(kind: str) -> BothSides:
    def port(seed: int, **arguments: Any) -> Any:
        return getattr(RRandom(seed), kind)(**arguments)

    return BothSides(port, RFunction(f"stats::{kind}", seeded=True))


def _as_lambda(call: Call) -> Call:
    return {"lambda" if name == "lam" else name: value for name, value in call.items()}


def _continuous(kind: str, arguments: dict[str, st.SearchStrategy[Any]]) -> Check:
    calls = st.fixed_dictionaries({"seed": SEEDS, "n": inputs.SIZES}, optional=arguments)
    edges = [{"seed": seed, "n": 5} for seed in inputs.EDGE_SEEDS]
    return _generator(kind).agree(f"streams/{kind}", calls, _LAST_BITS, *edges)


def _poisson(name: str, means: st.SearchStrategy[Any]) -> Check:
    calls = st.fixed_dictionaries({"seed": SEEDS, "n": inputs.SIZES, "lam": means})
    return _generator("rpois").agree(f"streams/rpois/{name}", calls, EXACT, to_reference=_as_lambda)


def _draw_in_turn(seed: int, requests: list[dict[str, Any]]) -> pd.DataFrame:
    stream = RRandom(seed)
    draws = [getattr(stream, r["kind"])(r["n"], *r["arguments"]) for r in requests]
    rows = [(float(x[-1]), math.fsum(np.abs(x))) for x in draws]
    return pd.DataFrame(rows, columns=["last", "size"])


# It only calls R's own generators, so it counts as the original.
_IN_TURN = RFunction(
    "draw_in_turn", source=R_SCRIPTS / "epidynamics_random.R", origin="original", seeded=True
)

checks = [
    _continuous("runif", inputs.UNIFORM),
    _continuous("rnorm", inputs.NORMAL),
    _poisson("small-means", inputs.SMALL_MEANS),
    _poisson("large-means", inputs.LARGE_MEANS),
    _poisson("changing-means", inputs.CHANGING_MEANS),
    BothSides(_draw_in_turn, _IN_TURN).agree(
        "streams/mixed",
        st.fixed_dictionaries({"seed": SEEDS, "requests": inputs.REQUESTS}),
        _LAST_BITS,
        {"seed": -7, "requests": inputs.NEAR_TEN},
    ),
]
