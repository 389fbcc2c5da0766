"""The models of the R package EpiDynamics 0.3.1, under their R names."""

from epiport.epidynamics._simple import SIR

__all__ = ["SIR"]
