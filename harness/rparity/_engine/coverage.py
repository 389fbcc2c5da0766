"""How much of an R function a check's inputs reached."""

import textwrap
from collections import defaultdict
from dataclasses import dataclass

from rparity._phrases import and_more, first_few
from rparity._r.branches import Listing
from rparity._r.function import Answer, InputTraits, RFunction, load


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """What a check's examples reached of the R function, as found in `CheckResult.coverage`.

    A branch is one way through an `if` or a `switch`. A missing `else` is a branch, and one that
    only raises an error is not. Only examples that were compared count, up to the first failure.

    Attributes
    ----------
    reached, branches
        How many branches were taken, and how many there are.
    unreached
        As R code, each condition that was tested and was never true. Branches that lie inside one
        of these are not listed again.
    arguments_never_passed
        The R function's arguments that no example gave it.
    longest_input
        The length of the longest vector, or the rows of the longest table, among the inputs.
    ties, missing
        Whether any input had two equal numbers, and whether any had an NA.
    caveat
        Why branches tell little of this function, such as compiled code. Otherwise empty.

    Notes
    -----
    A helper's branches are counted once it has run, if it is in the function's own file or
    package. For R's own packages, such as stats, the helpers are the function's S3 methods,
    unexported functions, and those named after it, as `lm.fit` is.

    The counters are put in a copy of the function, for the length of one call. A function that
    reads its own code could answer differently with them. After a failure the untouched function
    is therefore called too, and if its answer differs, that answer is used.

    Examples
    --------
    >>> from rparity import Check, RFunction
    >>> size = RFunction.inline("function(x) if (x < 0) -x else x")
    >>> coverage = Check("size", size, lambda x: x, examples=[{"x": 1.0}]).run().coverage
    >>> coverage.reached, coverage.branches, coverage.unreached
    (1, 2, ['x < 0'])
    """

    reached: int
    branches: int
    unreached: list[str]
    arguments_never_passed: list[str]
    longest_input: int
    ties: bool
    missing: bool
    caveat: str = ""

    @property
    def fraction(self) -> float:
        """The share of branches reached: 1 for a function that has none."""
        return self.reached / self.branches if self.branches else 1.0

    def __str__(self) -> str:
        parts = [f"{self.reached} of {self.branches} branches" if self.branches else "no branches"]
        parts[0] += f" ({self.caveat})" if self.caveat else ""
        if self.unreached:
            conditions = (textwrap.shorten(x, 60, placeholder=" …") for x in self.unreached)
            parts.append(f"never true: {and_more(conditions, 1)}")
        if self.arguments_never_passed:
            parts.append(f"never passed: {first_few(self.arguments_never_passed, 5)}")
        traits = f"{'ties' if self.ties else 'no ties'}, {'NA' if self.missing else 'no NA'}"
        return "; ".join([*parts, f"inputs up to length {self.longest_input}, {traits}"])


class Reached:
    """Adds up what R's answers show. `marks` are the branches taken in each function."""

    def __init__(self) -> None:
        self.marks: dict[Listing, set[int]] = defaultdict(set)
        self._passed: set[str] = set()
        self._traits: InputTraits | None = None

    def add(self, answer: Answer) -> None:
        assert answer.traits is not None
        for listing, marks in answer.marks.items():
            self.marks[listing].update(marks)
        self._passed.update(answer.tags)
        self._traits = InputTraits._make(map(max, self._traits or answer.traits, answer.traits))

    def counts(self) -> tuple[int, int]:
        """How many branches were taken, and how many there are."""
        taken = [arm.number in marks for x, marks in self.marks.items() for arm in x.arms]
        return sum(taken), len(taken)

    def coverage(self, function: RFunction) -> Coverage:
        functions, traits = self.marks.items(), self._traits or InputTraits()
        declared = [name for listing in self.marks for name in listing.arguments]
        if not (self.marks or function.covers):  # a primitive has no code to hold counters
            declared = [name for name in load(function)[1].own if name != "..."]
        passed = self._passed.union(*(x.supplied(marks) for x, marks in functions))
        unreached = (arm.condition for x, marks in functions for arm in x.frontier(marks))
        reached, branches = self.counts()
        return Coverage(
            reached=reached,
            branches=branches,
            unreached=list(dict.fromkeys(unreached)),
            arguments_never_passed=[x for x in dict.fromkeys(declared) if x not in passed],
            longest_input=traits.longest,
            ties=bool(traits.has_ties),
            missing=bool(traits.has_missing),
            caveat=self._caveat() if self._traits else "R answered no example",
        )

    def _caveat(self) -> str:
        """Why the branches say little about the values that are computed."""
        arms = [arm for listing in self.marks for arm in listing.arms]
        if not self.marks or any(listing.compiled for listing in self.marks):
            return "the work is in compiled code, so branches tell little"
        if not arms:
            return "any choice is made in other functions, so branches tell little"
        if all(arm.guard for arm in arms):
            return "they only guard arguments, so branches tell little"
        return ""
