"""Attributes whose value differs from model to model, where Python expects one for a class."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from types import MethodType
from typing import Any

from epiport.modelling._help._page import docstring, signature
from epiport.modelling._help._particulars import Particulars


def attach_help(kind: Any, particulars: Callable[[Any], Particulars]) -> None:
    """Give each instance of a class of models its own help, and its `ensemble` too."""
    # An empty docstring would make `dataclass` write its own in place of ours.
    own = kind.__doc__ or "A kind of model."
    kind.__doc__ = _PerModel(own, lambda x: docstring(x, particulars(x), "__call__"))
    kind.__signature__ = _PerModel(None, lambda x: signature(x, particulars(x), "__call__"))
    if inspect.isfunction(ensemble := vars(kind).get("ensemble")):
        kind.ensemble = _PerModel(
            ensemble, lambda x: MethodType(_EnsembleMethod(ensemble, x, particulars), x)
        )


@dataclass(frozen=True)
class _PerModel:
    of_class: object
    of_model: Callable[[Any], object]

    def __get__(self, model: object, kind: type | None = None) -> object:
        return self.of_class if model is None else self.of_model(model)


@dataclass(frozen=True)
class _EnsembleMethod:
    """The function behind one model's `ensemble`, from which the bound method takes its help."""

    __wrapped__: Callable[..., Any]
    _model: Any
    _particulars: Callable[[Any], Particulars]

    __name__ = "ensemble"

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        return self.__wrapped__(*args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "__wrapped__"), name)

    @property
    def __doc__(self) -> str:  # type: ignore[override]
        return docstring(self._model, self._particulars(self._model), "ensemble")

    @property
    def __signature__(self) -> inspect.Signature:
        bound = signature(self._model, self._particulars(self._model), "ensemble")
        first = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
        return bound.replace(parameters=[first, *bound.parameters.values()])
