"""What is mutated outside the equations, and which checks and tests judge it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from types import FunctionType

from maintenance.mutants._operators import name_of
from maintenance.mutants._targets import CodeMutant, mutants_in

_ALL = ""


@dataclass(frozen=True, kw_only=True)
class Area:
    """`code` has a pattern for the functions of each module, and `about` one for their mutants.

    `checks` is a pattern for the names of checks, and `tests` are paths in the tests' folder.
    """

    name: str
    code: Mapping[str, str]
    about: str = _ALL
    checks: str | None = None
    tests: tuple[str, ...]

    def mutants(self, text: str = "") -> list[CodeMutant]:
        """Those in the functions that have `text` in their name."""

        def is_wanted(pattern: str, function: FunctionType) -> bool:
            return bool(re.search(pattern, function.__qualname__)) and text in name_of(function)

        return [
            mutant
            for module, pattern in self.code.items()
            for mutant in mutants_in(import_module(module), partial(is_wanted, pattern))
            if re.search(self.about, mutant.change.partition("  ->  ")[0])
        ]


AREAS = (
    Area(
        name="lm",
        code={
            f"epiport._lm._{name}": _ALL
            for name in (
                *("linear_model", "estimates", "regression", "prediction", "arguments", "table"),
                *("design", "contrasts", "least_squares", "summary", "printing"),
                *("anova", "influence", "update", "times", "rounding"),
            )
        },
        checks=r"^lm/(?!nist|help-pages)",
        tests=("epiport/lm",),
    ),
    Area(
        name="options",
        code={
            **{
                f"epiport._engines.{name}": _ALL
                for name in (
                    *("options", "solver", "odepack", "stepping", "roots", "interruptions._layout"),
                    *("interruptions._table", "interruptions._plan", "interruptions._run"),
                )
            },
            "epiport.modelling._ode": (
                r"__init__|__call__|ensemble|_run|_variant$|_equations|_interrupted"
            ),
            "epiport.regional._engine": r"^(check_options|solve)",
            "epiport.regional._stratified": r"__call__",
        },
        checks=r"^solver/",
        tests=(
            "epiport/engines/test_solver.py",
            "epiport/engines/test_solver_limits.py",
            "epiport/engines/test_methods.py",
            "epiport/engines/test_odepack.py",
            "epiport/modelling/test_options.py",
            "epiport/modelling/test_events.py",
            "epiport/modelling/test_roots.py",
            "epiport/modelling/test_desolves_ways.py",
            "epiport/epidynamics/test_solver_options.py",
            "epiport/cli/test_run_events.py",
            "epiport/regional/test_arguments.py",
            "epiport/regional/test_outcomes.py",
        ),
    ),
    Area(
        name="variants",
        code={
            f"epiport.{name}": _ALL
            for name in (
                *("epidynamics._pairwise", "epidynamics._school_years", "epidynamics._seasonal"),
                *("epidynamics._term_time", "isolation._comparison"),
                *("epidynamics._random._event_models", "epidynamics._random._noise_models"),
                *("sirm._fit", "sirm._reconstruction"),
            )
        },
        about=r"^(?!check_variant)[^()]*\bvariant( ==|=)",
        checks=r"^epidynamics/(SISPair|SEIR4|SIRSinusoidal|SIRTerm|.*(Noise|Stoch|Leap|Imports))"
        r"\w*/(corrected/agrees|fault/.*|dies-out|agrees|follows-until-na)$"
        r"|^vasconcelos/compare|^bezerra/(stages/agrees|errata/first-day)",
        tests=("epiport/epidynamics", "epiport/isolation", "epiport/sirm/test_fit.py"),
    ),
    Area(
        name="labels",
        code={
            "epiport._engines.system": r"^System.__init__",
            "epiport._text.ages": r"^years",
            "epiport.modelling._ensemble": r"__getitem__|quantiles",
            "epiport.modelling._ode": r"_table|_solve|_header",
            "epiport.regional._age_groups": _ALL,
            "epiport.regional._axis": _ALL,
            "epiport.regional._regions": r"regions_axis|_identifiers",
            "epiport.regional._solution": r"tabulate",
            "epiport.regional._territory": _ALL,
        },
        tests=(
            "epiport/regional/test_models.py",
            "epiport/regional/test_labels.py",
            "epiport/modelling/test_columns.py",
            "epiport/modelling/test_events.py",
            "epiport/modelling/test_roots.py",
            "epiport/modelling/test_desolves_ways.py",
        ),
    ),
    Area(
        name="comparator",
        code={
            f"rparity._compare.{name}": _ALL
            for name in ("elementwise", "containers", "labels", "sparse", "tolerance")
        },
        tests=("rparity/compare",),
    ),
)
