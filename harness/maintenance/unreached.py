"""Why some branches of the original R functions are never reached; see docs/our-coverage.md."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple


class UnreachedBranch(NamedTuple):
    """`condition` is as report.json has it, or its opening words and then "…"."""

    function: str
    condition: str
    in_every_r: bool = True

    def matches(self, function: str, condition: str) -> bool:
        start, more, _ = self.condition.partition("…")
        same = condition.startswith(start) if more else condition == start
        return same and function == self.function

    def is_in(self, source: Iterable[str]) -> bool:
        """Whether this version of the function has the condition, or its negation."""
        words = "".join(self.condition.strip("!()…").split())
        return self.in_every_r or words in "".join("".join(source).split())


def _of(function: str, *conditions: str, in_every_r: bool = True) -> list[UnreachedBranch]:
    return [
        UnreachedBranch(f"stats::{function}", condition, in_every_r) for condition in conditions
    ]


REASONS: Mapping[str, list[UnreachedBranch]] = {
    "The port fits one response, never a matrix": [
        *_of("lm", "mlm"),
        *_of("lm.fit", "is.matrix(y)…"),
        *_of("lm.wfit", "is.matrix(y)…", "ny > 1…"),
    ],
    "The port has no `method=`": [
        *_of("lm", 'method == "model.frame"', 'method != "qr"'),
        *_of("lm.fit", 'method != "qr"'),
        *_of("lm.wfit", 'method != "qr"'),
    ],
    "The port has no `model=`, `x=`, `y=` or `qr=`, which choose what a fit keeps": _of(
        "lm", "!model", "ret.x", "ret.y", "!qr"
    ),
    "The port's summary has no `correlation=`": _of("summary.lm", "correlation"),
    'The port\'s `predict` has no `type="terms"`': _of(
        "predict.lm", 'type == "terms"…', '!(type != "terms")'
    ),
    "The port's `predict` has no `scale=`, and takes `weights=` as text, not as a formula": _of(
        "predict.lm", "!is.null(scale)", "inherits(weights…"
    ),
    "The port's `predict` has no `rankdeficient=` or `verbose=`, which R 4.2 lacks too": _of(
        "predict.lm",
        'rankdeficient == "simple"',
        "startsWith(rankdeficient…",
        "verbose",
        in_every_r=False,
    ),
    "Only a fit that `lm` did not make, or that was altered, leads here": [
        *_of("summary.lm", "!inherits(object…", "is.na(z$df.residual)…"),
        *_of("predict.lm", "!inherits(object…", "is.null(cl <-…"),
    ],
    "No fit leads here: one row leaves no finite variance, which is tested first": _of(
        "summary.lm", "!(length(c(f)) > 1L)", in_every_r=False
    ),
}


def complaints(
    coverage: Iterable[Mapping[str, Any]], reasons: Mapping[str, list[UnreachedBranch]] = REASONS
) -> Iterator[str]:
    """Each unreached branch that has no reason, and each reason that is no longer needed.

    `coverage` is that of report.json. Only the packages that it holds are judged.
    """
    functions = {entry["name"]: entry for entry in coverage}
    packages = {name.partition("::")[0] for name in functions}
    excused = [branch for branches in reasons.values() for branch in branches]
    unreached = [(name, x["condition"]) for name in functions for x in functions[name]["unreached"]]
    for name, condition in dict.fromkeys(unreached):
        if not any(branch.matches(name, condition) for branch in excused):
            yield f"{name}: {condition} is never true, and no reason is given"
    for branch in (x for x in excused if x.function.partition("::")[0] in packages):
        if branch.function not in functions:
            yield f"{branch.function} has a reason, but never ran"
        elif branch.is_in(functions[branch.function]["source"]) and not any(
            branch.matches(*found) for found in unreached
        ):
            yield f"{branch.function}: {branch.condition} has a reason, but is reached or gone"
