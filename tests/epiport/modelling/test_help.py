"""Each model has a signature and a docstring of its own, which say what the call really does."""

import copy
import doctest
import inspect
import pickle
import pydoc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from epiport import InputError
from epiport.epidynamics import SIR, SIRAdditiveNoise, SIRSinusoidalBirth, SIRTauLeap
from epiport.isolation import SIRIsolation
from epiport.modelling import Model, OdeModel, Parameter, models

pytestmark = pytest.mark.filterwarnings("ignore::epiport.KnownFaultWarning")
each_model = pytest.mark.parametrize("model", models(), ids=lambda model: model.name)

DECAY = OdeModel(
    name="my *decay*",
    summary="loss of |x|_ at the rate `k`",
    states=(Parameter("x", "amount_ left\nin *all*", default=2),),
    parameters=(Parameter("k", "rate \\ day", high=1),),
    equations=lambda t, x, k: (-k * x,),
    solver={"atol": 1e-12},
    example={"pars": pd.Series({"k": 1 / 3}), "init": {}, "time": np.linspace(0, 5, 500)},
)


def run_example(thing, **names):
    example = doctest.DocTestParser().get_doctest(thing.__doc__, names, "example", None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(example, clear_globs=False)
    assert (outcome.failed, outcome.attempted > 2) == (0, True)
    return example.globs


def rendered(text):
    """The text that a reader sees. Any doubtful markup raises."""
    docutils = pytest.importorskip("docutils.core")
    page = docutils.publish_doctree(text, settings_overrides={"halt_level": 2})
    return " ".join(page.astext().split())


@each_model
def test_the_example_in_the_help_is_the_worked_example(model):
    run = run_example(model)["run"]
    asked = {"variant": "corrected"} if 'variant="corrected"' in model.__doc__ else {}
    expected = model(**model.example | asked).results
    pd.testing.assert_frame_equal(run.results, expected, rtol=1e-9)


@each_model
def test_passing_the_defaults_that_are_shown_changes_nothing(model):
    call = inspect.signature(model).bind(**model.example)
    call.apply_defaults()
    assert model(*call.args, **call.kwargs).results.equals(model(**model.example).results)


@each_model
def test_the_help_is_valid_markup_with_every_meaning_and_range(model):
    for thing in filter(None, [model, getattr(model, "ensemble", None)]):
        shown = rendered(thing.__doc__)
        for declared in (*model.states, *model.parameters):
            assert f"{declared.name}: {declared.meaning}" in shown
            assert declared.rule in shown


def test_the_signature_has_the_options_by_name_and_the_models_own_defaults():
    taken = inspect.signature(SIRIsolation).parameters
    assert " ".join(taken) == (
        "pars init time variant method rtol atol hini hmax maxsteps events rootfunc"
    )
    assert (taken["variant"].default, taken["rtol"].default) == ("corrected", 1e-10)
    assert "events" not in inspect.signature(SIRAdditiveNoise).parameters
    assert " ".join(inspect.signature(SIR.ensemble).parameters) == (
        "pars init time variant rtol atol events"
    )


def test_help_is_about_the_model_and_not_about_its_class():
    shown = pydoc.render_doc(SIRSinusoidalBirth, renderer=pydoc.plaintext)
    assert "A vector for `alpha1` gives a bifurcation table" in shown
    assert "the two are the same" not in shown
    shown = pydoc.render_doc(SIRTauLeap.ensemble, renderer=pydoc.plaintext)
    # From Python 3.13, a long signature has one argument on each line.
    assert "ensemble(pars,init,end_time,replicates=1000,*," in "".join(shown.split())
    assert "length of a leap" in shown


def test_the_classes_keep_their_own_help():
    assert OdeModel.__doc__.startswith("Declare a model")
    assert "equations" in inspect.signature(OdeModel).parameters
    assert OdeModel.ensemble.__doc__.startswith("Solve the equations for many")


def test_a_users_text_stays_text_and_their_example_runs():
    shown = rendered(DECAY.__doc__)
    assert "my *decay*: loss of |x|_ at the rate `k`" in shown
    assert "x: amount_ left in *all*. A number, finite and >= 0. Default: 2." in shown
    assert "rate \\ day" in shown
    assert run_example(DECAY, model=DECAY)["run"].results.equals(DECAY(**DECAY.example).results)
    ends = run_example(DECAY.ensemble, model=DECAY)["runs"]["x"][:, -1]
    np.testing.assert_allclose(ends, 2 * np.exp(-5 / 3 * np.array([0.8, 0.9, 1])), rtol=1e-6)


def test_a_copy_has_its_own_help_and_no_example_is_invented():
    other = replace(SIR, name="Other", example={})
    assert other.__doc__.startswith("Other: ")
    assert ">>>" not in other.__doc__ + other.ensemble.__doc__


def test_a_users_own_kind_of_model_is_explained_by_its_call():
    class Steps(Model):
        def __call__(self, init, steps=3, **more):
            """Run.

            Parameters
            ----------
            steps : int
                How many generations.
            """

    model = Steps(name="Walk", states=(Parameter("x", "place"),))
    assert str(inspect.signature(model)) == "(init, steps=3, **more)"
    assert "How many generations. Default: 3." in rendered(model.__doc__)


def test_a_model_and_its_ensemble_can_still_be_sent_to_another_process():
    assert SIR.ensemble == SIR.ensemble
    for clone in (pickle.loads(pickle.dumps(SIR.ensemble)), copy.deepcopy(SIR).ensemble):
        assert (clone(**SIR.example).values == SIR.ensemble(**SIR.example).values).all()
    with pytest.raises(InputError, match="unknown argument 'hmax'"):
        SIR.ensemble(**SIR.example, hmax=1)
