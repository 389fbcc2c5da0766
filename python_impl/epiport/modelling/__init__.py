"""Declaring a model of your own, and what a run or a fit returns."""

from epiport._engines.system import Values
from epiport._parameters import Array, Parameter, Variant
from epiport.modelling._catalogue import equations, models
from epiport.modelling._ensemble import Ensemble
from epiport.modelling._fit._result import ModelFit
from epiport.modelling._model import Model, Solution, equation
from epiport.modelling._ode import OdeModel

__all__ = [
    "Array",
    "Ensemble",
    "Model",
    "ModelFit",
    "OdeModel",
    "Parameter",
    "Solution",
    "Values",
    "Variant",
    "equation",
    "equations",
    "models",
]
