"""The calibrated method on places and periods other than the six that it was developed on."""

import pytest

from epiport import read_cases, sirm

pytestmark = pytest.mark.filterwarnings("ignore::epiport.DataWarning")

BRAZIL = ["datahub_brazil_places.csv"]
WORLD = [f"time_series_covid19_{count}_global.csv" for count in ("confirmed", "deaths")]


@pytest.mark.parametrize(
    ("files", "place", "options"),
    [
        (BRAZIL, "26", {"population": 9_616_621, "end": "2021-06-15"}),
        (BRAZIL, "2512705", {"population": 19_798}),
        (BRAZIL, "2506905", {"population": 24_419, "start": "2021-06-16"}),
        (WORLD, "France", {"population": 68e6}),
    ],
    ids=["Pernambuco", "three years of a village", "mid-epidemic", "huge falls"],
)
def test_the_error_is_under_half_a_percent_of_the_final_count(data, files, place, options):
    fit = sirm.fit(read_cases(*(data / "cases" / name for name in files), place=place), **options)
    for count, final in fit.data.iloc[-1].items():
        assert fit.estimates.estimate[f"rmse_{count}"] < 0.005 * final
    assert fit.series.kappa.max() < 0.6
