import io

import pytest

from epiport import InputError
from epiport.regional import SEIRAges, SEIRRegionsAges, SIRGrid

SHORT = {"time": range(0, 200, 20)}


@pytest.mark.parametrize(
    ("output", "panels"), [("total", 1), ("region", 2), ("age", 2), ("all", 3)]
)
def test_a_panel_for_each_part_of_the_output(output, panels):
    solution = SEIRRegionsAges(**SEIRRegionsAges.example | SHORT | {"output": output})
    figure = solution.plot()
    assert len(figure.axes) == panels
    susceptible = solution.results.groupby("time")["S"].sum().to_numpy()
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx(susceptible)


def test_names_stay_text():
    names = ["$\\frac$", "_b", "c", "d", "e", "f"]
    regions = {**SEIRRegionsAges.example["regions"], "name": names}
    changes = {"regions": regions, "output": "region", **SHORT}
    figure = SEIRRegionsAges(**SEIRRegionsAges.example | changes).plot()
    figure.savefig(io.BytesIO(), dpi=20)
    assert [text.get_text() for text in figure.axes[1].get_legend().get_texts()] == names


def test_a_grids_map_shows_the_outbreak_where_it_starts():
    solution = SIRGrid(**SIRGrid.example | SHORT | {"output": "region", "origin": "6,9"})
    image = solution.plot_map([20]).axes[0].images[0].get_array()
    assert divmod(image.argmax(), image.shape[1]) == (6, 9)
    with pytest.raises(InputError, match="times must be among"):
        solution.plot_map([21])


def test_a_map_of_regions_has_a_disc_for_each():
    solution = SEIRRegionsAges(**SEIRRegionsAges.example | SHORT | {"output": "all"})
    assert len(solution.plot_map().axes[0].collections[0].get_offsets()) == 6


def test_a_map_is_the_same_whatever_output_was_kept():
    runs = [SIRGrid(**SIRGrid.example | SHORT | {"output": x}) for x in ("total", "region")]
    one, other = (run.plot_map([40]).axes[0].images[0].get_array().data for run in runs)
    assert one == pytest.approx(other, rel=1e-4)


def test_a_map_needs_places():
    with pytest.raises(InputError, match="SEIRAges has none"):
        SEIRAges(**SEIRAges.example | SHORT).plot_map()
