import pytest

from epiport import InputError
from epiport.epidynamics import SIR, PlotMods, SIRSinusoidalForcing, SIRTauLeap, SISDemogStoch


@pytest.fixture(scope="module")
def sir():
    return SIR(**SIR.example)


def test_each_variable_gets_a_panel(sir):
    panels = PlotMods(sir).axes
    assert [panel.get_ylabel() for panel in panels] == ["S", "I", "R"]
    assert panels[1].lines[0].get_ydata().tolist() == sir.results["I"].tolist()


@pytest.mark.parametrize("variables", [["I", "R"], [3, 4], range(3, 5), ("I", 4)])
def test_variables_are_names_or_column_numbers_as_in_r(sir, variables):
    figure = PlotMods(sir, variables, grid=False)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["I", "R"]
    assert figure.axes[0].lines[1].get_ydata().tolist() == sir.results["R"].tolist()


@pytest.mark.parametrize("grid", [True, False])
def test_labels_stay_text(sir, grid):
    text = r"$\nonsense^$"
    figure = PlotMods(sir, "I", text, text, text, grid=grid)
    figure.draw_without_rendering()
    assert (figure.get_supxlabel() if grid else figure.axes[0].get_xlabel()) == text


def test_a_bifurcation_table_is_drawn_as_points():
    example = SIRSinusoidalForcing.example
    table = SIRSinusoidalForcing(**example | {"pars": example["pars"] | {"beta1": [0, 0.1]}})
    (panel,) = PlotMods(table, bifur=True).axes
    assert panel.get_xlabel() == "beta1"
    assert [line.get_linestyle() for line in panel.lines] == ["None"] * 10


@pytest.mark.parametrize("model", [SIRTauLeap, SISDemogStoch], ids=lambda model: model.name)
def test_random_runs_are_drawn(model):
    run = model(**model.example | {"seed": 1, "variant": "corrected"})
    assert [panel.get_ylabel() for panel in PlotMods(run).axes] == list(run.results)[1:]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"variables": "E"}, "variables must be one of 'S', 'I', 'R'; got 'E'"),
        ({"variables": 1}, "time is column 1"),
        ({"variables": []}, "at least one"),
        ({"bifur": True}, "needs a bifurcation table"),
        ({"line_size": 0}, "line_size must be"),
        ({"model_out": {"results": 1}}, "model_out must be"),
    ],
)
def test_bad_arguments_are_refused(sir, arguments, message):
    with pytest.raises(InputError, match=message):
        PlotMods(**{"model_out": sir} | arguments)
