"""The words for a `Failure`. Nothing else turns one into text."""

import shlex
from collections.abc import Collection, Iterator

from rparity._compare.comparison import Comparison
from rparity._engine.failure import Cause, Failure, Hint
from rparity._engine.observation import Observation, without_numbers
from rparity._engine.summary import MOST_EXCUSED, NEVER_FATAL, Listed
from rparity._phrases import and_more, counted, first_few

_NOTHING = "Nothing was compared: "
_CAUSES: dict[Cause, str] = {
    "reference-error": "The reference refused, but the port answered.\n  {error}\n  port: {port}",
    "changed-arguments": "The Python function changed its argument {error!r}, which R never does.",
    "both-refused": "{refusal}; and the port raised {error}",
    "reference-fault": "The reference raised {error}",
    "claim-fault": "On {side}, the claim raised {error}",
    "hook-fault": "The check's own code raised {error}",
    "cannot-cross": "A value cannot cross: {error}",
    "calling-r": "Calling R raised {error}",
    "unknown-keyword": "The Python function does not take the check's inputs: {error}",
    "discarded": "assume() discards it.",
    "strategy-fault": "The inputs raised {error}",
    "unpaired-argument": (
        "The port needs {name!r}, and {function} has no such argument, only: {names}."
    ),
    "no-start": (
        f"{_NOTHING}no input was found that both sides answer. "
        "Give an R script that calls the function (--from), or write the inputs."
    ),
    "nothing-reached": _NOTHING + "no example reached both sides ({refused} refused by both).",
    "all-empty": _NOTHING + "every result was empty ({refused} refused by both).",
    "all-known": "No example agreed: the known difference covers all that were compared.",
    "only-fixed": "Only fixed examples were compared: every generated one was discarded.",
    "side-not-run": "The claim never called `run`: it says nothing of {side}.",
    "no-longer-differs": (
        "No difference was found, though one is accepted: {error}\n"
        "If it is mended, remove `known` from the configuration."
    ),
    "idle-outputs": (
        "Only {compared} could be compared, which says nothing of how R's answer moves.\n"
        "Have the port return {outputs}, under R's names; or name what you mean to check "
        "with --select."
    ),
    "swamped": (
        "The tolerance is larger than all of R's values for {outputs}, so zeros would pass.\n"
        "Make the absolute tolerance smaller, or 0."
    ),
    "one-answer": (
        "R gave the same answer to every input, so a constant would pass.\n"
        "Give an R script with calls that have other answers (--from)."
    ),
    "mostly-refused": (
        "The port refused {refused} of the {answered} inputs that R answered.\n"
        "Port what it refuses, or keep the search away from that with `fixed` or `bounds`."
    ),
    "unconfirmed-order": (
        "The port's values agree only as {outputs}, which is not R's order.\n"
        "If that order is meant, confirm it with {selects}"
    ),
    "unsure-pair": (
        "The port's {name!r} may be R's {path}, but their values do not always agree.\n"
        "Give it R's name if it is, and otherwise name the outputs to compare: Check(outputs=...)."
    ),
}
# {0} is the account so far, and {1} the hint's detail.
_HINTS: dict[Hint, str] = {
    "remembered": (
        "{0}\nAn earlier run found this input, so it is tried first. If the check should no "
        "longer cover it, forget it by deleting {1}"
    ),
    "kept": "{0}\nLater runs try this input first, unless you delete {1}",
    "flaky": (
        "The failure does not repeat: it does not fail every time on this input. Is one side "
        "random, or does the port keep something between calls?\n{0}"
    ),
    "strict": "{0}\nIt fails under --strict alone: {1}.",
    "random": "{0}\nR's answer is random: give the port an argument rng, or use Distribution.",
    "advice": "{0}\n{1}",
    "too-many-excused": (
        f"{{1}} examples were excused, more than {MOST_EXCUSED:.0%}. The first:\n{{0}}"
    ),
    "not-known": "The known difference does not cover this.\n{0}",
    "pin-mended": (
        "The pinned example no longer shows the difference. If it is mended, remove it.\n{0}"
    ),
    "pin-kind": "The pinned example should differ by {1!r}, but fails in another way:\n{0}",
    "pin-place": "The pinned example should differ at {1!r}, but differs elsewhere:\n{0}",
    "pin-size": "The difference should be from {1[0]:g} to {1[1]:g}, but is {1[2]:g}:\n{0}",
}
_MANNERS = {
    "not-missing": "A value is expected to be missing, but is not,",
    "missing": "A value is unexpectedly missing",
    "infinite": "One value is infinite",
    "slight": "Values differ after the sixth digit",
    "large": "Values differ",
}


def message(failure: Failure | None, without: Collection[Hint] = ()) -> str:
    if failure is None:
        return ""
    text = _account(failure)
    for hint, detail in failure.hints:
        if hint not in without:
            text = _HINTS[hint].format(text, detail).strip()
    return text


def _account(failure: Failure) -> str:
    facts, sides = failure.facts, ("expected", failure.side) if failure.side else None
    if failure.cause == "values" and failure.comparison:
        return "\n".join(_values(failure.comparison, sides or ("reference", "port")))
    if found := failure.mismatch:
        rows = zip(sides or ("reference", "port"), (found.reference, found.port), strict=True)
        return "\n".join([f"The {found.what} differ at {found.path}", *_aligned(dict(rows))])
    if failure.side and failure.cause in ("port-error", "reference-error"):
        return f"{failure.side} raised {failure.error}"
    if failure.cause == "port-error":
        other = "answered" if facts["refusal"] is None else f"refused ({facts['refusal']})"
        return f"The port raised {failure.error}\nThe reference {other}."
    if coverage := facts.get("coverage"):
        shortfall = (
            f"The examples agreed, but reached {coverage.reached} of {coverage.branches} branches, "
            f"less than the {100 * facts['least']:g}% asked for. These were never true:"
        )
        return "\n  ".join([shortfall, *coverage.unreached[:10]])
    template = _CAUSES.get(failure.cause, "{error}")  # as for a crash, which says it all
    words = {
        x: and_more(value, 6) if isinstance(value, list) else value for x, value in facts.items()
    }
    selects = " ".join(f"--select {shlex.quote(name)}" for name in facts.get("outputs", ()))
    text = template.format(error=failure.error, side=failure.side, selects=selects, **words)
    if facts.get("first"):
        return f"{text} The first:\n{message(facts['first'])}"
    return with_last_refusal(text, facts.get("last_refusal"))


def with_last_refusal(text: str, refusal: Failure | None) -> str:
    return f"{text} The last refusal: {message(refusal)}" if refusal else text


def _values(found: Comparison, sides: tuple[str, str], *, in_full: bool = True) -> Iterator[str]:
    worst = found.worst
    assert worst is not None
    rows = {sides[0]: f"{worst.reference!r:.2000}", sides[1]: f"{worst.port!r:.2000}"}
    rows["error"] = f"{worst.error:.3g}"
    if worst.allowance > 0 and worst.error < float("inf"):
        rows["error"] += f", {worst.ratio:.3g} times the allowance"
    if in_full:
        rows["allowance"] = f"{worst.allowance:.3g}, from {worst.tolerance}"
    yield f"Values differ at {worst.path}"
    yield from _aligned(rows)
    if found.beyond > 1:
        first = f"; the first is {found.first_beyond}" if found.first_beyond else ""
        yield f"{found.beyond} of {found.values} values are outside the tolerance{first}."


def _aligned(rows: dict[str, str]) -> list[str]:
    width = max(map(len, rows))
    return [f"  {label:<{width}}  {value}" for label, value in rows.items()]


def symptom(seen: Observation) -> str:
    """A line that is true of all the examples that fail as this one does."""
    if seen.differences:
        manner, names = seen.differences
        return f"{_MANNERS[manner]} at {first_few(names, 4)}"
    assert seen.failure is not None
    lines = _account(seen.failure).splitlines()[: 2 if seen.cause == "reference-error" else 1]
    return without_numbers(" ".join(map(str.strip, lines)))[:160]


def listed(finding: Listed) -> str:
    failure = finding.failure
    if failure.cause == "values" and failure.comparison:
        account = " ".join(_values(failure.comparison, ("reference", "port"), in_full=False))
    elif failure.cause == "reference-error":
        account = f"{failure.error} port: {failure.facts['port']}"
    else:
        account = failure.error if failure.cause == "port-error" else _account(failure)
    fatal = "" if finding.reason in NEVER_FATAL else ", which fails only under --strict"
    return (
        f"On {counted(finding.times, 'made-up input')} {finding.reason}{fatal}. "
        f"For example, {finding.call}: {' '.join(account.split()):.160}"
    )
