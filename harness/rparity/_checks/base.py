"""What every kind of check shares: `run`, and the rules for their common arguments."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from hypothesis.strategies import SearchStrategy

from rparity._checks.verdict import TURN, after_a_loss, verify
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec, are_keywords, checked_tolerance
from rparity._report.result import CheckResult
from rparity._supervision.journal import Journal, Lost, Watcher
from rparity._supervision.supervisor import Supervisor

_BASES = ("original", "r_scripts", "recorded", "theory", "paper")


class BaseCheck(ABC):
    name: str

    @abstractmethod
    def _spec(self) -> Spec:
        """The check as it is now, in the form that the engine runs."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def run(
        self,
        examples: int = 100,
        seed: int = 0,
        *,
        replay: str | os.PathLike[str] | None = None,
        require_original: bool = False,
        shrink: bool = True,
        remember: bool = True,
        explore: bool = False,
        strict: bool = False,
        min_coverage: float | None = None,
        keep_going: bool = False,
        diagnose: bool = True,
        recordings: str | os.PathLike[str] | None = None,
    ) -> CheckResult:
        """Run the check: first its fixed examples, then generated ones.

        The port runs in this process. If the check has a `timeout`, it runs in a fork instead,
        where a port that hangs, exits or crashes fails the check.

        Parameters
        ----------
        examples
            How many examples to generate, 100 by default.
        seed
            An integer that decides the generated inputs, 0 by default.
        replay
            A folder of recordings made by `rparity record`, to use instead of R.
        require_original
            If True, a missing R package is an error even where the reference has a fallback.
        shrink
            False reports the first failing input as it is. By default up to 30 seconds are spent
            on finding a simpler one.
        remember
            By default a failing input is kept in `.rparity/counterexamples/`, and later runs try
            it first until it passes. False neither keeps nor tries one.
        explore
            If True, go on to inputs that rparity makes up, as ``Check(explore=True)`` does.
        strict
            If True, made-up inputs that would only be listed, such as those that one side
            refuses, fail the check.
        min_coverage
            The share of the R function's branches, from 0 to 1, that the examples must reach for
            the check to pass. By default coverage is only reported.
        keep_going
            If True, run every example instead of stopping at the first failure. The result then
            has `failures` and `error_quantiles`.
        diagnose
            False leaves out the search for a failure's cause, which runs a few hundred more
            examples and takes up to about half a minute.
        recordings
            A folder of recordings. A failure against live R then says whether R has moved since
            they were made, or the port has.

        Returns
        -------
        CheckResult
            It is true if the check held, so ``assert check.run()`` is a complete test.

        Raises
        ------
        RUnavailable, RecordingError
            If R or the recording cannot be used. A check that cannot run never passes.
        """
        settings = Settings(
            examples=examples,
            seed=seed,
            replay=None if replay is None else Path(replay),
            require_original=require_original,
            shrink=shrink,
            remember=remember,
            explore=explore,
            strict=strict,
            min_coverage=min_coverage,
            keep_going=keep_going,
            diagnose=diagnose,
            recordings=None if recordings is None else Path(recordings),
        )
        if (spec := self._spec()).timeout is None or spec.skip:
            result = verify(spec, settings, Watcher()).result
        else:
            result = _verify_in_a_fork(spec, settings)
        if result.status in ("failed", "inconclusive") and replay is None:
            asked = "".join(f", {name}={value}" for name, value in settings.repeatable().items())
            result.replay = f"check.run(examples={examples}, seed={seed}{asked})"
        return result


def _verify_in_a_fork(spec: Spec, settings: Settings) -> CheckResult:
    # With the turn held, the fork cannot inherit it from a thread that will never give it up.
    with TURN, Supervisor(lambda: spec, spec.name, "fork") as supervisor:
        try:
            result = supervisor.ask(_verify_watched, settings)
        except Lost as lost:
            result = after_a_loss(spec, settings, lost.loss).result
    result.warnings += supervisor.warnings
    return result


def _verify_watched(spec: Spec, journal: Journal, settings: Settings) -> CheckResult:
    journal.begin(spec.timeout)
    return verify(spec, settings, journal).result


def spec_of(check: BaseCheck) -> Spec:
    return check._spec()  # noqa: SLF001


def spec_from_fields(check: Any, kind: type[Any], **settled: Any) -> Spec:
    """A `Check` or a `Property` calls its fields what a `Spec` does."""
    given = {x.name: getattr(check, x.name) for x in fields(kind)}
    given["examples"] = list(map(dict, check.examples))
    return Spec(**given | settled)


def validate(check: Any, functions: Mapping[str, object]) -> None:
    """The arguments that a `Check` and a `Property` share."""
    check_name(name := check.name)
    for argument, function in functions.items():
        if not callable(function):
            raise TypeError(f"{name}: {argument} must be callable, got {function!r:.60}")
    if not isinstance(check.inputs, SearchStrategy | None):
        raise TypeError(
            f"{name}: inputs must be a Hypothesis strategy of keyword arguments, such as "
            f"st.fixed_dictionaries({{...}}); got {check.inputs!r:.60}"
        )
    if not all(map(are_keywords, check.examples)):
        raise TypeError(f"{name}: examples must be a list of dicts of keyword arguments")
    if not callable(check.tolerance):
        checked_tolerance(check.tolerance)
    if (basis := spec_of(check).basis) not in _BASES:
        raise ValueError(f"{name}: basis must be one of {_BASES}, got {basis!r}")
    if not 0 < check.effort < math.inf:
        raise ValueError(f"{name}: effort must be positive, got {check.effort!r}")
    if check.timeout is not None and not check.timeout > 0:
        raise ValueError(f"{name}: timeout must be positive, got {check.timeout!r}")


def check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise ValueError(f"a check's name must be one line of text, got {name!r}")
