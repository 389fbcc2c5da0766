"""The declaration that the grid, regional and age models share: from arguments to a solution."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from epiport._errors import InputError
from epiport._parameters import as_numbers, check_named, check_times, check_variant
from epiport.modelling import Array, Model, Parameter, Variant
from epiport.modelling._help import Particulars
from epiport.regional import _ages, _contacts, _engine, _flows, _movement, _territory
from epiport.regional._columns import TableLike
from epiport.regional._movement import Kernel, Movement
from epiport.regional._outcomes import Outcomes
from epiport.regional._solution import Output, RegionalSolution, chosen_axes, tabulate
from epiport.regional._strata import Strata

Table: TypeAlias = Literal["density", "regions", "ages"]

AREA = Parameter("area", "area of a cell, in km²", above=True)

_TAKEN_WITH = {
    "density": ("density", "flows"),
    "regions": ("regions", "flows"),
    "ages": ("ages", "contacts"),
}


@dataclass(kw_only=True, eq=False, repr=False)
class StratifiedModel(Model):
    """SIR or SEIR in a population that its `tables` cut by place, by age or by both."""

    tables: tuple[Table, ...]
    time_unit: str = "days"

    def __call__(
        self,
        pars: Mapping[str, Any],
        init: Mapping[str, Any],
        time: ArrayLike,
        *,
        density: ArrayLike | None = None,
        regions: TableLike | None = None,
        ages: TableLike | None = None,
        contacts: TableLike | ArrayLike | None = None,
        flows: TableLike | ArrayLike | None = None,
        kernel: Kernel = "exponential",
        origin: object = "largest",
        output: Output = "total",
        variant: Variant = "corrected",
        rtol: float = 1e-7,
        atol: float = 1e-6,
        maxsteps: int = 5000,
        **solver: Any,
    ) -> RegionalSolution:
        """Solve the model.

        Parameters
        ----------
        pars
            The parameters, as a dict. Where the model has places or ages, a rate may differ
            between them. Give it as a vector, as a matrix or DataFrame of regions by ages, or as a
            dict or Series by name, in which the key ``"*"`` stands for all that are not named. A
            dict of dicts is by region and then by age. A vector is refused if there are as many
            regions as age groups. On a grid, give a matrix with the shape of `density`.

            A region answers to its code, to its name whatever the case and accents, and to
            ``"name, state"``. A cell is ``"row,column"``, counted from 0.

            With ages and without `contacts`, `beta` may be the report's own matrix, with a row for
            the group that is infected: ages by ages, or with regions, regions by ages by ages.
        init
            The persons in each class at the start, as a dict, in the same forms as the rates. What
            is not given by place starts in `origin`, and what is not given by age is shared as
            the population is. Leave out S.
        density
            A matrix of persons per km² in each square cell, with NaN outside the territory.
            `init` and the results are in persons; divide them by `area` for densities. Each person
            leaves a cell at the rate ``xi / area``.
        regions
            A DataFrame or a dict of columns with a row for each region, laid out as for
            `read_regions`. A kernel or a map needs its latitude and longitude.
        ages
            The persons in each age group: a table laid out as for `read_ages`, or a dict such as
            ``{"0-19": 28, "20+": 72}``. Without regions, the table's places are added up, leaving
            out any row of totals.

            With regions, only the proportions are used. One row serves every region, and several
            are matched by the regions' code, name or state. If none matches, every region takes
            the proportions of the whole table, with a warning.
        contacts
            A matrix, or a table as from `read_contacts`, of the daily contacts that one person of
            the row's age group has with the column's. Only its pattern matters, since it is scaled
            to keep the R₀ that `beta` gives without ages. It is not made reciprocal. By default
            all ages mix evenly.

            A table is fitted to the groups of `ages` by their years. If it ends in 75+ and `ages`
            has 75-79 and 80+, both take the row of 75+, and its column is shared between them by
            population. A group of `ages` that spans several of the table's is taken to be spread
            evenly over its years, with a warning.
        flows
            Persons a day from each origin (row) to each destination (column) at the starting
            populations: a dense or sparse matrix, or a table as from `read_flows`. It replaces
            `xi` and `kernel`. The flows then grow and shrink with the population of their origin.
            The diagonal is ignored, and sparse flows stay sparse.
        kernel
            How those who leave a place choose among destinations.

            The weight of a destination d km away (along a great circle, between regions) is:

            - ``"exponential"``: ``exp(-d / scale)``.
            - ``"gaussian"``: ``exp(-(d / scale)**2 / 2)``.
            - ``"power"``: ``(1 + d / scale)**-exponent``.
            - ``"gravity"``: the same, times the destination's starting population.
            - A function: its value for an array of d.

            A kernel keeps a share for every pair of places, which takes 248 MB for 5,570 of them
            for as long as the result is kept. It links at most 30,000.
        origin
            The place where the outbreak starts. The default, ``"largest"``, is the most populous.
        output
            Which rows `results` has at each time: one (``"total"``), one for each place
            (``"region"``) or age group (``"age"``), or one for each age group in each place
            (``"all"``). Only these are kept in memory, up to 10⁹ values.
        rtol
            The relative error allowed in a step.
        atol
            The absolute error allowed in a step, in persons. Lower it where an outbreak grows from
            a small fraction of a person, as it does under a short-range kernel.
        method
            Only ``"adams"``, the default, which needs no Jacobian. It gives up on rates of
            thousands a day.
        hini
            The first step, in days; 0 leaves it to the solver.
        hmax
            The largest step, in days, or 0 for no limit.

        Returns
        -------
        RegionalSolution
            `results` has the persons in each class, `summary` gives peaks, attack rates and deaths,
            and `plot` and `plot_map` draw the run.
        """
        check_variant(variant)
        limits = {"rtol": rtol, "atol": atol, "maxsteps": maxsteps}
        options = _engine.check_options(self.name, limits | solver)
        times = check_times(time)
        self._check_tables(
            density=density, regions=regions, ages=ages, contacts=contacts, flows=flows
        )
        strata = self._strata(pars, density, regions, ages)
        named = {"region": strata.places, "age": strata.ages}
        axes = {name: axis for name, axis in named.items() if axis}
        kept = chosen_axes(axes, output, "output")
        rates = self._rates(pars, strata, kernel if flows is None else None)
        start = strata.start(init, self.states[1:], origin)
        beta, mixing = _transmission(rates["beta"], contacts, strata)
        movement = _how_people_move(strata, rates, kernel, flows)
        # `Outcomes` uses these later, when the caller may have changed their arrays.
        own = deepcopy(({**rates, "beta": beta}, mixing))
        change = partial(_engine.rates_of_change, *own, movement, variant)
        out = _engine.solve(change(), start, times, _engine.SUMMED[output], **options)
        classes = [state.name for state in self.states]
        return RegionalSolution(
            model=self.name,
            pars={name: _as_given(value) for name, value in rates.items()},
            init={name: persons.T for name, persons in zip(classes, start, strict=True)},
            results=tabulate(out, classes, times, kept),
            regions=strata.table,
            _labels=self._labels,
            _axes=axes,
            _outcomes=Outcomes(change, start.copy(), times.copy(), output, options),
        )

    def _particulars(self) -> Particulars:
        options = {"solver": {"method": "adams", "hini": 0, "hmax": 0}}
        return Particulars(variants=self.variants, options=options, not_taken=self._not_taken())

    def _not_taken(self) -> set[str]:
        taken = {table for own in self.tables for table in _TAKEN_WITH[own]}
        refused = {table for tables in _TAKEN_WITH.values() for table in tables} - taken
        return refused if "flows" in taken else refused | {"kernel", "origin"}

    def _check_tables(self, **given: object) -> None:
        taken = given.keys() - self._not_taken()
        for name, table in given.items():
            if table is None and name in self.tables:
                raise InputError(f"{self.name} needs the argument {name}")
            if table is not None and name not in taken:
                raise InputError(f"{self.name} takes {', '.join(sorted(taken))}, but not {name}")

    def _strata(self, pars: Any, density: object, regions: object, ages: object) -> Strata:
        if density is not None:
            if hasattr(pars, "keys"):
                pars = {name: value for name, value in dict(pars).items() if name == "area"}
            return _territory.of_cells(density, check_named(pars, [AREA], "pars")["area"])
        if regions is None:
            return _territory.of_ages(_ages.ages_table(ages))
        return _territory.of_regions(regions, None if ages is None else _ages.ages_table(ages))

    def _rates(self, pars: Any, strata: Strata, kernel: Kernel | None) -> dict[str, Any]:
        """`pars`, checked against those parameters that this way of moving uses."""
        unused = _movement.unused_parameters(kernel)
        declared = [p for p in self.parameters if p.name not in unused]
        if (
            strata.ages
            and hasattr(pars, "keys")
            and isinstance(pars.get("beta"), list | np.ndarray)
        ):
            beta = as_numbers(pars["beta"], "pars['beta']")
            if beta.ndim == 2 and strata.places is None:
                pars = {**pars, "beta": beta[np.newaxis]}  # beta[k, j] of (41)
            declared = [replace(p, ndim=(0, 1, 2, 3)) if p.name == "beta" else p for p in declared]
        return strata.check(pars, declared, "pars")


def _transmission(beta: Array, contacts: object, strata: Strata) -> tuple[Array, Array]:
    """The report's beta[i, k, j] as a rate by stratum times a mixing matrix."""
    ages, places = strata.persons.shape
    if beta.ndim < 3:
        if contacts is None or strata.ages is None:
            return beta, np.ones((ages, ages))
        return beta, _contacts.mixing(contacts, [*strata.ages.labels], strata.persons.sum(axis=1))
    if contacts is not None:
        raise InputError("pars['beta'] is a full matrix between ages, so contacts must be left out")
    if beta.shape not in ((1, ages, ages), (places, ages, ages)):
        wanted, got = (
            ((places, ages, ages), beta.shape) if strata.places else ((ages, ages), beta.shape[1:])
        )
        raise InputError(
            f"pars['beta'] as a matrix between ages must have shape {wanted}, got {got}"
        )
    return np.ones((1, 1)), beta[0] if len(beta) == 1 else beta


def _how_people_move(
    strata: Strata, rates: dict[str, Any], kernel: Kernel, flows: object
) -> Movement | None:
    places, population = strata.places, strata.persons.sum(axis=0)
    if places is None:
        return None
    if flows is not None:
        return _movement.by_flows(_flows.flows_between(flows, places, population), population)
    if len(places) == 1 or not rates["xi"].any():
        return None
    if strata.distances is None:
        raise InputError("regions needs a latitude and a longitude, unless flows is given")
    # On a grid, (26) makes the outflow xi times the density: xi / area for each person.
    xi = rates["xi"] / rates.get("area", 1)
    return _movement.by_kernel(kernel, rates, xi, strata.distances, population)


def _as_given(value: Any) -> Any:
    """A checked rate as a number, or as regions by ages."""
    if np.size(value) == 1:
        return float(np.ravel(value)[0])
    return value.T if value.ndim == 2 else value
