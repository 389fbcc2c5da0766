"""What the calls of all six random models share."""

from collections.abc import Sequence

import pandas as pd

from epiport._engines.options import SolverOptions
from epiport._errors import KnownFaultWarning, warn
from epiport._parameters import check_named, check_variant
from epiport.modelling import Array, Model, Solution, Values
from epiport.modelling._help import Particulars


class RandomModel(Model):
    @property
    def _classes(self) -> Sequence[str]:
        return [state.name for state in self.states]

    def _particulars(self) -> Particulars:
        options = {"solver": vars(SolverOptions())}
        return Particulars(variants=self.variants, options=options, columns=self._classes)

    def _check(self, pars: object, init: object, variant: object) -> tuple[Values, Values]:
        check_variant(variant)
        return check_named(pars, self.parameters, "pars"), check_named(init, self.states, "init")

    def _tabulated(self, pars: Values, init: Values, rows: Array) -> Solution:
        table = pd.DataFrame(rows, columns=["time", *self._classes], copy=False)
        return self._solution(pars, init, table)

    def _warn(self, fault: str) -> None:
        message = f'{self.name}: the original {fault}. Pass variant="corrected" to avoid this'
        warn(message, KnownFaultWarning)
