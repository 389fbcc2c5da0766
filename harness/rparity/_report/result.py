"""The verdict on one check."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from rparity._compare.comparison import Difference
from rparity._diagnosis.rules import Diagnosis
from rparity._engine.coverage import Coverage
from rparity._engine.evidence import Outputs
from rparity._engine.port_coverage import PortCoverage
from rparity._engine.summary import Status
from rparity._phrases import counted
from rparity._printable import printable
from rparity._report import wording
from rparity._stored.files import write_stamped


@dataclass(kw_only=True)
class FailureGroup:
    """The examples that failed in the same way, as found in `CheckResult.failures`.

    Attributes
    ----------
    kind
        "values", "shape", "reference-error" (only the reference raised), "port-error",
        "changed-arguments", "crash" (of R), or "fault" (of the check's own code).
    summary
        What they have in common, such as the outputs that differ or the error raised.
    count
        How many there were.
    example, message
        The keyword arguments of the smallest one, and the account of its failure.
    diagnosis
        A list of each `Diagnosis` that fits this group together with the examples that agreed.

    Examples
    --------
    >>> from rparity import Check, RFunction
    >>> examples = [{"x": -1.0}, {"x": 2.0}, {"x": -3.0}]
    >>> check = Check("abs", RFunction("base::abs"), lambda x: x, examples=examples)
    >>> [(group.kind, group.count) for group in check.run(keep_going=True).failures]
    [('values', 2)]
    """

    kind: str
    summary: str
    count: int
    example: dict[str, Any]
    message: str
    diagnosis: list[Diagnosis] = field(default_factory=list)


@dataclass(kw_only=True)
class CheckResult:
    """The verdict on one check, as `run` returns it.

    It is true if the check held. Printing it gives the whole account, with any failure.

    Attributes
    ----------
    name
        The check's name.
    status
        "passed", "failed", "inconclusive", "known-difference" or "not-run". A check is
        inconclusive if nothing differed, but it could not have told a wrong port from a right one.
    reference
        What the port was compared with: "original", "r_scripts", "recorded", "theory" or "paper".
    reference_detail
        Which R function or recording that was; for a `Property`, which sides were tested.
    examples
        How many examples were compared, up to and including the first that failed. With
        `keep_going` it counts all of them.
    refused, excused
        How many more examples raised an error on both sides, or were excused by `excuse`.
    inputs_tried
        How many inputs there were in all, with the made-up ones that were only listed.
    outputs
        An `Outputs`: which parts of the reference's result were compared, and which were not.
    counterexample
        The keyword arguments of the failure, after shrinking; or a known difference's example.
        Otherwise None.
    message
        What differed and where, with both values; or why it is inconclusive, and what to do.
    reason
        Why a difference is known, or why the check was not run.
    diagnosis
        For a `Check` that failed, a list of each `Diagnosis` that fits. It may be empty.
    failures
        With `keep_going`, a `FailureGroup` for each way in which examples failed, commonest first.
    error_quantiles
        With `keep_going`, how large each output's errors were, as in
        ``error_quantiles["result"]["relative"]["99%"]``. The errors are "absolute" (which `atol`
        bounds) or "relative" (which `rtol` bounds). The quantiles "50%", "90%", "99%" and "max"
        are of each example's largest error. Values that are missing or infinite on one side are
        left out.
    coverage
        A `Coverage`: what the compared examples reached of the R function. It is None for a
        Python reference and in a replay.
    port_coverage
        A `PortCoverage`: what they reached of the port. It is None if no port was run.
    notes
        What the verdict assumed or left out, the most important first.
    warnings
        Warnings from either side, and from the check itself.
    missing_packages
        The absent R packages that made the check use its fallback.
    r_packages
        The version of each R package that the check used, other than R's own.
    seconds
        The time spent in "python", in "r" and in "total". All waiting for R counts as "r",
        unless it is the port that waits.
    replay
        For a failure, the call that repeats the run.

    Examples
    --------
    >>> from rparity import Check, RFunction
    >>> result = Check("abs", RFunction("base::abs"), lambda x: x, examples=[{"x": -2.0}]).run()
    >>> result.status, result.counterexample
    ('failed', {'x': -2.0})
    >>> print(result.message)
    Values differ at result
      reference  2.0
      port       -2.0
    ...
    """

    name: str
    status: Status
    reference: str
    reference_detail: str = ""
    examples: int = 0
    refused: int = 0
    excused: int = 0
    inputs_tried: int = 0
    outputs: Outputs = field(default_factory=Outputs)
    counterexample: dict[str, Any] | None = None
    message: str = ""
    reason: str = ""
    warnings: list[str] = field(default_factory=list)
    missing_packages: list[str] = field(default_factory=list)
    coverage: Coverage | None = None
    port_coverage: PortCoverage | None = None
    r_packages: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    replay: str = ""
    diagnosis: list[Diagnosis] = field(default_factory=list)
    failures: list[FailureGroup] = field(default_factory=list)
    error_quantiles: dict[str, dict[str, dict[str, float]]] = field(default_factory=dict)
    _scripts: Mapping[str, str] = field(default_factory=dict, repr=False)  # by file name
    _difference: Difference | None = field(default=None, repr=False)

    @property
    def passed(self) -> bool:
        """Whether the status is "passed" or "known-difference"."""
        return self.status in ("passed", "known-difference")

    @property
    def worst(self) -> float | None:
        """The largest error as a multiple of what the tolerance allows, so above 1 is too large.

        It is None if no values were compared.
        """
        return self._difference.ratio if self._difference else None

    def write_scripts(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write an R script and a Python script that each repeat one side of a failed `Check`.

        Each has the whole input, makes the call and prints the answer. Neither needs rparity,
        unless the input has one of its types or the port takes `rng`. The hooks `from_reference`
        and `from_port` are not applied. Numbers keep every bit, so those that R would round on
        reading are written in hexadecimal. Your own R file and the port's Python code are copied
        in, so read the scripts before you publish them.

        Parameters
        ----------
        folder
            Where to write them. It is made if need be.

        Returns
        -------
        list of Path
            Two paths for the counterexample, or for each group of failures. The list is empty if
            the check did not fail on some input.
        """
        return [write_stamped(Path(folder) / name, x) for name, x in self._scripts.items()]

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        if self.status == "not-run":
            return f"{self.name}: not run: {self.reason}"
        against = self.reference + (f" ({self.reference_detail})" if self.reference_detail else "")
        lines = [
            f"{self.name}: {self.status} against {against}, {counted(self.examples, 'example')}"
            f" ({rests_on(self)})",
            self.reason,
            wording.failure(findings(self)),
            wording.quantiles(self.error_quantiles),
        ]
        lines += [f"Coverage: {self.coverage}"] if self.coverage else []
        if self.port_coverage and self.port_coverage.branches:
            lines.append(f"Port coverage: {self.port_coverage}")
        lines += [f"Note: {note}" for note in self.notes]
        lines += [f"Warning: {warning}" for warning in self.warnings]
        lines += [f"Replay: {self.replay}"] if self.replay else []
        return printable("\n".join(filter(None, lines)))

    __repr__ = __str__  # so that `assert check.run()` explains itself


def rests_on(result: CheckResult) -> str:
    outputs, coverage = result.outputs, result.coverage
    return wording.extent(
        (len(outputs.compared), len(outputs.compared) + len(outputs.not_compared)),
        (result.examples, max(result.examples, result.inputs_tried)),
        (coverage.reached, coverage.branches) if coverage else (0, 0),
    )


def findings(result: CheckResult) -> dict[str, Any]:
    """What failed, on which input and why, under the keys of report.json."""

    def finding(message: str, inputs: Any, diagnosis: list[Diagnosis]) -> dict[str, Any]:
        return {
            "message": message,
            "counterexample_text": "" if inputs is None else wording.shown(inputs),
            "diagnosis": list(map(asdict, diagnosis)),
        }

    groups = [
        {"kind": x.kind, "summary": x.summary, "count": x.count}
        | finding(x.message, x.example, x.diagnosis)
        for x in result.failures
    ]
    whole = finding(result.message, result.counterexample, result.diagnosis)
    return whole | {"examples": result.examples, "failures": groups}
