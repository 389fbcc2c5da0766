import io

import numpy as np
import pytest

from epiparity.bezerra.inputs import counts
from maintenance.figures import abreu, bezerra, costa, ridenti, vasconcelos
from maintenance.figures.__main__ import main


def test_figures_without_the_data_say_what_is_left_out(tmp_path, monkeypatch, capsys):
    monkeypatch.delenv("EPIPARITY_DATA", raising=False)
    main(["--out", str(tmp_path)])
    assert "set EPIPARITY_DATA" in capsys.readouterr().out
    papers = {path.name.partition("-")[0] for path in tmp_path.glob("*.png")}
    assert papers == {"abreu", "costa", "vasconcelos"}


def test_the_figures_draw_without_the_real_data(monkeypatch):
    monkeypatch.delenv("EPIPARITY_DATA", raising=False)
    figures = abreu.figures() | costa.figures()
    assert list(figures) == ["abreu-6-exponential-fit", "abreu-7-sir", "costa-3-to-6-forecasts"]
    for figure in figures.values():
        figure.savefig(picture := io.BytesIO(), dpi=30)
        assert picture.getvalue().startswith(b"\x89PNG")


def test_the_scenarios_show_the_population_doubling_only_as_published():
    panels = vasconcelos.figures()["vasconcelos-scenarios"].axes
    totals = [panel.lines[-1].get_ydata()[-1] for panel in panels]
    assert totals[0] == pytest.approx(2.016, abs=5e-4)
    assert totals[2:] == pytest.approx([1, 1])


@pytest.mark.slow
@pytest.mark.usefixtures("data")
def test_each_place_is_drawn_by_each_method():
    drawn = bezerra.figures()
    assert len(drawn) == 12
    cases = drawn["bezerra-paraiba-published"].axes[0]
    assert np.max(cases.lines[0].get_ydata()) == counts("Paraíba").confirmed["2021-06-15"]


def test_the_map_is_of_brazils_microregions(data):
    first_day = ridenti.figures()["ridenti-map"].axes[0]
    assert len(first_day.collections[0].get_offsets()) == 558


def test_the_map_says_that_it_needs_the_data(monkeypatch):
    monkeypatch.delenv("EPIPARITY_DATA", raising=False)
    with pytest.raises(FileNotFoundError, match="EPIPARITY_DATA"):
        ridenti.figures()
