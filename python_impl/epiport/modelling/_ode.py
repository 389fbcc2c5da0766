"""The engine for a model that is one system of ordinary differential equations."""

from collections.abc import Callable, Collection, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, TypeAlias, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epiport._engines.interruptions import Interruptions, StateLayout
from epiport._engines.options import FIXED_STEPS, INTERRUPTIONS, SolverOptions
from epiport._engines.system import Equations, MemberSystem, System, Values, check_members
from epiport._errors import InputError, SolverError, warn
from epiport._parameters import Array, Parameter, Variant, check_named, check_times, check_variant
from epiport.modelling._ensemble import Ensemble
from epiport.modelling._fit._assembly import fitted
from epiport.modelling._fit._result import ModelFit
from epiport.modelling._help import Particulars
from epiport.modelling._mistakes import arguments_of, check_arguments, check_ode_states
from epiport.modelling._model import Model, Solution

# (system, schedule, variant, solver options) -> (output times, the state at each)
Course: TypeAlias = Callable[[System, Any, Variant, Values], tuple[Array, Array]]

# atol is so small because an infection can come back from a trough of any depth.
ENSEMBLE_RTOL, ENSEMBLE_ATOL = 1e-7, 1e-100
_RTOL = Parameter("rtol", "relative error allowed in a step", low=1e-12, high=1e-2)
_ATOL = Parameter("atol", "absolute error allowed in a step", above=True)
_MOST_VALUES = 1e9  # 8 GB of an ensemble's output
_MOST_SHARES = 1.01
_MOST_NEGATIVE = 0.01  # of the table's largest value


def _one_stretch(
    system: System, times: Array, variant: Variant, options: Values
) -> tuple[Array, Array]:
    return times, system.solve(system.start, times, options)


@dataclass(kw_only=True, eq=False, repr=False)
class OdeModel(Model):
    """Declare a model that is a system of ordinary differential equations.

    The model is then called as ``model(pars, init, time)`` and returns a `Solution`.
    ``help(model)`` explains that call. A mistake in the declaration raises `InputError`.

    Parameters
    ----------
    name
        The model's name, for messages and plots.
    states
        A tuple with a `Parameter` for each state. A state with ``ndim=(1,)`` is a vector, with a
        value for each group. If no state may be negative and a run takes one far below zero, the
        run raises `SolverError`.
    parameters
        A tuple with a `Parameter` for each parameter.
    equations
        A function that takes the time, the states in their declared order and then the parameters
        by name, and returns a tuple with each state's derivative. An ensemble is quickest if the
        function also works on arrays that have the members along their last axis.
    summary, source, example, time_unit, outputs, variants
        What describes the model; see `Model`. All are optional.
    corrected
        Where the source is wrong, a second function like `equations`, which
        ``variant="corrected"`` selects.
    default_variant
        The variant that a run takes unless it is told: ``"original"`` or ``"corrected"``.
    solver
        Defaults for the solver options of a single run, such as ``{"atol": 1e-12}``.
    prepare
        A function ``prepare(pars, init)`` that checks any rules which relate several values, and
        returns the ``pars, init`` that the equations take. In an ensemble it receives arrays.
    report
        A function ``report(pars, columns)`` that receives the solved columns as a dict, and
        returns the dict of columns for the table. In an ensemble it receives arrays.
    course
        How epiport's own piecewise models solve one stretch of time after another. By default the
        whole run is one stretch.

    Examples
    --------
    >>> from epiport.modelling import OdeModel, Parameter
    >>> Recovery = OdeModel(
    ...     name="Recovery",
    ...     states=(Parameter("I", "infectious persons"),),
    ...     parameters=(Parameter("gamma", "recovery rate, per day"),),
    ...     equations=lambda t, I, gamma: (-gamma * I,),
    ... )
    >>> run = Recovery({"gamma": 0.1}, {"I": 100}, time=[0, 10, 20])
    >>> run.results["I"].round(1).tolist()
    [100.0, 36.8, 13.5]
    """

    equations: Equations
    corrected: Equations | None = None
    default_variant: Variant = "original"
    solver: Mapping[str, Any] = field(default_factory=dict)
    prepare: Callable[[Values, Values], tuple[Values, Values]] | None = None
    course: Course = field(default_factory=lambda: _one_stretch)
    report: Callable[[Values, Values], Values] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_variant(self.default_variant)
        check_ode_states(self.name, self.states)
        self._arguments = {
            variant: arguments_of(self.name, self._equations(variant))
            for variant in get_args(Variant)
        }
        if self.prepare:  # it may change the names, so they are checked in each run
            return
        declared = [p.name for p in self.parameters]
        for variant in self._arguments:
            self._check_arguments(variant, [state.name for state in self.states], declared)
        unused = [x for x in declared if not any(x in names for names in self._arguments.values())]
        if unused and self.course is _one_stretch and not self.report:
            raise InputError(f"{self.name} declares {unused[0]!r}, which its equations do not take")

    def __call__(
        self,
        pars: Mapping[str, Any],
        init: Mapping[str, Any],
        time: ArrayLike,
        *,
        variant: Variant | None = None,
        **solver: Any,
    ) -> Solution:
        """Solve the equations from `init` at the first of `time`.

        Returns
        -------
        Solution
            Its `results` is a DataFrame with the column `time` and a column for each state. The
            columns of a vector are numbered from 1: I1, I2 and so on. Its `plot()` draws them.
        """
        return self._run(pars, init, check_times(time), variant, solver)

    def ensemble(
        self,
        pars: Mapping[str, Any],
        init: Mapping[str, Any],
        time: ArrayLike,
        *,
        variant: Variant | None = None,
        rtol: float = ENSEMBLE_RTOL,
        atol: float = ENSEMBLE_ATOL,
        events: object = None,
        **unknown: object,
    ) -> Ensemble:
        """Solve the equations for many sets of values in one call.

        Each set of values is called a member. An ensemble aims at the true solution, so it is more
        accurate than a single run at deSolve's default tolerances.

        Parameters
        ----------
        pars
            The parameters, as for a single run. To vary one, give a value for each member along a
            new first axis: a vector in place of a number, or a matrix in place of a vector. Whole
            numbers, such as a count of groups, cannot vary.
        init
            The states at the start, which may vary in the same way.
        time
            The times to report, in increasing order. All members start at the first.
        variant
            ``"original"`` follows the source, with its known faults, and ``"corrected"`` mends
            them.
        rtol
            The relative error allowed in a step, for each member; from 1e-12 to 1e-2.
        atol
            The size below which a state is no longer followed. An infection that falls below it and
            comes back is not timed correctly.
        events
            A table of events, as for a single run, which acts on every member.
        **unknown
            Any other option of a single run is refused with an `InputError`.

        Returns
        -------
        Ensemble
            ``runs["I"]`` has a row for each member and a column for each time. `quantiles()` and
            `plot()` summarise the members.
        """
        times = check_times(time)
        return self._run_members(pars, init, times, variant, rtol, atol, events, unknown)

    def fit(
        self,
        data: pd.DataFrame | Mapping[str, Any],
        observe: Mapping[str, str] | None = None,
        *,
        estimate: Mapping[str, Any],
        incidence: Mapping[str, str] | None = None,
        pars: Mapping[str, Any] | None = None,
        init: Mapping[str, Any] | None = None,
        scale: float | Mapping[str, float] = 1,
        family: str = "poisson",
        variant: Variant | None = None,
        **solver: Any,
    ) -> ModelFit:
        """Estimate parameters and starting states from data, by maximum likelihood.

        Parameters
        ----------
        data
            A DataFrame or a dict of columns, of at most 10,000 rows. It has a column `time`, or
            dates as its index or in a column `date`. Time is then counted from the first date, in
            days unless the model's `time_unit` is hours, weeks, months or years. NaN is a gap.
        observe
            What each column counts at the time of its row, such as ``{"in_bed": "I"}``. This may be
            arithmetic on the states, the parameters and `time`, as in ``"0.3 * (E + I)"``. The name
            of a vector stands for its sum.
        estimate
            A first guess for each parameter or starting state to estimate, at most 20 numbers in
            all. It may name one entry of a vector, such as ``I2``, and it may name `scale`.
        incidence
            For each column that counts what happened since the row before, the rate at which that
            happens: ``{"cases": "beta * S * I"}``. The bare name of a state that only rises, or
            only falls, stands for its change.
        pars
            The parameters that are not estimated.
        init
            The states at the first row, which may have no count. They stay as given when another
            is estimated.
        scale
            What the model's values are multiplied by: the population, if the states are shares. A
            dict gives each column its own.
        family
            The distribution of an observation about the model: ``"poisson"``, ``"negbin"``
            (negative binomial, for counts that vary more) or ``"normal"``. For the last two, the
            spread of each column is estimated too.
        variant, **solver
            As for a single run, but with far smaller default tolerances.

        Returns
        -------
        ModelFit
            Its `estimates` have 95% intervals, and it has `summary`, `plot` and `predict`.

        Examples
        --------
        >>> from epiport.epidynamics import SIR
        >>> data = {"time": [0, 2, 4, 6, 8, 10], "ill": [None, 7, 40, 190, 290, 215]}
        >>> start = {"S": 0.999, "I": 0.001, "R": 0}
        >>> guesses = {"beta": 1, "gamma": 0.5}
        >>> fit = SIR.fit(data, {"ill": "I"}, estimate=guesses, init=start, scale=1000)
        >>> fit.estimates["estimate"].round(1).tolist()
        [1.5, 0.5]
        """
        own = {x: y for x, y in self.solver.items() if x not in ("rtol", "atol")}
        return fitted(
            self,
            partial(self._trial_run, self._variant(variant), own | solver),
            data,
            observe=observe,
            incidence=incidence,
            estimate=estimate,
            pars=pars,
            init=init,
            scale=scale,
            family=family,
        )

    def _trial_run(
        self,
        variant: Variant,
        asked: Values,
        defaults: Values,
        pars: Values,
        init: Values,
        times: Array,
    ) -> Values:
        system = self._system(System, pars, init, variant)
        return self._columns_at(system, times, variant, defaults | asked)

    def _columns_at(
        self, system: System, times: Array, variant: Variant, options: Values
    ) -> Values:
        solved, names, states, _ = self._solve(system, times, variant, options, event_rows=False)
        if solved is not times:
            rows = np.searchsorted(solved, times - 1e-9 * np.ptp(times)).clip(max=len(solved) - 1)
            if not np.allclose(solved[rows], times, rtol=0, atol=1e-9 * np.ptp(times)):
                raise InputError(
                    f"{self.name} reports other times than it is asked; try variant='corrected'"
                )
            states = states[rows]
        return dict(zip(names, states.T, strict=True))

    def _particulars(self) -> Particulars:
        known = vars(SolverOptions()) | dict.fromkeys(INTERRUPTIONS)
        solver = {option: self.solver.get(option, default) for option, default in known.items()}
        same = self.corrected is None and self.course is _one_stretch
        reshaped = self.prepare or self.report or any(state.ndim != (0,) for state in self.states)
        return Particulars(
            variants=self.variants
            or ("For this model the equations are the same." if same else ""),
            defaults={"variant": self.default_variant},
            options={"solver": solver, "unknown": {}},
            columns=[] if reshaped else [state.name for state in self.states],
        )

    def _run(
        self, pars: object, init: object, schedule: Any, variant: Variant | None, solver: Values
    ) -> Solution:
        variant = self._variant(variant)
        pars = check_named(pars, self.parameters, "pars")
        init = check_named(init, self.states, "init")
        system = self._system(System, pars, init, variant)
        results, roots = self._table(system, schedule, variant, {**self.solver, **solver})
        solution = self._solution(pars, init, results)
        return solution if roots is None else replace(solution, roots=roots)

    def _table(
        self, system: System, schedule: Any, variant: Variant, options: Values
    ) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        times, names, states, roots = self._solve(system, schedule, variant, options)
        values = np.empty((1 + len(names), len(times)))
        values[0], values[1:] = times, states.T
        return pd.DataFrame(values.T, columns=_header(names).view(), copy=False), roots

    def _run_members(
        self,
        pars: object,
        init: object,
        schedule: Any,
        variant: Variant | None,
        rtol: float,
        atol: float,
        events: object,
        unknown: Collection[str],
    ) -> Ensemble:
        for name in unknown:
            raise InputError(
                f"unknown argument {name!r}: an ensemble's solver takes rtol and atol, "
                "and events as a table"
            )
        variant = self._variant(variant)
        options = {"rtol": _RTOL.check(rtol), "atol": _ATOL.check(atol)}
        options["events"] = self.solver.get("events") if events is None else events
        pars, init = check_members((pars, self.parameters, "pars"), (init, self.states, "init"))
        system = self._system(MemberSystem, pars, init, variant)
        if (size := system.start.size * len(schedule)) > _MOST_VALUES:
            raise InputError(
                f"members × times × states must be at most {_MOST_VALUES:.0e}, got {size:.2e}"
            )
        times, names, states, _ = self._solve(system, schedule, variant, options)
        return Ensemble(self.name, times.copy(), names, states.transpose(2, 0, 1), self._labels)

    def _variant(self, variant: Variant | None) -> Variant:
        variant = self.default_variant if variant is None else variant
        check_variant(variant)
        return variant

    def _equations(self, variant: Variant) -> Equations:
        return self.corrected if variant == "corrected" and self.corrected else self.equations

    def _check_arguments(self, variant: Variant, states: list[str], pars: Collection[str]) -> None:
        known = pars if self.course is _one_stretch else None
        check_arguments(self.name, self._arguments[variant], states, known)

    def _system(self, kind: type[System], pars: Values, init: Values, variant: Variant) -> System:
        if kind is System:
            _warn_of_shares(self.states, init)
        if self.prepare:
            if not isinstance(prepared := self.prepare(pars, init), tuple) or len(prepared) != 2:
                raise InputError(f"prepare must return (pars, init), got {prepared!r:.60}")
            pars, init = prepared
            self._check_arguments(variant, list(init), pars)
        vectors = [state.name for state in self.states if 0 not in state.ndim]
        return kind(self._equations(variant), self._arguments[variant], pars, init, vectors)

    def _interrupted(self, system: System, events: object, rootfunc: object) -> System:
        declared = [state.name for state in self.states]
        layout = StateLayout(
            columns=system.names,
            places=dict(zip(system.states, system.places, strict=True)),
            # A declared state that `report` works out from the others still has its number.
            numbered=declared if set(system.names) < set(declared) else system.names,
            never_negative={state.name for state in self.states if state.low == 0},
            members=isinstance(system, MemberSystem),
        )
        system = copy(system)
        system.interruptions = Interruptions(events, rootfunc, layout, system.pars)
        return system

    def _solve(
        self,
        system: System,
        schedule: Any,
        variant: Variant,
        options: Values,
        event_rows: bool = True,
    ) -> tuple[Array, tuple[str, ...], Array, pd.DataFrame | None]:
        """The times, the columns' names, their values and the roots."""
        options, roots = dict(options), None
        events, rootfunc = (options.pop(name, None) for name in INTERRUPTIONS)
        if events is not None or rootfunc is not None:
            system = self._interrupted(system, events, rootfunc)
        is_plain = event_rows and self.course is _one_stretch
        if system.interruptions and variant == "original" and is_plain:
            asked, schedule = schedule, system.interruptions.as_in_desolve(schedule)
            is_adaptive = options.get("method") not in FIXED_STEPS
            if schedule is not asked and is_adaptive and options.get("hmax") is None:
                options["hmax"] = np.diff(asked).max()
        times, states = self.course(system, schedule, variant, options)
        if system.interruptions:
            system.interruptions.warn_of_unused(times)
            roots = system.interruptions.roots()
            if event_rows:
                times, states = system.interruptions.complete(times, states)
        names = tuple(system.names)
        classes = states
        if self.report:
            solved = dict(zip(names, states.swapaxes(0, 1), strict=True))
            columns = self.report(system.pars, solved)
            names, states = tuple(columns), np.stack(list(columns.values()), axis=1)
            declared = {*solved, *(state.name for state in self.states)}
            classes = states * [name in declared for name in names] if states.ndim == 2 else states
        if states.ndim == 2 and all(s.low == 0 for s in self.states):
            _refuse_negative(times, names, classes)
        return times, names, states, roots


def _warn_of_shares(states: tuple[Parameter, ...], init: Values) -> None:
    """The start is kept, since R's package runs it too."""
    if all("share" in state.meaning.split() for state in states):
        total = sum(x if isinstance(x, float) else x.sum() for x in init.values())
        if total > _MOST_SHARES:
            warn(
                f"the states are shares of the population, but they start with a sum of "
                f"{total:.6g}. Set the susceptibles too, and divide any counts by the population"
            )


def _refuse_negative(times: Array, names: tuple[str, ...], states: Array) -> None:
    """Raise if a class is far below zero, which means that the solver has lost the solution."""
    if (lowest := states.min()) < 0 and lowest < -_MOST_NEGATIVE * states.max():
        row, column = np.unravel_index(states.argmin(), states.shape)
        raise SolverError(
            f"the solver lost the solution: {names[column]} is {lowest:.3g} at time "
            f"{times[row]:g}; use a smaller atol, or a smaller hini with euler or rk4. "
            "If the equations do take it below 0, declare it with low=-math.inf"
        )


@lru_cache(maxsize=64)
def _header(names: tuple[str, ...]) -> "pd.Index[str]":
    """Kept, since building an index of text takes as long as solving a small model."""
    return pd.Index(["time", *names])
