"""One small problem, with options chosen so that each of them changes the steps taken."""

from itertools import accumulate

from hypothesis import strategies as st

from epiparity._kit.ode_events import Row, event_table
from epiparity._kit.sides import Call
from epiparity._kit.strategies import OTHER_SOLVERS, Calls, powers_of_ten, with_drawn

_INIT = {"S": 0.9, "I": 0.01}
_PROBLEMS = st.fixed_dictionaries(
    {
        "pars": st.fixed_dictionaries({"beta": st.floats(0.3, 1), "gamma": st.floats(0.1, 0.3)}),
        "init": st.just(_INIT),
        "time": st.lists(st.floats(0.5, 1.5), min_size=2, max_size=5).map(accumulate).map(list),
    }
)
_ATOL = powers_of_ten(-9, -4)
_LSODA = st.fixed_dictionaries(
    {},
    optional={
        "rtol": powers_of_ten(-9, -4),
        "atol": _ATOL | st.lists(_ATOL, min_size=2, max_size=2),
        "hini": powers_of_ten(-4, -2),
        "hmax": st.floats(0.05, 1) | st.sampled_from([0.0, float("inf")]),
    },
)
_FIXED_STEPS = st.fixed_dictionaries(
    {"method": st.sampled_from(["euler", "rk4"])},
    optional={"hini": st.floats(0.05, 0.25) | st.just(0.0), "hmax": st.floats(0.3, 0.5)},
)


def _with_options(options: Calls) -> Calls:
    return st.builds(lambda problem, chosen: problem | chosen, _PROBLEMS, options)


LSODA = _with_options(_LSODA)
FIXED_STEPS = _with_options(_FIXED_STEPS)
OVER_DEFAULTS = with_drawn(LSODA, defaults=_LSODA)

_PROBLEM: Call = {"pars": {"beta": 0.8, "gamma": 0.2}, "init": _INIT, "time": [1, 2, 4]}
# With so little going on the steps grow, until hmax holds them: by default, the longest gap.
_QUIET = _PROBLEM | {"pars": {"beta": 0.0, "gamma": 0.01}, "time": [100, 101, 103, 105, 107]}
LSODA_EDGES = [
    _PROBLEM | {"maxsteps": 3},
    *(_QUIET | x for x in ({}, {"hmax": None}, {"hmax": 0}, {"hmax": float("inf")})),
]
BOTH_STEP_SIZES = [
    _PROBLEM | {"method": x, "hini": hini, "hmax": 0.4}
    for x in ("euler", "rk4")
    for hini in (0.1, 0.0)
]
BOTH_TOLERANCES = _PROBLEM | {"defaults": {"rtol": 1e-10, "atol": 1e-9}, "rtol": 1e-4}


def _with_table(call: Call, *rows: Row) -> Call:
    return call | event_table(rows)


@st.composite
def _with_events(draw: st.DrawFn, calls: Calls, anywhere: bool) -> Call:
    """Events, often several at a time: on the output times, or also between and outside them."""
    call = draw(calls)
    first, last = call["time"][0], call["time"][-1]
    when = st.sampled_from(call["time"])
    if anywhere:
        when |= st.integers(-50, 1050).map(lambda k: first + (last - first) * (k + 0.37) / 1000)
    times = draw(st.lists(when, min_size=1, max_size=3))
    if draw(st.integers(0, 2)) == 2:
        # A repeat beside an event off the output times meets solver/fault/repeated-rows.
        listed = times if {*times} <= {*call["time"]} else list(dict.fromkeys(times))
        return call | {"events": {"time": listed}, "move": draw(_MOVES)}
    states = draw(st.sampled_from([("S", "I"), (1, 2)]))
    methods = draw(st.sampled_from([("replace", "add", "multiply"), ("rep", "mult"), (1, 2, 3)]))
    row = st.tuples(
        st.sampled_from(states),
        st.sampled_from(times),
        st.floats(0.05, 1),
        st.sampled_from(methods),
    )
    return _with_table(call, *draw(st.lists(row, min_size=1, max_size=5)))


@st.composite
def _with_roots(draw: st.DrawFn, calls: Calls) -> Call:
    """Levels that I may rise to and S may fall to, which end the run or set off an event."""
    levels = {"I": draw(st.floats(0.0101, 0.025)), "S": draw(st.floats(0.86, 0.899))}
    names = draw(st.sampled_from([["I"], ["S"], ["I", "S"], ["S", "I"]]))
    call: Call = draw(calls) | {"levels": {name: levels[name] for name in names}}
    if "events" in call or draw(st.booleans()):
        return call
    terminal = {"terminalroot": len(names)} if draw(st.booleans()) else {}
    tightly = {"rtol": 1e-9, "atol": 1e-11}
    if draw(st.integers(0, 3)) == 3:  # with no function
        return call | tightly | {"events": {"root": True, **terminal}}
    timed = draw(st.sampled_from([{}, {"time": call["time"][1]}]))
    # If an event left I at its level and turned it back, deSolve might count that root twice.
    move = draw(_MOVES) | ({"state": "I"} if "I" in names else {})
    return call | tightly | {"events": {"root": True, **terminal, **timed}, "move": move}


def _on_even_times(call: Call) -> Call:
    """deSolve cuts short a step of lsoda that would pass both an output time and an event, and the
    port does not. No step can do so if the events are on even times and hmax is at most the gap."""
    even = call | {"time": [call["time"][0] + k for k in range(len(call["time"]))]}
    return even if 0 < call.get("hmax", 1) <= 1 else even | {"hmax": None}


_MOVES = st.fixed_dictionaries({"state": st.sampled_from("SI"), "share": st.floats(0.1, 0.5)})
_LSODA_EVENTS = _with_events(LSODA.map(_on_even_times), anywhere=False)
EVENTS = _LSODA_EVENTS | _with_events(FIXED_STEPS, anywhere=True)
ROOTS = _with_roots(LSODA | _LSODA_EVENTS)
# With I at 2, these steps are too long for rk4.
OVERFLOW = _with_table(
    _PROBLEM | {"method": "rk4", "time": [1, 3, 5, 7, 9]}, ("I", 1, 2, "replace")
)
_VACCINATION = {"state": "S", "share": 0.3}
EVENT_EDGES = [
    OVERFLOW,
    _with_table(_PROBLEM, ("S", 1, 0.5, "multiply"), ("I", 4, 1, "add")),
    _with_table(_PROBLEM, ("S", 2, -0.3, "add"), ("S", 2, 0.5, "multiply")),
    _with_table(_PROBLEM | {"time": [0.1 * k for k in range(6)]}, ("I", 0.3, 0.1, "add")),
    _with_table(_QUIET, ("I", 101, 0.5, "replace")),
    *(
        _PROBLEM | {"time": [1, 2, 3, 4], "events": {"time": listed}, "move": _VACCINATION}
        for listed in ([2, 2, 3], [2, 5], [0, 2])
    ),
]
ROOT_EDGES = [
    _PROBLEM | {"levels": {"I": 0.01}},  # a root at the start does not count
    _with_table(_PROBLEM | {"levels": {"S": 0.7}}, ("S", 2, 0.5, "multiply")),  # nor does a jump
    _PROBLEM | {"levels": {"I": 0.02}, "events": {"root": True}, "move": _VACCINATION},
    _PROBLEM | {"levels": {"S": 0.1, "I": 0.02}, "method": "lsodar"},
    _PROBLEM | {"levels": {"I": 0.02}, "events": {"root": True, "time": 2}, "move": _VACCINATION},
    _PROBLEM | {"levels": {"I": 0.02, "S": 0.87}, "events": {"root": True, "terminalroot": 2}},
]


def _asking(*methods: str) -> Calls:
    return _with_options(
        st.builds(
            lambda method, rtol, more: {"method": method, "rtol": rtol, "atol": rtol / 100} | more,
            st.sampled_from(methods),
            powers_of_ten(-9, -5),
            st.fixed_dictionaries(
                {}, optional={"hini": powers_of_ten(-4, -2), "hmax": st.floats(0.05, 1)}
            ),
        )
    )


# I rises steadily to these levels, far from any output time. Where a curve only grazes a level, no
# tolerance fixes the root; nor, where a root is at an output time, the number of rows.
_STEEP = st.fixed_dictionaries(
    {
        "pars": st.fixed_dictionaries({"beta": st.floats(0.8, 1), "gamma": st.floats(0, 0.1)}),
        "levels": st.fixed_dictionaries({"I": st.floats(0.011, 0.05)}),
        "time": st.just([1, 1.05, 6]),
    }
)
OTHER_METHODS = _asking(*OTHER_SOLVERS)
OTHERS_INTERRUPTED = _with_events(_asking("lsoda", *OTHER_SOLVERS), anywhere=True) | st.builds(
    lambda call, steep: call | steep, OTHER_METHODS, _STEEP
)
EACH_METHOD = [_PROBLEM | {"method": method} for method in OTHER_SOLVERS]
EACH_INTERRUPTED = [
    _with_table(call | {"levels": {"I": 0.02}, "atol": 1e-9}, ("S", 1.5, 0.9, "multiply"))
    for call in EACH_METHOD
]

REPEATED_ROWS = _with_table(_PROBLEM, ("S", 3, 0.5, "multiply"), ("I", 3, 0.5, "multiply"))
BEFORE_ZERO = _with_table(_PROBLEM | {"time": [-3, -2, 0]}, ("S", -1, 0.5, "multiply"))
TIED_EVENTS = _PROBLEM | event_table([("S", 2, -0.1, "add")] * 3, ties="notordered")
RADAU_ROOT = _PROBLEM | {"method": "radau", "levels": {"I": 0.04}}
RADAU_EVENT = _with_table(_QUIET | {"method": "radau"}, ("S", 104.9, 0.5, "multiply"))
