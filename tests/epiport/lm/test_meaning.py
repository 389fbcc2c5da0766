"""Data mean what they would in R, or are refused. Expected numbers are R's for the same data."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from epiport import DataWarning, InputError, lm

DATA = pd.DataFrame(
    {"y": [3, 5, 4, 8, 6, 9, 7, 12], "x": [1, 2, 3, 4, 5, 6, 7, 9], "z": [2, 1, 4, 3, 7, 5, 6, 5]}
)
Y = DATA["y"]
DAYS = pd.date_range("2021-03-01", periods=8)
HOURS = pd.date_range("2021-03-01", periods=8, freq="h")
PER_DAY = 1.0238095


def close(expected):
    return pytest.approx(expected, rel=1e-6)


def coefficients(formula, **columns):
    return lm(formula, {"y": Y, **columns}).coefficients


def values(expression, **columns):
    return lm(f"I({expression}) ~ 0", columns).residuals.tolist()


def test_series_are_paired_by_position():
    fit = lm("now ~ before", {"now": Y[1:], "before": Y[:-1]})
    assert fit.coefficients["before"] == close(0.3571429)
    assert fit.residuals.index.equals(pd.RangeIndex(7))
    assert fit.predict({"before": Y[6:], "other": Y[:2]}).tolist() == close([7.642857, 9.428571])


def test_dicts_of_values_are_paired_by_position_too():
    columns = {"now": Y[1:].to_dict(), "before": Y[:-1].to_dict()}
    assert lm("now ~ before", columns).coefficients["before"] == close(0.3571429)


def test_any_column_with_the_labels_of_the_first_in_another_order_is_warned_of():
    with pytest.warns(DataWarning, match="different orders"):
        lm("y ~ x", {"y": Y, "z": Y.set_axis(Y.index + 1), "x": DATA["x"][::-1]})


def test_series_of_different_lengths_are_not_padded():
    with pytest.raises(InputError, match="of one length"):
        lm("y ~ x", {"y": Y, "x": Y[1:]})


def test_labels_on_which_the_series_agree_are_kept():
    assert list(lm("y ~ x", {"y": Y[3:], "x": [1, 2, 4, 3, 5]}).residuals.index) == [3, 4, 5, 6, 7]
    assert list(lm("y ~ x", DATA[3:].to_dict()).residuals.index) == [3, 4, 5, 6, 7]


def test_the_same_labels_in_another_order_are_warned_of():
    with pytest.warns(DataWarning, match="paired by position"):
        assert coefficients("y ~ x", x=DATA["x"][::-1])["x"] < 0
    with pytest.warns(DataWarning, match="weights .* by position"):
        fit = lm("y ~ x", DATA[::-1], weights=DATA["z"])
    assert fit.sigma == lm("y ~ x", DATA[::-1], weights=DATA["z"].to_numpy()).sigma


@pytest.mark.parametrize(
    ("argument", "given"), [("weights", DATA["z"]), ("offset", DATA["z"]), ("subset", Y > 3)]
)
def test_an_argument_that_is_a_series_goes_by_position_unless_it_is_reordered(argument, given):
    expected = lm("y ~ x", DATA, **{argument: given.to_numpy()}).summary()
    assert lm("y ~ x", DATA, **{argument: given.set_axis(range(1, 9))}).summary() == expected
    with pytest.raises(InputError, match=f"{argument} has another index"):
        lm("y ~ x", DATA, **{argument: given[::-1]})


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (["y", 0, 1], ["`0`", "`1`"]),
        (pd.MultiIndex.from_tuples([("y", ""), ("x", "min"), ("x", 2)]), ["x.min", "x.2"]),
    ],
)
def test_a_dot_includes_columns_whose_labels_are_not_text(labels, names):
    data = DATA.set_axis(labels, axis=1)
    found = lm("y ~ .", data).coefficients
    assert found.tolist() == close([10 / 3, 4 / 3, -2 / 3])
    assert list(found.index[1:]) == names
    assert list(data.columns) == list(labels)


def test_a_matrix_in_a_dict_gives_a_column_for_each_of_its_own():
    assert list(coefficients("y ~ 0 + X", X=DATA[["x", "z"]]).index) == ["Xx", "Xz"]
    fit = lm("y ~ .", {"y": Y, "X": DATA[["x", "z"]].to_numpy()})
    assert fit.coefficients[["X1", "X2"]].tolist() == close([4 / 3, -2 / 3])
    assert fit.predict({"X": np.array([[1, 1]])}).tolist() == close([4])
    with pytest.raises(InputError, match="must give X 2 columns"):
        fit.predict({"X": [1]})
    with pytest.raises(InputError, match="is a matrix, so it must hold numbers"):
        coefficients("y ~ X", X=np.full((8, 2), "a"))


def test_a_row_of_a_matrix_is_left_out_if_any_part_is_missing():
    assert lm("y ~ X", {"y": Y, "X": DATA[["x", "z"]].replace(9, np.nan)}).omitted == 1


def test_another_librarys_frame_is_refused_by_its_name():
    with pytest.raises(InputError, match=r"got polars\.DataFrame"):
        lm("y ~ x", pl.from_pandas(DATA))


@pytest.mark.parametrize(
    ("times", "slope"),
    [
        (DAYS, PER_DAY),
        (DAYS.date, PER_DAY),
        (DAYS.as_unit("s") - np.timedelta64(200_000, "D"), PER_DAY),
        (DAYS.tz_localize("UTC"), 1.184965e-05),
        (DAYS.tz_localize("Asia/Tokyo"), 1.184965e-05),
        (HOURS, PER_DAY / 3600),
        (DAYS - DAYS[0], PER_DAY),
        ([datetime.timedelta(hours=k) for k in range(8)], PER_DAY / 3600),
    ],
)
def test_dates_and_whole_days_count_in_days_and_other_times_in_seconds(times, slope):
    assert coefficients("y ~ t", t=times)["t"] == close(slope)


def test_a_day_on_which_the_clocks_change_has_its_true_length():
    times = pd.date_range("2021-03-28", periods=2, tz="Europe/London")
    assert values("t - min(t)", t=times) == [0, 23 * 3600]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("t + 7200 - min(t)", [2, 3]),
        ("t + 60 - min(t)", [1, 61]),
        ("t + 14*86400 - t", [14, 14]),
        ("t - d", [0, -23 * 3600]),
        ("as.numeric(d - min(d), units = 'hours')", [0, 24]),
        ("(d - min(d))/(t + 7200 - t)", [0, 12]),
        ("d > '2021-03-01'", [0, 1]),
        ("t >= '2021-03-01 00:30'", [0, 1]),
        ("as.Date(text) - d", [4, 0]),
        ("t + 59 - t", [59, 59]),
        ("t + 3600 - t", [1, 1]),
        ("t - (t + 7200)", [-2, -2]),
        ("d >= '2021-03-01 12:00'", [1, 1]),
        ("d + w - d", [2, 2]),
        ("w + d - d", [2, 2]),
        ("t + k - t", [1, 2]),
        ("k + w", [216_000, 388_800]),
        ("k*3 + w", [388_800, 734_400]),
        ("k/2 + w", [172_800, 302_400]),
        ("pmax(k, w)", [1.5, 2.5]),
        ("pmin(w, k)", [86_400, 172_800]),
    ],
)
def test_what_is_computed_from_times_has_rs_units(expression, expected):
    durations = {"k": pd.to_timedelta([1, 2], unit="D"), "w": pd.to_timedelta([36, 60], unit="h")}
    moments = {"t": HOURS[:2], "d": DAYS[:2], "text": ["2021-03-05", "2021/3/2"]}
    assert values(expression, **moments, **durations) == expected


@pytest.mark.parametrize("kind", [pd.Series, pd.Categorical])
def test_dates_name_their_levels(kind):
    dates = kind(np.resize(DAYS[[0, 7]], 8))
    assert coefficients("y ~ factor(d)", d=dates).index[1] == "factor(d)2021-03-08"


def test_times_of_day_name_their_levels_in_their_zone():
    times = HOURS[:2].tz_localize("Asia/Kolkata").repeat(4)
    names = ["factor(t)2021-03-01", "factor(t)2021-03-01 01:00:00"]
    assert list(coefficients("y ~ 0 + factor(t)", t=times).index) == names


def test_new_times_count_in_the_unit_of_the_fit():
    hourly, daily = lm("y ~ t", {"y": Y, "t": HOURS}), lm("y ~ t", {"y": Y, "t": DAYS})
    assert hourly.predict({"t": DAYS[:1]})[0] == close(hourly.fitted_values[0])
    noon = DAYS[:1] + pd.Timedelta(hours=12)
    assert daily.predict({"t": noon})[0] == close(daily.fitted_values[:2].mean())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (DAYS.tz_localize("UTC"), DAYS, "must hold times with a zone"),
        (DAYS, DAYS - DAYS[0], "without a zone, as in the fit, got durations"),
        (DATA["x"], DAYS, "must hold numbers"),
    ],
)
def test_new_times_of_another_kind_are_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        lm("y ~ t", {"y": Y, "t": old}).predict({"t": new})


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("I(zoned > '2021-03-04')", "time zone of its computer"),
        ("I(d > '04/03/2021')", "a date like"),
        ("I(d > '2021-02-30')", "a date like"),
        ("I(d - d > '2021-03-04')", "a number is needed"),
        ("I(zoned - d)", "cannot be combined"),
        ("I(d > d - d)", "cannot be combined"),
        ("factor(zoned + 0.5)", "whole seconds"),
        ("as.numeric(d, units = 'days')", "only a duration"),
        ("mixed", "of one zone"),
    ],
)
def test_times_whose_meaning_is_in_doubt_are_refused(term, message):
    zoned = DAYS.tz_localize("Asia/Tokyo")
    with pytest.raises(InputError, match=message):
        coefficients(f"y ~ {term}", d=DAYS, zoned=zoned, mixed=[*DAYS[:4], *zoned[4:]])


@pytest.mark.parametrize(
    ("column", "names"),
    [
        (pd.Categorical([0.3, 0.1 + 0.2, 1, 1] * 2), ["g0.3", "g1"]),
        (pd.arrays.ArrowExtensionArray(pa.array(["b", "a"] * 4).dictionary_encode()), ["gb", "ga"]),
        (pd.Series([True, np.nan, False, None] * 2), ["gFALSE", "gTRUE"]),
        (pd.Categorical(pd.to_timedelta([1, 7] * 4, unit="D")), ["g1", "g7"]),
    ],
)
def test_rarer_columns_of_categories(column, names):
    assert list(coefficients("y ~ 0 + g", g=column).index) == names


def test_a_logarithm_is_exact_at_the_powers_of_its_base():
    s = [10, 50, 100, 500, 1000, 1000, 5000, 1000]
    assert coefficients("y ~ floor(log(s, 10))", s=s).tolist() == close([1.636364, 2.272727])
    assert values("log(s, 2) == 29", s=[2**29]) == [1]


def test_the_middle_value_is_not_above_the_mean():
    assert values("s > mean(s)", s=[1.1, 2.2, 3.3] * 8) == [0, 0, 1] * 8


@pytest.mark.skipif(np.finfo(np.longdouble).nmant != 63, reason="these are R's answers on x86")
@pytest.mark.parametrize(
    "fact",
    [
        *("1 %/% 0.1 == 9", "1 %% 0.1 == 0.09999999999999995", "1e17 %% 7 == 5"),
        *("5 %% (1/0) == 5", "-5 %% (1/0) == 1/0", "-5 %/% (1/0) == -1", "5 %/% 0 == 1/0"),
        *("mean(c(1, 1/0)) == 1/0", "mean(c(1e20, -1e20, 1)) == 0.5555555555555556"),
        *("log(0) == -1/0", "exp(1000) == 1/0", "(-1e200)^3 == -1/0"),
    ],
)
def test_arithmetic_at_its_edges_is_rs(fact):
    assert values(f"x & {fact}", x=[1]) == [1]


def test_sums_of_integers_name_their_levels_as_integers():
    assert coefficients("y ~ factor(k + k)", k=[0, 50_000] * 4).index[1] == "factor(k + k)100000"


def test_a_prediction_needs_only_the_variables_that_it_uses():
    fit, expected = lm("y ~ . - z", DATA), close([3.243108, 4.210526])
    assert fit.predict({"x": [1, 2], "z": [1, None]}).tolist() == expected
    assert fit.predict({"x": [1, 2]}).tolist() == expected


@pytest.mark.parametrize(
    ("term", "column"),
    [
        ("v", DATA["x"]),
        ("v", DATA["x"] > 3),
        ("v", list("ab" * 4)),
        ("I(v == 'a')", list("ab" * 4)),
        ("I(v > '2021-03-04')", DAYS),
    ],
)
@pytest.mark.parametrize("gap", [None, np.nan, pd.NaT])
def test_a_new_column_that_is_wholly_missing_predicts_nan(term, column, gap):
    predicted = lm(f"y ~ {term}", {"y": Y, "v": column}).predict({"v": [gap, gap]})
    assert predicted.isna().tolist() == [True, True]


def test_the_weights_of_a_prediction_may_use_a_column_that_the_fit_lacks():
    fit, new = lm("y ~ x", DATA), {"x": [1], "wait": pd.to_timedelta([2], unit="D")}
    found = fit.predict(new, interval="prediction", weights="as.numeric(wait)")
    assert found.equals(fit.predict(new, interval="prediction", weights=2))


def test_scale_inside_another_function_is_computed_again_on_new_data():
    found = lm("y ~ I(scale(x))", DATA).predict({"x": [2, 4, 9]})
    assert found.tolist() == close([4.601396, 6.033799, 9.614806])


def test_a_prediction_interval_from_a_weighted_fit_says_what_it_assumes():
    fit = lm("y ~ x", DATA, weights="z")
    with pytest.warns(DataWarning, match="constant variance"):
        assumed = fit.predict({"x": [2]}, interval="prediction")
    assert assumed.equals(fit.predict({"x": [2]}, interval="prediction", weights=[1]))
    with pytest.warns(DataWarning, match="its own weights"):
        assumed = fit.predict(interval="prediction")
    assert assumed.equals(fit.predict(interval="prediction", weights="z"))


def test_an_offset_does_not_count_as_explained():
    assert lm("y ~ x + offset(z)", DATA).r_squared == pytest.approx(0.1622, abs=5e-5)


@pytest.mark.parametrize(
    "ordered",
    [
        "Łódź Lublin Mazowsze Opole Oslo Østfold Rogaland Śląsk",
        "ae æ Æ af d đ Đ ð Ð da ħ ha oe œ Œ of ss ß st zz þ Þ",
        "a á à ă â å ä ã ą ā o ö ő õ ø ō z ź ž ż",
        "bz ɓ c ez ǝ ə ɛ f iz ı j nz ŋ oz ɔ p",
    ],
)
def test_letters_beyond_english_sort_as_in_r(ordered):
    levels = ordered.split()
    fit = lm("y ~ 0 + g", {"y": range(len(levels)), "g": levels[::-1]})
    assert [name[1:] for name in fit.coefficients.index] == levels


WAITS = pd.to_timedelta([30, 200], unit="h")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("w > 7", [1, 1]),
        ("7 >= abs(w/2)", [0, 0]),
        ("w - 8000", [100_000, 712_000]),
        ("pmin(k + w, 7)", [7, 7]),
        ("w %/% 36000", [3, 20]),
    ],
)
def test_a_bare_number_beside_a_duration_in_seconds_is_warned_of(expression, expected):
    with pytest.warns(DataWarning, match="taken in 'secs'.*units = 'days'"):
        assert values(expression, w=WAITS, k=WAITS.floor("D")) == expected


@pytest.mark.parametrize(
    "expression",
    [
        "as.numeric(w, units = 'days') > 7",
        "k > 7",
        "w > mean(w)",
        "w - min(w) > 0",
        "t + w - t > 7",
    ],
)
def test_a_comparison_whose_unit_is_known_is_not_warned_of(expression):
    assert values(expression, w=WAITS, k=WAITS.floor("D"), t=HOURS[:2]) == [0, 1]


def test_new_durations_are_in_doubt_only_if_those_of_the_fit_were():
    fit = lm("y ~ I(w > 3)", {"y": Y, "w": DAYS - DAYS[0]})
    assert fit.predict({"w": WAITS}).tolist() == close([5, 8.5])


@pytest.mark.parametrize("expression", ["t > as.Date('2021-03-01')", "t - as.Date(t) > 0", "t > d"])
def test_a_date_beside_a_time_of_day_is_warned_of(expression):
    with pytest.warns(DataWarning, match="taken as its midnight"):
        assert values(expression, t=HOURS[:2], d=HOURS[:2].date) == [0, 1]


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("ifelse(x > 3, x, NA)", {"": 0.8513514}),
        ("ifelse(x > 3, x > 5, NA)", {"TRUE": 2.333333}),
        ("as.integer(-x/2)", {"": -2.083333}),
        ("relevel(factor(g), ref = 2)", {"a": 4, "c": 1}),
        ('factor(g, levels = c("c", "a"))', {"a": 3}),
        ("factor(v, levels = c(3, 1, 2))", {"1": -3, "2": -4.5}),
    ],
)
def test_missing_values_integers_and_chosen_levels_are_rs(term, expected):
    found = coefficients(f"y ~ {term}", x=DATA["x"], g=list("baca" * 2), v=[-1, 1, 2, 3] * 2)
    assert {name.removeprefix(term): x for name, x in found[1:].items()} == close(expected)


@pytest.mark.parametrize(
    ("term", "old", "new", "message"),
    [
        ("factor(v)", [100_000, 200_000] * 4, 2e5, r"It has \['100000', '200000'\].*the float"),
        ("v", DAYS, "2021-03-04", "must give v as dates or times"),
        ("v", DAYS - DAYS[0], "3", "must give v as durations"),
        ("v", Y, "3", "must give v as numbers"),
    ],
)
def test_new_data_of_another_type_are_told_what_the_fit_had(term, old, new, message):
    with pytest.raises(InputError, match=message):
        lm(f"y ~ {term}", {"y": Y, "v": old}).predict({"v": [new]})


def test_confint_takes_names_or_a_level_first():
    fit = lm("y ~ x", DATA)
    assert fit.confint("x").to_numpy().tolist() == [close([0.4609178, 1.473919])]
    assert fit.confint(["x", "(Intercept)"], 0.9).equals(fit.confint(0.9)[::-1])
    assert fit.confint(parm="x", level=0.9).equals(fit.confint(level=0.9)[1:])
    for wrong in ("q", [1]):
        with pytest.raises(InputError, match="parm must be one of"):
            fit.confint(wrong)


def test_only_the_response_is_predicted():
    fit = lm("y ~ x", DATA)
    assert fit.predict(type="response").equals(fit.predict())
    with pytest.raises(InputError, match="type must be one of 'response'; got 'terms'"):
        fit.predict(type="terms")


def test_text_is_not_taken_for_the_positions_of_its_levels():
    with pytest.raises(InputError, match=r"pandas\.to_numeric"):
        values("as.numeric(s)", s=["10", "20", "5"])
    assert values("as.numeric(factor(s))", s=["10", "5", "20"]) == [1, 3, 2]


def test_labels_must_match_the_levels():
    with pytest.raises(InputError, match=r"one for each of the levels \['FALSE', 'TRUE'\]"):
        lm("y ~ factor(x > 3, labels = c('a', 'b', 'c'))", DATA)


@pytest.mark.parametrize("formula", ["y ~ log(n)", "log(n) ~ x"])
def test_an_infinite_value_on_a_row_of_weight_0_changes_nothing(formula):
    data = pd.concat([DATA, DATA**2]).assign(n=[0, *range(3, 18)])
    data["n"] *= 1 + data["z"]
    whole, rest = (lm(formula, x, weights="n") for x in (data, data[1:]))
    assert whole.r_squared == close(rest.r_squared)
    assert whole.summary().split("Coefficients")[1] == rest.summary().split("Coefficients")[1]
    assert whole.cooks_distance.tolist() == close(rest.cooks_distance.tolist())


def test_a_warning_names_the_callers_line():
    with pytest.warns(DataWarning, match="constant variance") as caught:
        lm("y ~ x", DATA, weights="z").predict({"x": [1]}, interval="prediction")
    assert caught[0].filename == __file__


def test_rows_of_a_multi_index_are_named_in_plain_text():
    figure = lm("y ~ x", DATA.assign(g="a").set_index(["g", "x"], drop=False)).plot()
    assert {text.get_text() for text in figure.axes[0].texts} == {"a, 3", "a, 4", "a, 7"}


_MOMENTS = pd.to_datetime(["2021-03-01 00:00:01", "2021-03-04 00:00:01"])
_TIMES = {
    "d": DAYS[[0, 3]],
    "t": _MOMENTS,
    "u": _MOMENTS + pd.to_timedelta([24, 36], "h"),
    "utc": _MOMENTS.tz_localize("UTC"),
    "h": pd.to_timedelta([0.5, 5400], "s"),
    "w": pd.to_timedelta([1, 2], "D"),
}


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("t - 1614556800", [1, 259201]),
        ("u - t", [1, 1.5]),
        ("w + d > '2021-03-03'", [0, 1]),
        ("d > '2021-03-03'", [0, 1]),
        ("utc > '2021-03-03'", [0, 1]),
        ("w + t - t", [1, 2]),
        ("t + h - t", [0.5, 5400]),
    ],
)
def test_arithmetic_on_times_keeps_rs_units(expression, expected):
    assert values(expression, **_TIMES) == close(expected)


@pytest.mark.parametrize("limit", ["-1", "0.5", "c(0, 2)"])
def test_any_number_but_0_beside_a_duration_of_unknown_unit_is_warned_of(limit):
    with pytest.warns(DataWarning, match="difftime's own unit"):
        values(f"h > {limit}", **_TIMES)


def test_one_fraction_of_a_second_keeps_times_from_being_levels():
    with pytest.raises(InputError, match="whole seconds"):
        coefficients("y ~ factor(t)", t=HOURS + pd.to_timedelta([1, 0] * 4, "ms"))
    assert len(coefficients("y ~ factor(t)", t=_MOMENTS.repeat(4))) == 2


def test_polynomials_far_from_zero_keep_their_digits():
    near, far = (coefficients("y ~ poly(x, 3)", x=DATA["x"] + shift) for shift in (0, 1e12))
    assert far.tolist() == pytest.approx(near.tolist(), rel=1e-9)


def test_contrasts_may_have_the_levels_as_row_labels():
    table = pd.DataFrame({"rise": [-1.0, 1]}, ["a", "b"])
    fit = lm("y ~ g", {"y": Y, "g": ["a", "b"] * 4}, contrasts={"g": table})
    assert fit.coefficients.tolist() == close([6.75, 1.75])


def test_models_of_different_responses_with_one_name_are_warned_of():
    with pytest.warns(DataWarning, match="different data"):
        lm("y ~ x", DATA).anova(lm("y ~ x + z", DATA.assign(y=Y + 1)))
