"""The two R references of a model: the EpiDynamics package, and our own R version.

Both take the port's keyword arguments and return the table of results.
"""

from epiparity._locations import R_SCRIPTS
from rparity import RFunction

RANDOM_MODELS = frozenset(
    {
        "SIR2TypesImports",
        "SIRAdditiveNoise",
        "SIRDemogStoch",
        "SIRScaledAdditiveNoise",
        "SIRTauLeap",
        "SISDemogStoch",
    }
)


def our_version(model: str) -> RFunction:
    """Our R version of `model`. It also takes `variant` where the original has a fault."""
    random = model in RANDOM_MODELS
    script = "epidynamics_random.R" if random else "epidynamics.R"
    return RFunction(model, source=R_SCRIPTS / script, seeded=random)


def original(model: str, *, fallback: bool = True) -> RFunction:
    """The package's `model`; where the package is absent, our version stands in if `fallback`."""
    return RFunction(
        f"original_{model}",
        source=R_SCRIPTS / "epidynamics_original.R",
        origin="original",
        requires=["EpiDynamics"],
        fallback=our_version(model) if fallback else None,
        seeded=model in RANDOM_MODELS,
    )
