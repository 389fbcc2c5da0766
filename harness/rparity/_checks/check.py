"""A port must give what its reference gives."""

import contextlib
import functools
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any, Literal

from hypothesis.strategies import SearchStrategy

from rparity._checks.agreement import Agreement, draws
from rparity._checks.explanation import explain
from rparity._checks.exploration import Exploration
from rparity._checks.generation import search
from rparity._checks.outcome import Failure, Held, Refused
from rparity._checks.result import CheckResult
from rparity._checks.sampling import Examine, Sampling
from rparity._checks.scripts import scripts
from rparity._checks.trial import Allowance, Inputs, Settings, Trial
from rparity._checks.wording import shown
from rparity._compare.comparison import Comparison
from rparity._compare.distribution import Distribution
from rparity._compare.tolerance import Tolerance
from rparity._errors import RecordingError
from rparity._inputs.starts import distinct
from rparity._r.function import RFunction
from rparity._r.session import without_r
from rparity._stored import recordings
from rparity._stored.recordings import Case
from rparity._supervision.journal import Loss

_SPARE_EXAMPLES = 30
_MOST_SCRIPTS = 8


@dataclass(eq=False, repr=False)
class Check(Agreement):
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
        A list of dicts of keyword arguments, which are tried before the generated ones.
    to_reference
        A function from the dict of inputs to the dict of the reference's arguments, for when the
        two functions are called differently.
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
        default a check is lenient only if it has neither `inputs` nor `examples`.
    explore
        If True, follow the check's own inputs with twenty made-up ones for each example asked
        for. rparity derives them from the check's inputs, or else from the calls in R's help
        pages, and from the R function's code. This needs an `RFunction` as the reference, and a
        tolerance that is not a `Distribution`.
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
    tolerance: Allowance | Callable[..., Allowance] = field(default_factory=Tolerance)
    _: KW_ONLY
    basis: str | None = None
    record: bool = True
    explore: bool = False
    lenient: bool | None = None
    names: Literal["name", "position"] = "name"

    def __post_init__(self) -> None:
        self._validate({"reference": self.reference, "port": self.port})
        if self.names not in ("name", "position"):
            raise ValueError(f"{self.name}: names must be 'name' or 'position', got {self.names!r}")

    def _exploration(self, trial: Trial) -> Exploration:
        return Exploration(self, trial)

    def _explores(self, trial: Trial) -> bool:
        if not (self.explore or trial.settings.explore):
            return False
        if not isinstance(self.reference, RFunction):
            trial.note("Not explored, since its reference is not an R function.")
        elif isinstance(self.tolerance, Distribution):
            trial.note("Not explored, since so many random samples would raise false alarms.")
        else:
            return True
        return False

    def _verdict(self, trial: Trial) -> CheckResult:
        result = self._compared(trial)
        if result.status == "failed" and not isinstance(self.tolerance, Distribution):
            explain(trial, result)
        if result.status == "failed" and result.counterexample is not None:
            asker = trial.inquiry.check if trial.inquiry else self
            failures = [(x.example, x.message, x.diagnosis) for x in result.failures]
            failures = failures or [(result.counterexample, result.message, [])]
            for inputs, message, own in failures[:_MOST_SCRIPTS]:
                account = "\n".join([message, *map(str, own or result.diagnosis)])
                result._scripts.append(scripts(asker, trial, inputs, account))
        return result

    def _lost(self, loss: Loss, settings: Settings) -> CheckResult:
        result = super()._lost(loss, settings)
        # Writing them runs the hooks, which are only known to return if the port was reached.
        if result.counterexample is not None and self._has_inputs and loss.who == "port":
            with without_r() if settings.replay else contextlib.nullcontext():
                found = scripts(self, Trial(settings), result.counterexample, result.message)
            result._scripts = [found]
        return result

    def _compared(self, trial: Trial) -> CheckResult:
        if not (trial.settings.replay and isinstance(self.reference, RFunction)):
            explores = self._explores(trial)
            return self._exploration(trial).verdict() if explores else super()._verdict(trial)
        if not self._is_recorded():
            return self._not_run("it is not recorded, and needs live R")
        cases, source = self._recorded(trial, self.name, [dict(x) for x in self.examples])
        Sampling(self, trial, tally := self._tally(trial), cases).run()
        result = tally.grouped(shrink=False)
        result.reference, result.reference_detail = "recorded", source
        return result

    def _is_recorded(self) -> bool:
        in_r = [isinstance(side, RFunction) for side in (self.reference, self.port)]
        return self.record and in_r == [True, False]

    def _recorded(
        self, trial: Trial, name: str, fixed: Sequence[Inputs]
    ) -> tuple[list[tuple[Inputs, Examine]], str]:
        assert trial.settings.replay is not None
        assert isinstance(self.reference, RFunction)
        cases, source = recordings.read(
            trial.settings.replay,
            name,
            self.reference,
            fixed=fixed,
            arguments=self._arguments,
            require_original=trial.settings.require_original,
        )
        for case in cases:
            if case.error is None and len(case.answers) != draws(self._allowance(case.inputs)):
                raise recordings.stale(
                    trial.settings.replay, name, "it has another number of draws"
                )
        examine = functools.partial(self._examine, trial)
        return [(x.inputs, functools.partial(examine, case=x)) for x in cases], source

    def _store(self, folder: Path, trial: Trial) -> int:
        fixed = [dict(example) for example in self.examples]
        if self.inputs is not None and trial.settings.remember:
            remembered = self._memory().recall(self._receiver(), trial.warn)
            fixed += [] if remembered is None else [remembered]
        asker: Agreement = self
        if self._is_recorded() and self._explores(trial):
            exploration = self._exploration(trial)
            if not (result := exploration.verdict()) and result.counterexample is None:
                raise RecordingError(result.message)
            asker, fixed = exploration.check, distinct([*fixed, *exploration.found])
        return self._store_cases(folder, trial, self.name, fixed, self.inputs, asker)

    def _store_cases(
        self,
        folder: Path,
        trial: Trial,
        name: str,
        fixed: Sequence[Inputs],
        strategy: SearchStrategy[Any] | None,
        asker: Agreement | None = None,
    ) -> int:
        """`asker` is this check as exploring has adapted it to R's arguments and result."""
        if not self._is_recorded():
            return 0
        assert isinstance(self.reference, RFunction)
        asked: list[Case] = []
        trial.r.counting = False

        def ask(inputs: Inputs) -> Held | Refused:
            asked.append(case := (asker or self)._case_to_keep(trial, inputs))
            return Held(Comparison()) if case.error is None else Refused(case.error)

        take = functools.partial(self._attempt, trial, examine=ask)
        for inputs in fixed:
            if isinstance(outcome := take(inputs), Failure):
                raise _unrecordable(inputs, outcome)
        count, seed = trial.settings.examples, trial.settings.seed
        if strategy is not None:
            wanted = 2 * count + _SPARE_EXAMPLES
            if failed := search(strategy, take, examples=wanted, seed=seed, shrink=False):
                raise _unrecordable(*failed)
        cases, generated = asked[: len(fixed)], asked[len(fixed) :]
        cases += _spread([case for case in generated if case.error is None], count)
        cases += _spread([case for case in generated if case.error is not None], count)
        if strategy is not None and all(case.error is not None for case in cases):
            last = f" The last refusal: {cases[-1].error}" if cases else ""
            raise RecordingError(f"R answered no example, so a replay would compare nothing.{last}")
        recordings.write(
            folder, name, self.reference._resolved(), cases, self._arguments, self.port
        )
        return len(cases)


def _unrecordable(inputs: Inputs | None, failure: Failure) -> RecordingError:
    return RecordingError(failure.message + ("" if inputs is None else f"\nInput: {shown(inputs)}"))


def _spread(cases: list[Case], count: int) -> list[Case]:
    """Some from along the run: Hypothesis opens with zeros, and its neighbours are near copies."""
    kept = {len(cases) * (i + 1) // count - 1 for i in range(count)}
    return [case for i, case in enumerate(cases) if i in kept]
