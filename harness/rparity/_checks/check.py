"""A port must give what its reference gives."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from hypothesis.strategies import SearchStrategy

from rparity._checks.base import BaseCheck, spec_from_fields, validate
from rparity._compare.tolerance import Tolerance
from rparity._engine.spec import AnyTolerance, Spec
from rparity._inputs.ported import Ported
from rparity._r.function import RFunction


@dataclass(eq=False, repr=False)
class Check(BaseCheck):
    """A test that a Python function gives the same answers as its reference in R.

    Both functions are called with the same keyword arguments, and their results are compared
    element by element. Where the reference raises an error, the port must raise one too. Run the
    check with `run`, or put it at the top level of a file for `rparity verify` or pytest.

    Parameters
    ----------
    name
        The check's name in reports: one line of text, unique within a suite.
    reference
        An `RFunction`. It may also be a Python function, such as a closed form; see `basis`.
    port
        Your Python function. If it takes `rng`, it is given an `RGenerator` at the start of the
        random stream that R's function draws from, and need not take the input `seed`.
    inputs
        A Hypothesis strategy that generates dicts of keyword arguments. `rparity.strategies` has
        ready-made samples, matrices and tables. By default only `examples` are run.
    tolerance
        A `Tolerance`. The default demands exact equality. It may also be a dict of tolerances by
        output or column name, where "*" covers the rest and anything not covered is exact; a
        `Distribution`; or a function that takes the inputs as keywords and returns one of those.
    examples
        A list of dicts of keyword arguments, which are tried before the generated ones. If both
        sides return a function, the input "()" is a dict of the arguments to call it with.
    to_reference
        A function from the dict of inputs to the dict of the reference's arguments, for when the
        two functions are called differently.
    to_port
        The same for the port's arguments.
    from_reference, from_port
        Functions applied to each side's result before the two are compared.
    names
        With "name", the default, the names and shapes of the two results must match. "position"
        pairs their elements, columns and rows in order, whatever their names, and overlooks axes
        of length one; the numbers of elements must still match. Against a table, a dict or a
        tuple then gives the columns, and an array or a list the rows. Messages and tolerances use
        R's names. The check warns if both sides use a name at different positions.
    lenient
        If True, overlook names that only one side has and axes of length one, and compare only
        the elements of a list that both sides return. The verdict says what was overlooked. By
        default a check is lenient only if it has `outputs` or `states`, or has neither `inputs`
        nor `examples`.
    outputs
        The elements of R's list that must be compared, such as ``["p.value", "qr$rank"]``. The
        check fails if the port lacks one. A dict also says where the port has each: under a name,
        at a position in its tuple, or (None) as its whole result.
    ignore
        The outputs that are not to be compared, written in the same way.
    zero_based
        The arguments and outputs that the port counts from 0 and R from 1; "result" is the whole
        result. Inputs are written as R counts, and the port gets them less 1. R's outputs are
        compared, and shown, less 1.
    states
        If the reference is the function that deSolve's `ode` is given: the input that holds the
        states, such as "y". The derivatives are then compared by the names of the states. The
        port may return them alone, or followed by R's other outputs.
    steps
        For inputs that are a `Step`: a dict from the name of each R function to its port.
    explore
        If True, follow the check's own inputs with twenty made-up ones for each example asked
        for. rparity derives them from the check's inputs, or else from the calls in R's help
        pages, and from the R function's code. This needs an `RFunction` as the reference, and a
        tolerance that is not a `Distribution`.
    fixed, bounds
        Limits on made-up inputs: the arguments that are never varied, and a dict of the least
        and the greatest number that an argument may hold, such as ``{"n": (2, 1000)}``.
    excuse
        For inputs so ill-conditioned that they have no answer to the accuracy asked. This function
        is called with the inputs as keywords, and only after values differ. It returns a reason
        if it can demonstrate the ill-conditioning, and otherwise None. Excused examples are
        reported, and the check fails if there are several and they exceed 5% of the examples.
    basis
        What reports call a Python reference: "theory" (the default), "paper" or "recorded".
    effort
        A factor on the number of generated examples, such as 0.2 for a slow check. 1 by default.
    timeout
        Seconds allowed for one call of the port, after which the check fails. `rparity verify` and
        pytest allow 60 by default, and `math.inf` removes the limit. `run` has a limit only if
        one is given here. Time spent waiting for R does not count. Drawing an input, the hooks
        and the comparison share the same limit, but get at least 10 seconds.
    skip
        A reason to report the check as not run, instead of running it.
    record
        False keeps the check's inputs and answers out of recordings, as for private data.

    Examples
    --------
    >>> import numpy as np
    >>> from hypothesis import strategies as st
    >>> from rparity import Check, RFunction, Tolerance
    >>> check = Check(
    ...     "sd",
    ...     reference=RFunction("stats::sd"),
    ...     port=lambda x: np.std(x, ddof=1),
    ...     inputs=st.fixed_dictionaries({"x": st.lists(st.floats(-100, 100), min_size=2)}),
    ...     tolerance=Tolerance(rtol=1e-9, atol=1e-12, reason="rounding"),
    ... )
    >>> check.run(examples=10).status
    'passed'
    """

    name: str
    reference: Callable[..., Any]
    port: Callable[..., Any]
    inputs: SearchStrategy[Any] | None = None
    tolerance: AnyTolerance | Callable[..., AnyTolerance] = field(default_factory=Tolerance)
    _: KW_ONLY
    examples: Sequence[Mapping[str, Any]] = ()
    to_reference: Callable[[dict[str, Any]], Mapping[str, Any]] | None = None
    from_reference: Callable[[Any], Any] | None = None
    from_port: Callable[[Any], Any] | None = None
    excuse: Callable[..., str | None] | None = None
    effort: float = 1.0
    skip: str | None = None
    timeout: float | None = None
    basis: str | None = None
    record: bool = True
    explore: bool = False
    lenient: bool | None = None
    names: Literal["name", "position"] = "name"
    to_port: Callable[[dict[str, Any]], Mapping[str, Any]] | None = None
    outputs: Sequence[str] | Mapping[str, str | int | None] = ()
    ignore: Sequence[str] = ()
    zero_based: Sequence[str] = ()
    fixed: Sequence[str] = ()
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    states: str | None = None
    steps: Mapping[str, Callable[..., Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.examples = list(self.examples)
        for name in ("outputs", "ignore", "zero_based", "fixed"):
            names = getattr(self, name)
            if not isinstance(names, list | tuple | Mapping) or {*map(type, names)} - {str}:
                raise TypeError(f"{self.name}: {name} must be a list of names, got {names!r:.60}")
        if not (isinstance(self.bounds, Mapping) and all(map(is_a_range, self.bounds.values()))):
            rule = "bounds must give each argument its least and its greatest number"
            raise ValueError(f"{self.name}: {rule}, got {self.bounds!r:.60}")
        if (self.outputs or self.states) and (self.lenient is False or self.names != "name"):
            raise ValueError(f"{self.name}: outputs and states need a lenient check, by name")
        validate(self, {"reference": self.reference, "port": self.port})
        if self.names not in ("name", "position"):
            raise ValueError(f"{self.name}: names must be 'name' or 'position', got {self.names!r}")

    def _spec(self) -> Spec:
        declared = self.reference.origin if isinstance(self.reference, RFunction) else "theory"
        has_inputs = self.inputs is not None or bool(self.examples)
        usually_lenient = bool(self.outputs or self.states) or not has_inputs
        return spec_from_fields(
            self,
            Check,
            basis=self.basis or declared,
            steps={x: f if isinstance(f, Ported) else Ported(f) for x, f in self.steps.items()},
            lenient=usually_lenient if self.lenient is None else self.lenient,
            outputs=self.outputs
            if isinstance(self.outputs, Mapping)
            else {path: path.rpartition("$")[2] for path in self.outputs},
        )


def is_a_range(ends: object) -> bool:
    is_pair = isinstance(ends, list | tuple) and len(ends) == 2
    return is_pair and all(isinstance(x, numbers.Real) for x in ends) and ends[0] <= ends[1]  # type: ignore[attr-defined,index]
