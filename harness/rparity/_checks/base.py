"""What every kind of check shares: a name, and a way to be run, replayed and recorded."""

import contextlib
import os
import pickle
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from rparity._checks.result import CheckResult
from rparity._checks.stack import with_room
from rparity._checks.trial import Inputs, Settings, Trial
from rparity._errors import RecordingError, RForbidden, RUnavailable
from rparity._r.function import RFunction
from rparity._r.session import without_r
from rparity._stored import recordings
from rparity._stored.counterexamples import Memory
from rparity._supervision.journal import Journal, Loss, Lost
from rparity._supervision.supervisor import Supervisor

# Collecting warnings and steering Hypothesis both change the whole process, so checks take turns.
_TURN = threading.RLock()


class BaseCheck(ABC):
    name: str
    skip: str | None
    timeout: float | None
    port: Any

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

        Returns
        -------
        CheckResult
            It is true if the check held, so ``assert check.run()`` is a complete test.

        Raises
        ------
        RUnavailable, RecordingError
            If R or the recording cannot be used. A check that cannot run never passes.
        """
        folder = None if replay is None else Path(replay)
        run = self._run if self.timeout is None or self.skip else self._run_supervised
        result = run(
            Settings(
                examples=examples,
                seed=seed,
                replay=folder,
                require_original=require_original,
                shrink=shrink,
                remember=remember,
                explore=explore,
                strict=strict,
                min_coverage=min_coverage,
                keep_going=keep_going,
                diagnose=diagnose,
            )
        )
        if result.status == "failed" and not folder:
            options = {"explore": explore, "strict": strict, "min_coverage": min_coverage}
            options |= {"keep_going": keep_going}
            asked = "".join(f", {name}={value}" for name, value in options.items() if value)
            result.replay = f"check.run(examples={examples}, seed={seed}{asked})"
        return result

    def _run(self, settings: Settings) -> CheckResult:
        if self.skip:
            return self._not_run(self.skip)
        trial, start = Trial(settings), time.perf_counter()
        try:
            with _TURN, without_r() if settings.replay else contextlib.nullcontext():
                missing = [] if settings.replay else self._missing_packages(settings)
                trial.conclude(result := with_room(lambda: self._verdict(trial)))
        except RForbidden as reason:
            return self._not_run(str(reason))
        result.missing_packages = missing
        result.seconds = trial.seconds | {"total": time.perf_counter() - start}
        return result

    def _run_supervised(self, settings: Settings) -> CheckResult:
        # With the turn held, the fork cannot inherit it from a thread that will never give it up.
        with _TURN, Supervisor(lambda: self, self.name, "if-safe") as supervisor:
            try:
                result = supervisor.ask(_run_watched, settings)
            except Lost as lost:
                result = self._lost(lost.loss, settings)
        result.warnings += supervisor.warnings
        return result

    def _lost(self, loss: Loss, settings: Settings) -> CheckResult:
        """The verdict on a run of this check that never came to its end."""
        result = self._blank(trial := Trial(settings))
        result.name, result.status, result.message = self.name, "failed", str(loss)
        result.examples = loss.compared + bool(loss.inputs)
        if not settings.replay:
            result.missing_packages = self._missing_packages(settings)
        elif result.reference in ("original", "r_scripts") and any(self._r_functions()):
            result.reference = "recorded"
        if loss.inputs:
            try:
                result.counterexample = inputs = pickle.loads(loss.inputs)
            except Exception as error:
                trial.warn(f"the input could not be recovered: {error!r}")
            else:
                keep = settings.remember and not settings.replay
                if keep and (memory := self._remember(inputs, trial)):
                    result.message += (
                        f"\nLater runs try this input first, unless you delete {memory}"
                    )
        result.warnings += trial.warnings
        return result

    def _record(
        self, folder: Path, settings: Settings, *, replace_originals: bool = False
    ) -> CheckResult:
        """Store R's answers under `folder`. `examples` counts them: 0 if a replay needs none."""
        result = CheckResult(name=self.name, status="passed", reference="recorded")
        if self.skip:
            return result
        with _TURN:
            result.missing_packages = self._missing_packages(settings)
            for function in self._r_functions():
                if not (at_stake := recordings.original_at_stake(folder, self.name, function)):
                    continue
                if not replace_originals:
                    missing = " and ".join(result.missing_packages)
                    cure = f"Install {missing} in R, or pass" if missing else "Pass"
                    raise RecordingError(
                        f"{at_stake} is kept, since only the stand-in {function._resolved()} would "
                        f"answer now. {cure} --replace-originals to overwrite it."
                    )
                result.notes.append(
                    f"{at_stake} is replaced by that of the stand-in {function._resolved()}."
                )
            result.examples = self._store(folder, Trial(settings))
        return result

    def _missing_packages(self, settings: Settings) -> list[str]:
        missing = sorted({name for function in self._r_functions() for name in function._missing()})
        if missing and settings.require_original:
            raise RUnavailable(f"the original is required, but {missing[0]} is not installed in R")
        return missing

    def _not_run(self, reason: str) -> CheckResult:
        return CheckResult(name=self.name, status="not-run", reference=self._basis(), reason=reason)

    def _remember(self, inputs: Inputs, trial: Trial) -> Memory | None:
        """Keep failing inputs for the next run to try first, if this kind of check does that."""
        return None

    @abstractmethod
    def _blank(self, trial: Trial) -> CheckResult:
        """A passing result that names the reference in use."""

    @abstractmethod
    def _basis(self) -> str:
        """The kind of reference, as declared."""

    @abstractmethod
    def _r_functions(self) -> Iterator[RFunction]: ...

    @abstractmethod
    def _verdict(self, trial: Trial) -> CheckResult: ...

    @abstractmethod
    def _store(self, folder: Path, trial: Trial) -> int: ...


def _run_watched(check: BaseCheck, journal: Journal, settings: Settings) -> CheckResult:
    journal.begin(check.timeout)
    return check._run(replace(settings, watcher=journal))


def check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise ValueError(f"a check's name must be one line of text, got {name!r}")
