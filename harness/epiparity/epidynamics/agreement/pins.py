"""Pins of the original's faults, which only the original may answer: live, or from its recording.

Our R version was written to share those faults, so it is no evidence of them.
"""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from epiparity._kit.locations import RECORDINGS
from epiparity._kit.sides import BothSides, Call, Run
from epiparity.epidynamics.agreement.builds import skips_na
from epiparity.epidynamics.agreement.sides import SAME_STEPS, original
from rparity import KnownDifference, RecordingError, RFunction

_FOLDER_OF = RFunction("base::system.file")
_OTHER_BUILD = "This build of deSolve treats NA differently from Debian's"


class OriginalFault(KnownDifference):
    """A known difference that is replayed where the package is absent.

    If it is of a `Property`, the claim must call the model once. The answer to that call is
    recorded; the port must then give the same answer, and the claim must fail on both.
    """

    def _spec(self) -> Any:
        return replace(super()._spec(), instead=self._instead)

    def _instead(self, spec: Any, settings: Any) -> tuple[Any, Any]:
        if settings.record:
            return self._agreement(spec) if spec.claim else spec, settings
        if not settings.replay and (why := self._why_not_live(spec, settings)):
            note = f"{why}, so the pin is held to the original's recorded answer."
            spec = replace(spec, notes=(note,))
            settings = replace(settings, replay=RECORDINGS, explore=False, min_coverage=None)
        if not (settings.replay and spec.claim):
            return spec, settings
        answers: list[Any] = []

        def keep(answer: Any) -> Any:
            answers.append(answer)
            return answer

        sides = BothSides(spec.port, spec.reference, from_reference=keep)
        agreed = sides.agree(self.name, None, SAME_STEPS, self._call_made(spec)).run(
            replay=settings.replay, require_original=settings.require_original, diagnose=False
        )
        if not agreed:
            notes = "The port no longer gives the original's answer.", *spec.notes
            return replace(self._agreement(spec), notes=notes), settings
        recorded = {"basis": agreed.reference, "reference_detail": agreed.reference_detail}
        spec = replace(spec, reference=lambda **_: answers[0], **recorded)
        return spec, replace(settings, replay=None)

    def _why_not_live(self, spec: Any, settings: Any) -> str | None:
        is_absent = not all(_FOLDER_OF(package=name) for name in spec.reference.requires)
        return (
            "EpiDynamics is not installed" if is_absent and not settings.require_original else None
        )

    def _agreement(self, spec: Any) -> Any:
        """That the port gives the original's answer to the call that the claim makes."""
        as_a_check = {"claim": None, "known": (), "record": True, "basis": spec.reference.origin}
        hooks = dict.fromkeys(["to_reference", "from_reference", "from_port", "excuse"])
        examples = [self._call_made(spec)]
        return replace(spec, examples=examples, tolerance=SAME_STEPS, **as_a_check, **hooks)

    def _call_made(self, spec: Any) -> Call:
        def run(**call: Any) -> None:
            raise _Called(call)

        try:
            spec.claim(run, **copy.deepcopy(dict(self.example)))
        except _Called as called:
            return dict(called.args[0])
        raise ValueError("the claim never calls the model")


class NAFault(OriginalFault):
    """A fault that depends on what the build of deSolve makes of an NA: see `builds`."""

    def _instead(self, spec: Any, settings: Any) -> tuple[Any, Any]:
        if settings.record and skips_na():
            raise RecordingError(f"{_OTHER_BUILD}, so it cannot record this fault.")
        return super()._instead(spec, settings)

    def _why_not_live(self, spec: Any, settings: Any) -> str | None:
        return super()._why_not_live(spec, settings) or (_OTHER_BUILD if skips_na() else None)


class FaultSides(BothSides):
    """A port beside the package itself, with no stand-in."""

    pin = OriginalFault

    def __init__(self, port: Run, model: str, columns: Sequence[str] = (), **options: Any) -> None:
        super().__init__(port, original(model, fallback=False, columns=columns), **options)


class _Called(Exception):
    """Carries the keyword arguments of a call."""
