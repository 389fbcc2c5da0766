import numpy as np
import pytest

from epiport import InputError
from epiport.isolation import SIRIsolation
from epiport.modelling import OdeModel, Parameter, models
from epiport.regional import RegionalSolution

pytestmark = pytest.mark.filterwarnings("ignore::epiport.KnownFaultWarning")

DOLLARS = r"cost in $\nonsense^$"
Herd = OdeModel(
    name="Herd",
    summary=DOLLARS,
    time_unit="weeks",
    states=(Parameter("sick", "ill in each barn", ndim=(1,)), Parameter("cost", DOLLARS)),
    parameters=(Parameter("cure", "recovery rate"),),
    equations=lambda t, sick, cost, cure: (-cure * sick, sick.sum(axis=0)),
    example={"pars": {"cure": 1}, "init": {"sick": [1, 2], "cost": 0}, "time": range(5)},
)


def each(chosen):
    return pytest.mark.parametrize("model", chosen, ids=lambda model: model.name)


def assert_named(figure, model):
    """Each panel has a column's name, and under it a meaning that the model declares."""
    meanings = {state.meaning for state in model.states} | set(model.outputs.values())
    for panel in figure.axes:
        assert " ".join(panel.get_ylabel().split("\n")[1:]) in meanings
    assert figure.get_suptitle().startswith(model.name)
    assert figure.get_supxlabel() == ", in ".join(filter(None, ["time", model.time_unit]))


@each([*models(), Herd])
def test_every_run_draws_each_of_its_columns(model):
    run = model(**model.example)
    figure = run.plot()
    if isinstance(run, RegionalSolution):
        columns = run.results.groupby("time")[list(run.init)].sum()
        lines, legend = figure.axes[0].lines, figure.axes[0].get_legend().texts
        assert figure.axes[0].get_xlabel() == "time, in days"
        for text, state in zip(legend, model.states, strict=True):
            assert f"{state.name}, {state.meaning}".startswith(text.get_text())
    else:
        columns = run.results.drop(columns="time")
        lines = [line for panel in figure.axes for line in panel.lines]
        assert_named(figure, model)
    assert "synthetic" not in figure.get_suptitle()
    by_events = model.name in ("SISDemogStoch", "SIRDemogStoch", "SIR2TypesImports")
    assert {line.get_drawstyle() for line in lines} == {"steps-post" if by_events else "default"}
    np.testing.assert_allclose([line.get_ydata() for line in lines], columns.T)


@each([model for model in [*models(), Herd] if hasattr(model, "ensemble")])
def test_every_ensemble_has_a_panel_for_each_column(model):
    runs = model.ensemble(**model.example)
    figure = runs.plot()
    assert tuple(panel.get_ylabel().split("\n")[0] for panel in figure.axes) == runs.states
    assert_named(figure, model)


@each([model for model in models() if hasattr(model, "amplitude")])
def test_every_bifurcation_table_is_drawn_against_its_amplitude(model):
    pars = model.example["pars"] | {model.amplitude: [0, 0.1]}
    (panel,) = model(**model.example | {"pars": pars}).plot().axes
    assert panel.get_xlabel().startswith(f"{model.amplitude}, the amplitude")
    assert "infectious share" in panel.get_ylabel()
    assert [line.get_xdata().tolist() for line in panel.lines] == [[0, 0.1]] * 10


@pytest.mark.parametrize(
    ("states", "lines"), [("sick", [2]), ("sick2", [1]), (["cost", "sick", "sick1"], [1, 2])]
)
def test_states_are_chosen_by_declared_name_or_by_column(states, lines):
    assert [len(panel.lines) for panel in Herd(**Herd.example).plot(states).axes] == lines
    assert len(Herd.ensemble(**Herd.example).plot(states).axes) == sum(lines)


@pytest.mark.parametrize(("states", "message"), [("I", "one of 'sick', 'cost'"), ([], "got none")])
def test_unknown_states_are_refused(states, message):
    with pytest.raises(InputError, match=message):
        Herd(**Herd.example).plot(states)


def test_a_declarations_words_stay_text():
    for result in (Herd(**Herd.example), Herd.ensemble(**Herd.example)):
        figure = result.plot("cost")
        figure.draw_without_rendering()
        assert figure.axes[0].get_ylabel() == f"cost\n{DOLLARS}"


def test_millions_of_persons_are_written_in_full():
    figure = SIRIsolation(**SIRIsolation.example).plot("S")
    figure.draw_without_rendering()
    axis = figure.axes[0].yaxis
    assert "8,000,000" in [label.get_text() for label in axis.get_ticklabels()]
    assert not axis.offsetText.get_text()
