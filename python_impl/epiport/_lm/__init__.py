"""R's `lm`, with its formulas, its term names and its printed summary."""

from epiport._lm._linear_model import LinearModel, lm

__all__ = ["LinearModel", "lm"]
