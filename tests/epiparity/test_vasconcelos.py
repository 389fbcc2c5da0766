import pytest

from epiparity.figures import vasconcelos


def test_the_scenarios_show_the_population_doubling_only_as_published():
    panels = vasconcelos.figures()["vasconcelos-scenarios"].axes
    totals = [panel.lines[-1].get_ydata()[-1] for panel in panels]
    assert totals[0] == pytest.approx(2.016, abs=5e-4)
    assert totals[2:] == pytest.approx([1, 1])
