"""Every model that a public module exports, and every marked equation."""

from collections.abc import Callable
from typing import Any

import epiport
from epiport._errors import InputError
from epiport._parameters import suggestion
from epiport.modelling import _model
from epiport.modelling._model import Model


def models_by_module() -> dict[str, list[Model]]:
    found = {}
    for name in sorted({*dir(epiport)} - {*epiport.__all__}):  # the public modules
        module = getattr(epiport, name)
        exported = getattr(module, "__all__", [x for x in vars(module) if not x.startswith("_")])
        public = (getattr(module, attribute) for attribute in sorted(exported, key=str.lower))
        if declared := [value for value in public if isinstance(value, Model)]:
            found[name] = declared
    return found


def models() -> list[Model]:
    """Every model that epiport provides, as the command ``epiport models`` lists them.

    Returns
    -------
    list of Model
        The models, module by module.

    Examples
    --------
    >>> from epiport.modelling import models
    >>> [model.name for model in models() if "mosquitoes" in model.summary]
    ['SIRVector']
    """
    return list(dict.fromkeys(model for found in models_by_module().values() for model in found))


def equations() -> list[Callable[..., Any]]:
    """Every function that is marked with `equation`.

    Returns
    -------
    list of function
        All of epiport's, and your own once their module is imported.

    Examples
    --------
    >>> from epiport.modelling import equation, equations
    >>> decay = equation(lambda t, I, gamma: (-gamma * I,))
    >>> decay in equations()
    True
    """
    models()  # importing a module is what marks its equations
    return list(_model.EQUATIONS)


def find_model(name: str) -> Model:
    by_name = {model.name: model for model in models()}
    for known, model in by_name.items():
        if known.lower() == name.lower():
            return model
    hint = suggestion(name, by_name, " Did you mean {}?")
    raise InputError(f"there is no model {name!r}; `epiport models` lists them.{hint}")
