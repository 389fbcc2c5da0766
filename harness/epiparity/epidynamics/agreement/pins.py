"""Pins of the original's faults, which only the original may answer: live, or from its recording.

Our R version was written to share those faults, so it is no evidence of them.
"""

import copy
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from epiparity._kit.locations import RECORDINGS
from epiparity._kit.sides import BothSides, Call, Run
from epiparity.epidynamics.agreement.builds import skips_na
from epiparity.epidynamics.agreement.sides import SAME_STEPS, original
from rparity import Check, CheckResult, KnownDifference, Property, RecordingError

_OTHER_BUILD = "This build of deSolve treats NA differently from Debian's"


class OriginalFault(KnownDifference):
    """A known difference that is replayed where the package is absent.

    If it is of a `Property`, the claim must call the model once. The answer to that call is
    recorded; the port must then give the same answer, and the claim must fail on both.
    """

    def _run(self, settings: Any) -> CheckResult:
        used = self._with_recordings(settings)
        if used.replay and isinstance(self.check, Property):
            result = self._claim_on_the_recording(self.check, used)
        else:
            result = super()._run(used)
        if used is not settings:
            why = self._why_not_live(settings)
            result.notes.append(f"{why}, so the pin is held to the original's recorded answer.")
        return result

    def _lost(self, loss: Any, settings: Any) -> CheckResult:
        return super()._lost(loss, self._with_recordings(settings))

    def _store(self, folder: Path, trial: Any) -> int:
        if isinstance(self.check, Property):
            return self._agreement(self.check)._store(folder, trial)
        return super()._store(folder, trial)

    def _why_not_live(self, settings: Any) -> str | None:
        return "EpiDynamics is not installed" if self._missing_packages(settings) else None

    def _with_recordings(self, settings: Any) -> Any:
        if settings.replay or not self._why_not_live(settings):
            return settings
        return replace(settings, replay=RECORDINGS, explore=False, min_coverage=None)

    def _agreement(self, claim: Property, **hooks: Any) -> Check:
        sides = BothSides(claim.port, claim.reference, **hooks)
        return sides.agree(self.name, None, SAME_STEPS, _call_made(claim.claim, dict(self.example)))

    def _claim_on_the_recording(self, claim: Property, settings: Any) -> CheckResult:
        answers = []

        def keep(answer: Any) -> Any:
            answers.append(answer)
            return answer

        if not (agreed := self._agreement(claim, from_reference=keep)._run(settings)):
            agreed.message = f"The port no longer gives the original's answer.\n{agreed.message}"
            return agreed
        pin = {field.name: getattr(self, field.name) for field in fields(self)}
        pin["check"] = replace(claim, reference=lambda **_: answers.pop())
        result = KnownDifference(**pin)._run(replace(settings, replay=None))
        result.reference, result.reference_detail = agreed.reference, agreed.reference_detail
        return result


class NAFault(OriginalFault):
    """A fault that depends on what the build of deSolve makes of an NA: see `builds`."""

    def _why_not_live(self, settings: Any) -> str | None:
        return super()._why_not_live(settings) or (_OTHER_BUILD if skips_na() else None)

    def _store(self, folder: Path, trial: Any) -> int:
        if skips_na():
            raise RecordingError(f"{_OTHER_BUILD}, so it cannot record this fault.")
        return super()._store(folder, trial)


class FaultSides(BothSides):
    """A port beside the package itself, with no stand-in."""

    pin = OriginalFault

    def __init__(self, port: Run, model: str, columns: Sequence[str] = (), **options: Any) -> None:
        super().__init__(port, original(model, fallback=False, columns=columns), **options)


class _Called(Exception):
    """Carries the keyword arguments of a call."""


def _call_made(claim: Run, example: Call) -> Call:
    def run(**call: Any) -> None:
        raise _Called(call)

    try:
        claim(run, **copy.deepcopy(example))
    except _Called as called:
        return dict(called.args[0])
    raise ValueError("the claim never calls the model")
