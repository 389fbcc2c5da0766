"""Keeping a worked example's start in step with a population that the user has changed."""

from collections.abc import Collection
from typing import Any, NamedTuple

from epiport._errors import InputError
from epiport._parameters import check_named
from epiport.modelling import Model


class _Remainder(NamedTuple):
    """The class that takes up the rest of N, and the values whose change makes it do so."""

    susceptible: str
    others: tuple[str, ...]
    follows: tuple[str, ...]


# In the other models that have an N, the rest are the recovered, who follow by themselves.
_REMAINDERS = {
    "SIRIsolation": _Remainder("S", ("I", "R", "O"), ("pars.N", "init.I", "init.R", "init.O")),
    "SIRTauLeap": _Remainder("X", ("Y", "Z"), ("pars.N",)),
    "SISPairwiseApprox": _Remainder("X", ("Y",), ("pars.N", "init.Y")),
}


def fill_population(model: Model, arguments: dict[str, Any], given: Collection[str]) -> str | None:
    """Make the susceptibles in `arguments` the rest of N, unless they are among the names `given`.

    Returns a sentence that says what has changed, if anything has.
    """
    rule = _REMAINDERS.get(model.name)
    if rule is None or f"init.{rule.susceptible}" in given or not {*rule.follows} & {*given}:
        return None
    pars = check_named(arguments["pars"], model.parameters, "pars")
    init = check_named(arguments["init"], model.states, "init")
    N, taken = pars["N"], sum(init[name] for name in rule.others)
    others = " + ".join(rule.others)
    if taken > N:
        raise InputError(f"N is {N:.10g}, which is less than {others} = {taken:.10g}")
    found = {rule.susceptible: N - taken}
    if init[rule.susceptible] == N - taken:
        return None
    if "XY" in init and "init.XY" not in given:  # as in the example, neighbours are random
        found["XY"] = pars["n"] * (N - taken) * taken / N
    arguments["init"].update(found)
    values = " and ".join(f"{name} = {value:.10g}" for name, value in found.items())
    return f"The run starts from {values}, so that {rule.susceptible} + {others} = N."
