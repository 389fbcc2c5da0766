"""Costa's model as a declaration, for the command line."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from epiport._parameters import check_named, check_times
from epiport.logistic import _curves
from epiport.modelling import Model, Parameter, Solution


class _Logistic(Model):
    def __call__(
        self, pars: Mapping[str, float], init: Mapping[str, float], time: ArrayLike
    ) -> Solution:
        """Evaluate the four curves.

        Parameters
        ----------
        pars
            The constants, by name. `decay` may be left out.
        time
            The days to report. The first is the equations' day 0, on which `init` holds.

        Returns
        -------
        Solution
            Its `results` have the columns `time`, `cases`, `deaths`, `daily_cases` and
            `daily_deaths`, in persons.
        """
        has_decay = hasattr(pars, "keys") and "decay" in pars
        declared = [p for p in self.parameters if has_decay or p is not _curves.DECAY]
        pars = check_named(pars, declared, "pars")
        init = check_named(init, self.states, "init")
        times = check_times(time)
        t, u0 = times - times[0], init["cases"]
        table: dict[str, Any] = {
            "time": times,
            "cases": _curves.cases(t, a=pars["a"], b=pars["b"], u0=u0),
            "deaths": _curves.deaths(t, u0=u0, v0=init["deaths"], **pars),
            "daily_cases": _curves.daily_cases(t, a=pars["a"], b=pars["b"], u0=u0),
            "daily_deaths": _curves.daily_deaths(t, u0=u0, **pars),
        }
        return self._solution(pars, init, pd.DataFrame(table))


logistic = _Logistic(
    name="logistic",
    summary="cumulative cases that level off, and the deaths among them",
    source="Costa, Modelo matemático para previsão da curva epidemiológica de COVID-19 no Brasil",
    states=(
        Parameter("cases", "cumulative confirmed cases, u"),
        Parameter("deaths", "cumulative deaths, v"),
    ),
    parameters=(_curves.A, _curves.B, _curves.K0, _curves.DECAY),
    time_unit="days",
    outputs={"daily_cases": "new cases a day", "daily_deaths": "deaths a day"},
    example={
        "pars": {"a": 0.135, "b": 7.5e-7, "k0": 0.07},
        "init": {"cases": 428, "deaths": 4},
        "time": range(121),
    },
)
