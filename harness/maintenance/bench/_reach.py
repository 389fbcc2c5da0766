"""How many of a function's branches a search reaches, with R as its own port."""

from collections.abc import Iterator

from rparity import Check, RFunction

# The search was developed on the first group. The second was chosen afterwards, before it was run.
_GROUPS = (
    "wilcox.test quantile t.test cor p.adjust approx filter mad",
    "kruskal.test mcnemar.test prop.test poisson.test mood.test cov.wt convolve spline density "
    "Box.test",
)


def reach() -> Iterator[str]:
    """Branches of functions in stats, reached by a default search from their help pages"""
    for group in _GROUPS:
        reached = branches = 0
        for name in group.split():
            function = RFunction(f"stats::{name}")
            result = Check(name, function, function, explore=True, lenient=True).run(examples=50)
            assert result.coverage is not None
            reached += result.coverage.reached
            branches += result.coverage.branches
            share = f"{result.coverage.reached} of {result.coverage.branches}"
            yield f"{name:<16}{share:>12}{result.seconds['total']:8.1f} s  {result.status}"
        yield f"{'all':<16}{f'{reached} of {branches}':>12}{reached / branches:8.0%}"
