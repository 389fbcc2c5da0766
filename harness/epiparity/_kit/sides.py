"""A port beside its R reference, and the checks that are made of such a pair."""

import warnings
from collections.abc import Callable
from typing import Any

from epiport import DataWarning
from rparity import Check, KnownDifference, Property

Call = dict[str, Any]  # the keyword arguments that both sides take
Run = Callable[..., Any]  # either side
Claim = tuple[Any, Any]  # what was observed, and what was expected
AnyCheck = Check | Property | KnownDifference


class BothSides:
    """A pair, stated once. Its `options`, such as `to_reference`, go to every check made of it."""

    pin = KnownDifference

    def __init__(self, port: Run | None, reference: Run | None = None, **options: Any) -> None:
        self._shared: Call = {"port": port, "reference": reference, **options}

    def agree(self, name: str, inputs: Any, tolerance: Any, *examples: Call, **more: Any) -> Check:
        """The port gives what the reference gives."""
        options = self._shared | more
        return Check(name, inputs=inputs, tolerance=tolerance, examples=examples, **options)

    def hold(
        self, name: str, claim: Run, inputs: Any, tolerance: Any, *examples: Call, **more: Any
    ) -> Property:
        """`claim` is true of each side."""
        return Property(name, claim, inputs, tolerance, examples=examples, **self._shared | more)

    def give(
        self, name: str, claim: Run, tolerance: Any, *examples: Call, basis: str = "paper"
    ) -> Property:
        """Each side gives a known figure, on fixed `examples` or else from no arguments."""
        return self.hold(name, claim, None, tolerance, *examples or [{}], basis=basis)

    def differ(self, name: str, tolerance: Any, example: Call, **shows: Any) -> KnownDifference:
        """The sides part on `example`. `shows` says how and why, as for `KnownDifference`."""
        return self.pin(name, self.agree(name, None, tolerance), example, **shows)

    def miss(
        self,
        name: str,
        claim: Run,
        tolerance: Any,
        example: Call,
        basis: str = "theory",
        **shows: Any,
    ) -> KnownDifference:
        """`claim` is false of each side on `example`."""
        return self.pin(name, self.give(name, claim, tolerance, basis=basis), example, **shows)


def table_of(model: Run, **fixed: Any) -> Run:
    """A model as R has it: a function that returns the table of results."""
    return lambda **call: model(**call, **fixed).results


def quietly(function: Run, category: type[Warning] = DataWarning) -> Run:
    """The suite gives odd inputs on purpose, so what a port says of them is no news."""

    def run(*args: Any, **kwargs: Any) -> Any:
        with warnings.catch_warnings(action="ignore", category=category):
            return function(*args, **kwargs)

    return run
