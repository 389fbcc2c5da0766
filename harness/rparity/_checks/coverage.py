"""How much of an R function a check's inputs reached."""

import textwrap
from dataclasses import dataclass, field

from rparity._r.branches import Listing


@dataclass(frozen=True)
class FunctionCoverage:
    listing: Listing
    marks: set[int]

    @property
    def reached(self) -> int:
        return sum(arm.number in self.marks for arm in self.listing.arms)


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
    _functions: list[FunctionCoverage] = field(default_factory=list, repr=False, compare=False)

    @property
    def fraction(self) -> float:
        """The share of branches reached: 1 for a function that has none."""
        return self.reached / self.branches if self.branches else 1.0

    def __str__(self) -> str:
        parts = [f"{self.reached} of {self.branches} branches" if self.branches else "no branches"]
        parts[0] += f" ({self.caveat})" if self.caveat else ""
        if self.unreached:
            first = textwrap.shorten(self.unreached[0], 60, placeholder=" …")
            more = len(self.unreached) - 1
            parts.append(f"never true: {first}" + (f" and {more} more" if more else ""))
        if never := self.arguments_never_passed:
            parts.append(f"never passed: {', '.join(never[:5])}{', …' * (len(never) > 5)}")
        traits = f"{'no ' * (not self.ties)}ties, {'no ' * (not self.missing)}NA"
        return "; ".join([*parts, f"inputs up to length {self.longest_input}, {traits}"])


def caveat(functions: list[FunctionCoverage]) -> str:
    """Why the branches of these functions say little about the values that they compute."""
    arms = [arm for function in functions for arm in function.listing.arms]
    if not functions or any(function.listing.compiled for function in functions):
        return "the work is in compiled code, so branches tell little"
    if not arms:
        return "any choice is made in other functions, so branches tell little"
    if all(arm.guard for arm in arms):
        return "they only guard arguments, so branches tell little"
    return ""
