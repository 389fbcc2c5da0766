"""Drawing examples from Hypothesis, and letting it shrink the one that fails."""

import contextlib
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Flaky, Unsatisfiable
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

from rparity._checks.outcome import Failure, Held, Outcome
from rparity._checks.trial import Inputs
from rparity._errors import RecordingError, RUnavailable, described

_SHRINK_SECONDS = 30.0


class _Stop(BaseException):
    """Leaves Hypothesis without being taken for a failure to shrink."""


def are_keywords(value: object) -> bool:
    return isinstance(value, Mapping) and all(isinstance(name, str) for name in value)


def search(
    strategy: SearchStrategy[Any],
    attempt: Callable[[Inputs], Outcome],
    *,
    examples: int,
    seed: int,
    shrink: bool = True,
) -> tuple[Inputs | None, Failure] | None:
    """Attempt examples until that many have held, or give the smallest that fails.

    A failure of the strategy itself comes without inputs.
    """
    smallest: list[tuple[Inputs, Failure]] = []
    deadline = float("inf")

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def examine(inputs: Any) -> None:
        nonlocal deadline
        if not are_keywords(inputs):
            raise TypeError(f"inputs must generate dicts of keyword arguments, got {inputs!r:.80}")
        if time.monotonic() > deadline:
            raise _Stop
        outcome = attempt(dict(inputs))
        if isinstance(outcome, Failure):
            # Each try at shrinking a hang or a crash would cost a time-out and a new R.
            if outcome.kind != "crash" or not smallest:
                smallest[:] = [(dict(inputs), outcome)]
            if outcome.kind == "crash" or not shrink:
                raise _Stop
            deadline = min(deadline, time.monotonic() + _SHRINK_SECONDS)
            raise AssertionError
        hypothesis.assume(isinstance(outcome, Held))

    try:
        with _seed_alone_decides():
            examine()
    except (_Stop, Unsatisfiable):
        pass
    except (RUnavailable, RecordingError):
        raise
    except Exception as error:
        if not smallest:
            return None, Failure("fault", f"The inputs raised {described(error)}")
        if isinstance(error, Flaky):
            smallest[0][1].message += "\nIt does not fail every time: is one side random?"
    return smallest[0] if smallest else None


@contextlib.contextmanager
def _seed_alone_decides() -> Iterator[None]:
    """Keep Hypothesis from drawing on the literals of whichever modules happen to be imported.

    With them, a seed gives other examples under -k, under xdist and after any edit, and a
    replay command would not replay. Hypothesis has no setting for this.
    """
    if not all(
        hasattr(providers, x) for x in ("_get_local_constants", "Constants", "CONSTANTS_CACHE")
    ):
        yield
        return
    none = providers.Constants()  # type: ignore[attr-defined]
    with mock.patch.multiple(providers, _get_local_constants=lambda: none, CONSTANTS_CACHE={}):
        yield
