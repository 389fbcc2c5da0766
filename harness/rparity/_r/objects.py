"""Arguments that are not the same value on both sides: earlier results, and R's own objects."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

STEP_CLASS = "rparity_step"
"""Of a list of a function's name and its arguments. R replaces it by the result of that call."""

OBJECT_CLASS = "rparity_object"
"""Of a raw vector. R replaces it by the object that it serializes."""

THEN = "()"
"""The input that holds the arguments with which a returned function is called."""


@dataclass(frozen=True, eq=False)
class Step:
    """An argument that is the result of an earlier call, which each side makes for itself.

    R calls its own function. The port is given the result of the Python function that the check's
    `steps` has under the same name, so the two objects need not be alike.

    Parameters
    ----------
    function
        R's function, such as "stats::hclust", or one that the reference's file defines.
    arguments
        A dict of its arguments, under R's names. They may be steps too.

    Examples
    --------
    >>> from rparity import Check, RFunction, Step
    >>> counts = Step("base::table", {"..1": ["a", "b", "a"]})
    >>> from collections import Counter
    >>> check = Check(
    ...     "most",
    ...     RFunction.inline("function(counts) names(which.max(counts))"),
    ...     lambda counts: counts.most_common(1)[0][0],
    ...     examples=[{"counts": counts}],
    ...     steps={"base::table": lambda items: Counter(items)},
    ... )
    >>> check.run().status
    'passed'
    """

    function: str
    arguments: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class RObject:
    """An argument that R gets exactly as it once was, with its class and all its attributes.

    rparity makes these from real calls, for values such as a `dist` or a matrix with names.

    Parameters
    ----------
    serialized
        What R's ``serialize(x, NULL)`` gives. It can hold R code, so trust it as you would a suite.
    value
        What the port gets in its place.

    Examples
    --------
    >>> from rparity import RFunction, RObject
    >>> saved = RFunction.inline("function() serialize(dist(1:3), NULL)")()
    >>> RFunction("base::class")(RObject(saved, [1.0, 2.0, 1.0]))
    'dist'
    """

    serialized: bytes
    value: Any = None

    def __repr__(self) -> str:
        return f"RObject(…, {self.value!r})"


def steps_in(arguments: Mapping[str, Any]) -> list[Step]:
    """All of them, each after those that it needs."""
    direct = (value for value in arguments.values() if isinstance(value, Step))
    return [x for step in direct for x in [*steps_in(step.arguments), step]]
