"""A start with more individuals than the population is warned of."""

import pytest

from epiport import DataWarning
from epiport.epidynamics import SIRAdditiveNoise, SIRScaledAdditiveNoise, SISinusoidalTransmBrith


@pytest.mark.parametrize(
    ("model", "time"), [(SIRAdditiveNoise, [0, 1]), (SIRScaledAdditiveNoise, 1)]
)
def test_a_noisy_model_allows_only_a_few_cases_on_top_of_its_population(model, time):
    pars = model.example["pars"] | {"N": 1000}
    run = model(pars, {"X": 1000, "Y": 50}, time, seed=1, variant="corrected")
    assert run.results["Y"][0] == 50
    with pytest.warns(DataWarning, match=r"= 1200 is more than the population, pars\['N'\] = 1000"):
        model(pars, {"X": 600, "Y": 600}, time, seed=1, variant="corrected")


def test_the_rabbits_are_held_to_their_total_in_each_member():
    pars, init, time = SISinusoidalTransmBrith.example.values()
    with pytest.warns(
        DataWarning, match=r"= 0\.51 is more than the population, init\['N'\] = 0\.3"
    ):
        SISinusoidalTransmBrith(pars, init | {"N": 0.3}, time)
    with pytest.warns(DataWarning, match=r"init\['N'\] = 0\.2"):
        SISinusoidalTransmBrith.ensemble(pars, init | {"N": [0.6, 0.2]}, time)
