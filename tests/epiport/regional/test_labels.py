"""The labels of regions, cells and age groups: in the results, and as users give them."""

import math

import numpy as np
import pandas as pd
import pytest

from epiport import InputError
from epiport._text.ages import years
from epiport.regional import SEIRGrid, SEIRRegions, SEIRRegionsAges
from epiport.regional._age_groups import edges, youngest_first
from epiport.regional._axis import Axis

RATES = {"beta": 0.6, "gamma": 0.2, "a": 0.3, "Lambda": 0, "mu_eq": 0, "mu_cov": 0}
STILL = RATES | {"xi": 0, "scale": 1}


def test_each_row_has_its_own_labels():
    # No column of labels is in the order of the alphabet.
    regions = {"code": [30, 10, 20], "name": ["Oak", "Yew", "Ash"], "population": [10, 200, 3000]}
    ages = {"0-4": 1, "5-9": 3, "10+": 6}
    table = SEIRRegionsAges(STILL, {}, [0, 1], regions=regions, ages=ages, output="all").results
    assert table[["time", "region", "name", "age", "S"]].to_numpy().tolist() == [
        [time, str(code), name, age, pytest.approx(persons * tenths / 10)]
        for time in (0, 1)
        for code, name, persons in zip(*regions.values(), strict=True)
        for age, tenths in ages.items()
    ]
    assert list(table["age"].cat.categories) == list(ages)


@pytest.mark.parametrize(
    ("columns", "labels"),
    [
        ({}, ["1", "2"]),
        ({"name": ["Yew", "Ash"]}, ["Yew", "Ash"]),
        ({"name": ["Yew", "Ash"], "state": ["AA", "BB"]}, ["Yew", "Ash"]),
        ({"name": ["Yew", "yew"], "state": ["AA", "BB"]}, ["Yew, AA", "yew, BB"]),
    ],
)
def test_what_a_region_without_a_code_is_called(columns, labels):
    regions = {"population": [1, 2], **columns}
    solution = SEIRRegions(STILL, {}, [0, 1], regions=regions, output="region")
    assert list(solution.results) == ["time", "region", *"SEIR"]
    assert solution.results["region"].tolist() == labels * 2
    assert solution.regions.iloc[:, 0].tolist() == labels


def test_a_grids_cells_are_numbered_by_row_and_column():
    density = [[1, np.nan, 2], [3, 4, np.nan]]
    solution = SEIRGrid(STILL | {"area": 10}, {}, [0, 1], density=density, output="region")
    cells = [[0, 0, 10], [0, 2, 20], [1, 0, 30], [1, 1, 40]]
    assert solution.regions.to_numpy().tolist() == cells
    assert solution.results[["row", "column", "S"]].to_numpy().tolist() == cells * 2
    assert pd.api.types.is_integer_dtype(solution.results["row"])


@pytest.mark.parametrize(
    ("label", "span"),
    [("5-9", (5, 9)), ("80+", (80, None)), ("under 5", (0, 4)), ("adults", None)],
)
def test_the_years_of_an_age_group(label, span):
    assert years(label) == span


def test_age_groups_are_sorted_only_if_all_state_years():
    assert youngest_first(["10+", "5-9", "0-4"]) == ["0-4", "5-9", "10+"]
    assert youngest_first(["young", "65+", "adult"]) == ["young", "65+", "adult"]


@pytest.mark.parametrize(
    ("labels", "ages"),
    [
        (["0-4", "5-9"], [0, 5, 10]),
        (["0-5", "5-10", "10+"], [0, 5, 10, math.inf]),
        (["0", "5"], [0, 5, math.inf]),
        (["0-4", "adults"], None),
    ],
)
def test_where_age_groups_start(labels, ages):
    assert edges(labels, "ages") == ages


@pytest.mark.parametrize("labels", [["0-4", "6-9"], ["0-4", "3-9"], ["5", "5+"], ["5+", "0-4"]])
def test_age_groups_with_a_gap_an_overlap_or_out_of_order_are_refused(labels):
    with pytest.raises(InputError, match="without gap or overlap"):
        edges(labels, "ages")


@pytest.mark.parametrize(
    ("aliases", "name", "message"),
    [
        ((), "zzz", "there are 'Oak', 'Yew'$"),
        ((), "Yews", "did you mean 'Yew'$"),
        ([["Oak", "Taxus"]], "zzz", r"there are 'Oak', 'Yew' \(Taxus\)$"),
    ],
)
def test_an_unknown_name_is_answered_with_the_known_ones(aliases, name, message):
    with pytest.raises(InputError, match=message):
        Axis("region", ["Oak", "Yew"], {}, aliases).find(name, "origin")


def test_a_label_outranks_another_members_alias_and_an_alias_may_repeat():
    axis = Axis("region", ["Oak", "Yew"], {}, [["Yew", "Taxus"], ["Quercus", "Taxus"]])
    assert [axis.find(name, "origin") for name in ("Yew", "Taxus", "Quercus")] == [1, 1, 0]


def test_a_single_region_is_labelled_too():
    regions = {"name": ["Yew"], "population": [12.625]}
    table = SEIRRegions(STILL, {}, [0, 1], regions=regions, output="region").results
    assert table[["region", "S"]].to_numpy().tolist() == [["Yew", 12.625]] * 2


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"name": ["Yew", "yew"]}, "twice"), ({"latitude": [0, 1]}, "a latitude and a longitude")],
)
def test_regions_that_cannot_be_told_apart_or_placed_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        SEIRRegions(STILL | {"xi": 1}, {}, [0, 1], regions={"population": [1, 2], **columns})


def test_the_table_of_regions_is_in_the_order_of_the_results():
    regions = {"name": ["Yew", "Ash"], "population": [1, 2]}
    solution = SEIRRegionsAges(STILL, {}, [0, 1], regions=regions, ages={"0-9": 1, "10+": 1})
    assert solution.regions["region"].tolist() == ["Yew", "Ash"]
