"""Keeling and Rohani, chapter 6: the models that draw random numbers."""

from epiport.epidynamics._random._demographic import (
    SIR2TypesImports,
    SIRDemogStoch,
    SIRTauLeap,
    SISDemogStoch,
)
from epiport.epidynamics._random._noisy import SIRAdditiveNoise, SIRScaledAdditiveNoise

__all__ = [
    "SIR2TypesImports",
    "SIRAdditiveNoise",
    "SIRDemogStoch",
    "SIRScaledAdditiveNoise",
    "SIRTauLeap",
    "SISDemogStoch",
]
