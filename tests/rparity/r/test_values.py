"""Values cross to R and back, and into a recording and back, unchanged."""

import datetime as dt
import json
import struct
import zoneinfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp

from rparity import ConversionError, RFunction, RList
from rparity._stored.notation import decode, encode, to_text

identity = RFunction("identity")

text = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=6)
names = text.filter(bool)
floats = st.floats(allow_nan=False) | st.just(np.nan)
integers = st.integers(-(2**31) + 1, 2**31 - 1)
instants = st.datetimes(dt.datetime(1950, 1, 1), dt.datetime(2030, 1, 1))
scalars = st.one_of(
    st.none(),
    st.booleans(),
    integers,
    floats,
    text,
    st.dates(),
    instants,
    st.complex_numbers(allow_nan=False),
    st.binary(max_size=4),
)


def vectors(size):
    def of(elements):
        return st.lists(elements, min_size=size, max_size=size)

    def with_na(elements, dtype):
        return of(elements).map(lambda x: pd.array([None, *x][:size], dtype))

    levels = st.lists(names, min_size=1, max_size=3, unique=True)
    return st.one_of(
        of(floats).map(lambda x: np.array(x, float)),
        of(integers).map(lambda x: np.array(x, np.int64)),
        of(st.booleans()).map(lambda x: np.array(x, bool)),
        *([with_na(integers, "Int64"), with_na(st.booleans(), "boolean")] if size else []),
        st.tuples(levels, st.booleans()).flatmap(
            lambda kind: of(st.sampled_from([None, *kind[0]])).map(
                lambda x: pd.Categorical(x, kind[0], kind[1])
            )
        ),
    )


@st.composite
def frames(draw):
    rows = draw(st.integers(0, 4))
    words = st.lists(text | st.none(), min_size=rows, max_size=rows)
    days = st.lists(st.dates() | st.none(), min_size=rows, max_size=rows)
    columns = st.one_of(
        vectors(rows),
        words.map(lambda x: pd.array(x, "str")),
        days.map(lambda x: np.array(x, "M8[D]")),
    )
    frame = pd.DataFrame(draw(st.dictionaries(names, columns, min_size=1, max_size=4)))
    if rows and draw(st.booleans()):
        frame.index = draw(st.lists(names, min_size=rows, max_size=rows, unique=True))
    return frame


@st.composite
def arrays(draw):
    shape = hnp.array_shapes(min_dims=2, max_dims=3, min_side=0, max_side=4)
    dtype, elements = draw(st.sampled_from([("f8", floats), ("i8", integers), ("?", None)]))
    array = draw(hnp.arrays(dtype, shape, elements=elements))
    layouts = [np.asfortranarray, np.transpose, lambda a: a[::-1, ::2], lambda a: a.swapaxes(0, 1)]
    return draw(st.sampled_from([np.asarray, *layouts]))(array)


several = st.sampled_from([0, 2, 5]).flatmap(vectors)
named = st.dictionaries(names, floats, min_size=1).map(pd.Series)
nested = st.recursive(
    scalars | several,
    lambda inner: (
        st.dictionaries(names, inner, max_size=3) | st.lists(inner, max_size=3).map(RList)
    ),
    max_leaves=8,
)
values = pytest.mark.parametrize(
    "strategy",
    [scalars, several, named, arrays(), frames(), nested],
    ids=["scalars", "vectors", "named", "arrays", "frames", "nested"],
)


def assert_same(back, value):
    assert type(back) is type(value)
    if isinstance(value, pd.DataFrame):
        pd.testing.assert_frame_equal(back, value, check_exact=True)
    elif isinstance(value, pd.Series):
        pd.testing.assert_series_equal(back, value, check_exact=True)
    elif isinstance(value, pd.api.extensions.ExtensionArray):
        pd.testing.assert_extension_array_equal(back, value)
    elif isinstance(value, np.ndarray):
        np.testing.assert_array_equal(back, value, strict=True)
    elif isinstance(value, dict):
        assert list(back) == list(value)
        assert_same(list(back.values()), list(value.values()))
    elif isinstance(value, list | tuple):
        for pair in zip(back, value, strict=True):
            assert_same(*pair)
    elif isinstance(value, float):
        assert struct.pack("d", back) == struct.pack("d", value)
    else:
        assert back == value


def stored(value):
    return decode(json.loads(to_text(encode(value))))


@values
@given(data=st.data())
def test_round_trip_through_r(strategy, data):
    value = data.draw(strategy)
    assert_same(identity(x=value), value)


@values
@given(data=st.data())
def test_round_trip_through_a_recording(strategy, data):
    value = data.draw(strategy)
    assert_same(stored(value), value)


@pytest.mark.parametrize(
    "value",
    [
        (1, [2.5, (None,)]),
        range(2, 9, 3),
        {1: "a", "$float": "b"},
        np.float32(0.1),
        np.float64(0.1),
        np.array([1, "NaT"], "m8[s]"),
        np.array(["é", "b"]),
        pd.Series([1.0], pd.date_range("2020-01-01", periods=1).as_unit("s")._with_freq(None)),
        dt.datetime(2020, 3, 1, tzinfo=zoneinfo.ZoneInfo("America/Recife")),
        pd.Timestamp("2020-03-01 10:00"),
    ],
    ids=repr,
)
def test_a_recording_keeps_python_types_that_r_lacks(value):
    assert_same(stored(value), value)


R_VALUES = [
    *("NA", "NA_integer_", "NA_real_", "NA_character_", "NaN", "c(NA, NaN, Inf, -Inf, -0)"),
    *("c(1L, NA)", "c(TRUE, NA)", "c('a', NA, 'NA', '')", "c(1i, NA)", "NULL", "list()"),
    *("integer()", "numeric()", "logical()", "character()", "c(a = 1L, a = NA)", "c(a = 'x')"),
    *("list(1, 2)", "list(a = NULL, b = list(c = 1:3, d = list()))", "as.raw(c(0, 255))"),
    *("matrix(1:6, 2)", "matrix(c(1:5, NA), 3)", "matrix(c('a', NA, 'b', 'c'), 1)"),
    *("array(as.numeric(1:24), 2:4)", "factor(c('b', NA), c('b', 'a'))", "ordered('a')"),
    *("as.Date(c('2020-03-18', NA))", "as.Date(NA)", "as.POSIXct('2020-03-18 10:00', 'UTC')"),
    *("as.POSIXct(c('2020-03-18 10:00', NA), 'America/Recife')", "'Paraíba 日本 🦠'"),
    "as.difftime(c(1.5, NA), units = 'secs')",
    "data.frame(n = c(1L, NA), x = c(NA, NaN), s = c(NA, 'é'), d = as.Date('2020-01-01'))",
    "data.frame(x = 1:5)[c(2, 4), , drop = FALSE]",
    "data.frame(x = c(0.5, 2), row.names = c('a', 'b'))",
]


@pytest.mark.parametrize("code", R_VALUES)
def test_r_gets_back_an_identical_value_even_from_a_recording(r, code):
    value = r(code)()
    is_identical = r(f"identical(x, {code})")
    assert is_identical(x=value) is True
    assert is_identical(x=stored(value)) is True


@given(arrays().filter(np.size), st.data())
def test_r_sees_an_element_at_the_same_index(array, data):
    index = [data.draw(st.integers(0, side - 1)) for side in array.shape]
    np.testing.assert_equal(RFunction("[")(array, *(i + 1 for i in index)), array[tuple(index)])


def test_integer_na_is_missing_not_a_number(r):
    assert r("c(1L, NA)")().isna().tolist() == [False, True]
    assert r("matrix(c(1L, NA), 1)")().tolist() == [[1, None]]
    assert r("data.frame(n = c(NA, 2L))")()["n"].isna().tolist() == [True, False]


def test_na_is_a_nan_that_numpy_does_not_warn_of(r):
    assert np.isnan(r("c(1, NA)")() + 1).tolist() == [False, True]


@pytest.mark.parametrize(
    ("value", "in_r"),
    [
        ([1, 2.5, None], "c(1, 2.5, NA)"),
        (range(3), "0:2"),
        (-(2**31), "-2147483648"),
        (np.array([2**40], np.uint64), "2^40"),
        ([[1, 2], [3]], "list(1:2, 3L)"),
        ([True, 1], "list(TRUE, 1L)"),
        ([], "numeric()"),
        (np.array([1.5, 2], ">f4"), "c(1.5, 2)"),
        (pd.array([1.5, None], "Float64"), "c(1.5, NA)"),
        (pd.Series(["a", None]), "c('a', NA)"),
        (pd.Series([dt.date(1970, 1, 2), None]), "as.Date(c('1970-01-02', NA))"),
    ],
    ids=repr,
)
def test_what_r_receives(r, value, in_r):
    assert r(f"identical(x, {in_r})")(x=value) is True


def test_names_on_a_matrix_or_table_are_kept(r):
    matrix = r("matrix(1:6, 2, dimnames = list(c('a', 'b'), c('x', 'y', 'z')))")()
    assert matrix.loc["b"].to_dict() == {"x": 2, "y": 4, "z": 6}
    assert r("table(c('u', 'v', 'u'))")().to_dict() == {"u": 2, "v": 1}


def test_the_list_that_tapply_gives_keeps_its_names(r):
    assert list(r("tapply(1:3, c('u', 'u', 'v'), range)")()) == ["u", "v"]


def test_a_date_beyond_pythons_calendar_is_still_a_date(r):
    assert repr(r(".Date(1e7)")()) == repr(np.datetime64(10**7, "D"))


def test_latin1_text_arrives_as_text(r):
    assert r("iconv('Remígio', 'UTF-8', 'latin1')")() == "Remígio"


def test_text_that_looks_like_code_stays_text(tmp_path):
    code = f"'); file.create('{tmp_path}/ran'); ('"
    assert RFunction("list")(**{code: code}) == {code: code}
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"a": [1, {2}]}, r"argument x\['a'\]\[1\] is of type set"),
        (len, "argument x is of type builtin_function"),
        ({1: 2}, "argument x has the name 1"),
        (2**53 + 1, "too large"),
        ([0.5, 10**30], "too large"),
        ("a\0b", "NUL"),
        ("\ud800", "surrogate"),
        (pd.DataFrame({"a": [1, 2]}, index=["r", "r"]), "repeated row labels"),
        (np.zeros(2, "i4,i4"), "dtype"),
    ],
    ids=lambda x: ascii(x)[:20],
)
def test_what_cannot_go_to_r_is_refused_by_name(value, message):
    with pytest.raises(ConversionError, match=message):
        identity(x=value)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("list(a = list(1, sum))", r"result\$a\[\[2\]\] is of class function"),
        ("y ~ x", "result is of class formula"),
        ("list(a = 1, a = 2)", "repeated names"),
        ("data.frame(a = 1:2, m = I(diag(2)))", r"result\$m is a table inside"),
        ("matrix(as.raw(1:4), 2)", "raw with names or dimensions"),
        (".POSIXct(0, 'Nowhere/Known')", "time zone 'Nowhere/Known'"),
        ("rawToChar(as.raw(255))", "not UTF-8"),
    ],
)
def test_what_cannot_come_from_r_is_refused_by_name(r, code, message):
    with pytest.raises(ConversionError, match=message):
        r(code)()
