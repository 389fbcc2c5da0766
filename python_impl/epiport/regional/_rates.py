"""The source and the rates that all of Ridenti's models share."""

from epiport._parameters import Parameter

SOURCE = "Ridenti, Modelagem Epidemiológica do COVID-19: Modelo SIR/SEIR 0D e 2D"

SIR_RATES = (
    Parameter("beta", "transmission rate, per day"),
    Parameter("gamma", "recovery rate, per day"),
    Parameter("Lambda", "birth rate, per person and day"),
    Parameter("mu_eq", "death rate from other causes, per day"),
    Parameter("mu_cov", "death rate of the infectious from the disease, per day"),
)
SEIR_RATES = (*SIR_RATES, Parameter("a", "rate at which the exposed become infectious, per day"))

# Synthetic, since the report gives no values: R0 near 2.5, and 1% of the infected die.
SIR_EXAMPLE = {"beta": 0.5, "gamma": 0.2, "Lambda": 3.8e-5, "mu_eq": 1.8e-5, "mu_cov": 0.002}
SEIR_EXAMPLE = {**SIR_EXAMPLE, "a": 0.25}
