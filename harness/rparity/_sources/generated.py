"""Drawing inputs from a Hypothesis strategy, so that the seed alone decides them."""

import contextlib
import pkgutil
from collections.abc import Callable
from typing import Any
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Unsatisfiable
from hypothesis.strategies import SearchStrategy

from rparity._engine.failure import Failed, Failure
from rparity._engine.spec import are_keywords
from rparity._errors import RecordingError, RUnavailable, described
from rparity._inputs.leaves import Inputs

_PROVIDERS = "hypothesis.internal.conjecture.providers"


class _ToShrink(Exception):
    """Tells Hypothesis that an input fails."""


def generate(
    strategy: SearchStrategy[Any],
    outcome_of: Callable[[Inputs], str],
    *,
    examples: int,
    seed: int,
    warn: Callable[[str], None],
) -> None:
    """Draw inputs until that many have "agreed", or shrink the first that has "failed".

    Raises `Failed` if the strategy raises, or if an input does not fail each time.
    """

    @hypothesis.seed(seed)
    @hypothesis.settings(  # each that matters is given, so that the user's profile has no say
        max_examples=examples,
        backend="hypothesis",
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
        if not are_keywords(inputs):
            raise TypeError(f"inputs must generate dicts of keyword arguments, got {inputs!r:.80}")
        if (outcome := outcome_of(dict(inputs))) == "failed":
            raise _ToShrink
        hypothesis.assume(outcome == "agreed")

    try:
        with without_local_constants(warn), contextlib.suppress(_ToShrink, Unsatisfiable):
            examine()
    except (RUnavailable, RecordingError):
        raise
    except Exception as error:
        raise Failed(Failure("strategy-fault", described(error), raised=type(error))) from None


def without_local_constants(warn: Callable[[str], None]) -> contextlib.ExitStack:
    """Keep Hypothesis from drawing on the literals of whichever modules happen to be imported.

    With them, a seed gives other examples under -k, in several jobs and after any edit, and a
    replay command would not replay. Hypothesis has no setting for this.
    """
    patches = contextlib.ExitStack()
    try:
        none = pkgutil.resolve_name(f"{_PROVIDERS}:Constants")()
        changes: Any = {"_get_local_constants": lambda: none, "CONSTANTS_CACHE": {}}
        patches.enter_context(mock.patch.multiple(_PROVIDERS, **changes))
    except (ImportError, AttributeError):
        warn(
            f"with Hypothesis {hypothesis.__version__}, the seed alone may not decide the inputs. "
            "Upgrade rparity, or use an earlier Hypothesis."
        )
    return patches
