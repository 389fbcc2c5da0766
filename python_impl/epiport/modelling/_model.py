"""What every model declares, whatever engine runs it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from epiport._parameters import Parameter
from epiport._plots.labels import Labels
from epiport.modelling._help import Particulars, attach_help, heading
from epiport.modelling._mistakes import check_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Function = TypeVar("_Function", bound=Callable[..., Any])

EQUATIONS: list[Callable[..., Any]] = []


def equation(function: _Function) -> _Function:
    """Mark a function as part of a model's mathematics.

    ``make mutants`` breaks each marked function term by term, to test that the checks notice. A
    model that is not part of epiport does not need the mark.

    Parameters
    ----------
    function
        The function to mark.

    Returns
    -------
    function
        The same function, unchanged.

    Examples
    --------
    >>> from epiport.modelling import equation
    >>> @equation
    ... def decay(t, I, gamma):
    ...     return (-gamma * I,)
    >>> decay(0, 10, 0.5)
    (-5.0,)
    """
    EQUATIONS.append(function)
    return function


@dataclass(frozen=True, kw_only=True)
class Solution:
    """What a model returns: the table of one run, and the arguments that produced it.

    Attributes
    ----------
    model
        The name of the model.
    pars
        The parameters as a dict, checked and with any defaults filled in.
    init
        The states at the start, in the same form.
    results
        A DataFrame with the column `time` and a column for each state.
    roots
        After a run with a `rootfunc`, a DataFrame of the time and the states at each root. Its
        index says which of the function's values was zero, counting from 1. Otherwise None.

    Examples
    --------
    >>> from epiport.epidynamics import SIR
    >>> run = SIR({"beta": 0.3, "gamma": 0.1}, {"S": 0.999, "I": 0.001, "R": 0}, range(181))
    >>> print(run.results.set_index("time")["I"].idxmax())
    38.0
    """

    model: str
    pars: Mapping[str, Any]
    init: Mapping[str, Any]
    results: pd.DataFrame
    roots: pd.DataFrame | None = field(default=None, repr=False)
    _labels: Labels = field(default_factory=Labels, repr=False, compare=False)

    def plot(self, states: str | Sequence[str] | None = None) -> "Figure":
        """Draw the run against time, with a panel for each state.

        Parameters
        ----------
        states
            The name of a state or a column, or a list of them. By default all are drawn.

        Returns
        -------
        matplotlib.figure.Figure
            Save it with ``savefig("run.png")``.
        """
        from epiport._plots.panels import plot_run

        chosen = self._labels.columns(states, list(self.results.columns[1:]))
        return plot_run(self._labels, self.results, chosen)


@dataclass(kw_only=True, eq=False, repr=False)
class Model(ABC):
    """The base class of every model: a declaration that can be called.

    To declare differential equations, use `OdeModel`. For another kind of model, subclass this and
    write a `__call__` that returns a `Solution`. ``help(model)`` explains any one model.

    Parameters
    ----------
    name
        The model's name, for messages and plots.
    summary
        One line on what the model is. A plot's title has it, less any closing remark in brackets.
    source
        Where the model was published.
    states
        A tuple with a `Parameter` for each state. Its range applies to the starting value.
    parameters
        A tuple with a `Parameter` for each parameter.
    example
        The arguments of a worked example as a dict, so that ``model(**model.example)`` runs it.
    time_unit
        The unit of time, such as ``"days"``, for the axis of a plot.
    outputs
        The meaning of each column of the results that is not a state, as a dict by name.
    variants
        A sentence or two for ``help(model)`` on how the original and corrected variants differ.

    Examples
    --------
    >>> from epiport.epidynamics import SIR
    >>> SIR.summary
    'an epidemic in a closed population'
    >>> [parameter.name for parameter in SIR.parameters]
    ['beta', 'gamma']
    >>> SIR(**SIR.example).results.shape
    (181, 4)
    """

    name: str
    summary: str = ""
    source: str = ""
    states: tuple[Parameter, ...]
    parameters: tuple[Parameter, ...] = ()
    example: Mapping[str, Any] = field(default_factory=dict)
    time_unit: str = ""
    outputs: Mapping[str, str] = field(default_factory=dict)
    variants: str = ""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)

        def particulars(model: Model) -> Particulars:
            return model._particulars()

        attach_help(cls, particulars)

    def __post_init__(self) -> None:
        check_names(self.name, self.states, self.parameters)
        self._labels = labels_of(self)
        self.__name__ = self.name

    @abstractmethod
    def __call__(self, *args: Any, **kwargs: Any) -> Solution: ...

    def __repr__(self) -> str:
        return f"<model {heading(self)}>"

    def describe(self) -> str:
        """The model, its states and its parameters, as plain text."""
        lines = [heading(self), *([f"Source: {self.source}"] if self.source else [])]
        width = max(len(p.name) for p in (*self.states, *self.parameters))
        for title, declared in (("States", self.states), ("Parameters", self.parameters)):
            if declared:
                lines += ["", f"{title}:"]
                lines += [f"  {p.name:<{width}}  {p.meaning} [{p.rule}]" for p in declared]
        return "\n".join(lines)

    def _particulars(self) -> Particulars:
        return Particulars(variants=self.variants)

    def _solution(
        self, pars: Mapping[str, Any], init: Mapping[str, Any], table: pd.DataFrame
    ) -> Solution:
        return Solution(model=self.name, pars=pars, init=init, results=table, _labels=self._labels)


def labels_of(model: Model) -> Labels:
    return Labels(
        title=re.sub(r" \([^()]*\)$", "", heading(model)),  # an aside need not hold for a run
        time=f"time, in {model.time_unit}" if model.time_unit else "time",
        meanings={state.name: state.meaning for state in model.states} | dict(model.outputs),
        steps=all(state.whole for state in model.states),
    )
