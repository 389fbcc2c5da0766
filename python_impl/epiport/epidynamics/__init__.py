"""The models of the R package EpiDynamics 0.3.1, under their R names.

The equations are those of Keeling and Rohani, *Modeling Infectious Diseases in Humans and Animals*.
The ports are made to match the package as well: they order their terms so as to round as it does,
and by default they keep its known faults.
"""

from epiport.epidynamics._groups import (
    SEIRnStages,
    SIR2Stages,
    SIS2RiskGroups,
    SISnRiskGroups,
    sir2AgeClasses,
)
from epiport.epidynamics._pairwise import SISPairwiseApprox
from epiport.epidynamics._plot import PlotMods
from epiport.epidynamics._random._demographic import (
    SIR2TypesImports,
    SIRDemogStoch,
    SIRTauLeap,
    SISDemogStoch,
)
from epiport.epidynamics._random._noisy import SIRAdditiveNoise, SIRScaledAdditiveNoise
from epiport.epidynamics._school_years import SEIR4AgeClasses
from epiport.epidynamics._seasonal import (
    SIRSinusoidalBirth,
    SIRSinusoidalForcing,
    SISinusoidalTransmBrith,
)
from epiport.epidynamics._simple import (
    SEIR,
    SIR,
    SIS,
    SIRBirthDeath,
    SIRCarrierState,
    SIRInducedMortality,
    SIRInducedMortality2,
)
from epiport.epidynamics._strains import MultiStrainPartialImmunity, SIRPartialImmunity, SIRVector
from epiport.epidynamics._term_time import SIRTermTimeForcing

__all__ = [
    "SEIR",
    "SIR",
    "SIS",
    "MultiStrainPartialImmunity",
    "PlotMods",
    "SEIR4AgeClasses",
    "SEIRnStages",
    "SIR2Stages",
    "SIR2TypesImports",
    "SIRAdditiveNoise",
    "SIRBirthDeath",
    "SIRCarrierState",
    "SIRDemogStoch",
    "SIRInducedMortality",
    "SIRInducedMortality2",
    "SIRPartialImmunity",
    "SIRScaledAdditiveNoise",
    "SIRSinusoidalBirth",
    "SIRSinusoidalForcing",
    "SIRTauLeap",
    "SIRTermTimeForcing",
    "SIRVector",
    "SIS2RiskGroups",
    "SISDemogStoch",
    "SISPairwiseApprox",
    "SISinusoidalTransmBrith",
    "SISnRiskGroups",
    "sir2AgeClasses",
]
