"""The seed decides the inputs, whatever Hypothesis is set to or has become."""

import hypothesis
import pytest
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers

from rparity import Check
from rparity._sources import generated

X = st.fixed_dictionaries({"x": st.integers(-1000, 1000)})


def drawn():
    seen = []
    return Check("c", lambda x: x, lambda x: seen.append(x) or x, X).run(20), seen


@pytest.mark.skipif(
    "hypothesis-urandom" not in providers.AVAILABLE_PROVIDERS, reason="there is only one backend"
)
def test_the_backend_of_the_users_profile_has_no_say():
    usual = drawn()[1]
    hypothesis.settings.register_profile("other", backend="hypothesis-urandom")
    hypothesis.settings.load_profile("other")
    try:
        assert drawn()[1] == usual
    finally:
        hypothesis.settings.load_profile("seeded")


@pytest.mark.parametrize("module", ["hypothesis.internal.moved", "hypothesis.errors"])
def test_a_hypothesis_that_has_moved_what_we_patch_is_warned_of(module, monkeypatch):
    assert drawn()[0].warnings == []
    monkeypatch.setattr(generated, "_PROVIDERS", module)
    result, seen = drawn()
    assert (result.passed, len(seen)) == (True, 20)
    assert "the seed alone may not decide the inputs" in result.warnings[0]
