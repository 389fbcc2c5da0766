"""Zones, gaps, Arrow, polars and rare numbers cross unchanged or are refused by name."""

import datetime as dt
import enum
import json
import shutil
import sys
import zoneinfo
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import polars.testing
import pyarrow as pa
import pytest
import pytz
from dateutil import tz
from hypothesis import given
from hypothesis import strategies as st

from rparity import ConversionError, RFunction
from rparity._frames import as_pandas
from rparity._r.serialization import serialize
from rparity._r.to_r import to_r
from rparity._stored.notation import decode, encode, to_text

identity = RFunction("identity")
nan = float("nan")
DAY, EVENING = dt.date(2021, 3, 1), dt.datetime(2021, 3, 1, 22, 30)
SAO_PAULO = "America/Sao_Paulo"


def stored(value):
    return decode(json.loads(to_text(encode(value))))


def assert_survives_storing(value):
    back = stored(value)
    assert type(back) is type(value)
    assert serialize(to_r(back, "x")) == serialize(to_r(value, "x"))


def clock(value):
    return np.atleast_1d(RFunction("format")(value, format="%Y-%m-%d %H:%M:%S")).tolist()


ZONES = [
    *(ZoneInfo(SAO_PAULO), pytz.timezone(SAO_PAULO), tz.gettz(SAO_PAULO)),
    *(dt.timezone(dt.timedelta(hours=-3)), pytz.FixedOffset(330), tz.tzoffset(None, 20700)),
    *(dt.UTC, pytz.utc, tz.tzutc(), tz.tzlocal()),
]
SHAPES = {
    "datetime": lambda times: times[0].to_pydatetime(),
    "Timestamp": lambda times: times[0],
    "list": lambda times: [times[0].to_pydatetime(), None],
    "Series": pd.Series,
    "objects": lambda times: pd.Series(times).astype(object),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("zone", ZONES, ids=repr)
def test_a_zone_keeps_its_clock(zone, shape):
    times = pd.DatetimeIndex([EVENING, None]).tz_localize(zone)
    value = SHAPES[shape](times)
    assert clock(value)[0] == "2021-03-01 22:30:00"
    back = identity(value)
    back = back if isinstance(back, dt.datetime) else back[0]
    assert (back.replace(tzinfo=None), back.utcoffset()) == (EVENING, times[0].utcoffset())
    assert_survives_storing(value)


@pytest.mark.parametrize("zone", ZONES[:3], ids=repr)
def test_a_named_zone_keeps_its_name_and_its_summer_time(zone):
    times = pd.Series(pd.DatetimeIndex(["2018-01-01 12:00", "2018-07-01 12:00"]).tz_localize(zone))
    for value in (times, stored(times), times.tolist(), times[:0]):
        assert RFunction("attr")(value, "tzone") == SAO_PAULO
    assert clock(times) == ["2018-01-01 12:00:00", "2018-07-01 12:00:00"]
    assert type(stored(times).dt.tz).__module__ == type(zone).__module__


@given(
    st.datetimes(dt.datetime(1900, 1, 1), dt.datetime(2100, 1, 1)),
    st.timezone_keys(),
    st.sampled_from([ZoneInfo, pytz.timezone, tz.gettz]),
)
def test_any_time_in_any_zone_keeps_its_clock(time, name, library):
    zone = library(name if name in pytz.all_timezones_set else "UTC")
    value = time.replace(microsecond=0, tzinfo=zone)  # with pytz this gives local mean time
    assert clock(value) == clock(stored(value)) == [f"{time:%Y-%m-%d %H:%M:%S}"]
    assert RFunction("as.numeric")(value) == value.timestamp()


def test_a_zone_for_which_python_has_other_rules_than_r(tmp_path):
    (tmp_path / "Europe").mkdir()
    shutil.copy("/usr/share/zoneinfo/Asia/Tokyo", tmp_path / "Europe/Oslo")
    zoneinfo.reset_tzpath([tmp_path])
    ZoneInfo.clear_cache(only_keys=["Europe/Oslo"])
    try:
        assert clock(EVENING.replace(tzinfo=ZoneInfo("Europe/Oslo"))) == ["2021-03-01 22:30:00"]
    finally:
        zoneinfo.reset_tzpath()
        ZoneInfo.clear_cache(only_keys=["Europe/Oslo"])


def test_an_hour_that_the_clocks_skipped():
    value = dt.datetime(2021, 3, 28, 2, 30, tzinfo=ZoneInfo("Europe/Berlin"))
    assert clock(value) == clock(stored(value)) == ["2021-03-28 02:30:00"]


@pytest.mark.parametrize("zone", ["UTC+3", "GMT-2", "EST5", "<+0530>-05:30", "Etc/GMT+3", "GMT"])
def test_a_time_from_r_keeps_its_clock(zone):
    time = RFunction("as.POSIXct")("2021-03-01 22:30", tz=zone)
    assert time.replace(tzinfo=None) == EVENING


def test_missing_text_in_a_frame_is_missing_in_any_pandas(r):
    frame = r("data.frame(s = c('None', NA))")()
    assert frame["s"].isna().tolist() == stored(frame)["s"].isna().tolist() == [False, True]
    assert decode({"$pandas": "str", "values": ["a", None]}).isna().tolist() == [False, True]


DATES = "as.Date(c('2021-03-01', NA))"
TIMES = "as.POSIXct(c('2021-03-01 22:30', NA), 'America/Sao_Paulo')"
SECONDS = "as.difftime(c(90, NA), units = 'secs')"
MINUTE_AND_A_HALF = dt.timedelta(seconds=90)


@pytest.mark.parametrize(
    ("value", "in_r"),
    [
        (["a", nan], "c('a', NA)"),
        (("a", np.float32("nan"), None, pd.NA), "c('a', NA, NA, NA)"),
        (np.array(["a", nan], object), "c('a', NA)"),
        (pd.Series(["a", nan, None], dtype=object), "c('a', NA, NA)"),
        ([True, nan], "c(TRUE, NA)"),
        ([DAY, nan], DATES),
        ([np.datetime64(DAY), nan], DATES),
        ([EVENING.replace(tzinfo=ZoneInfo(SAO_PAULO)), nan], TIMES),
        ([MINUTE_AND_A_HALF, nan], SECONDS),
        ([pd.Timedelta(seconds=90).as_unit("ns"), pd.NaT], SECONDS),
        ([1, nan], "c(1, NaN)"),
        (["a", 1.5, nan], "list('a', 1.5, NaN)"),
        (pd.Series(["a", 1.5, nan]), "list('a', 1.5, NaN)"),
        (list(np.ma.masked_array([1, 2], [0, 1])), "c(1L, NA)"),
        ([np.uint64(1), np.int8(-1)], "c(1L, -1L)"),
        ([Decimal("0.1"), Decimal("NaN"), Decimal("-Inf"), None, 2], "c(0.1, NaN, -Inf, NA, 2)"),
        (np.float32(0.1), "13421773 / 2^27"),
        (np.longdouble(0.1), "0.1"),
        (np.array([0.5, nan], np.longdouble), "c(0.5, NaN)"),
        (np.array([90 * 10**9, "NaT"], "m8[ns]"), SECONDS),
        (pd.arrays.SparseArray([7, 7, 1], fill_value=7), "c(7L, 7L, 1L)"),
        (pd.cut([1, 3], [0, 2, 4]), "ordered(c('(0, 2]', '(2, 4]'))"),
        (pd.Series([1.0], pd.period_range("2021-03", periods=1, freq="M")), "c('2021-03' = 1)"),
        (pd.DataFrame({"a": [1]}, np.array([127], "i1")), "data.frame(a = 1L, row.names = 128L)"),
    ],
    ids=lambda x: " ".join(repr(x).split())[:40],
)
def test_what_r_receives(r, value, in_r):
    assert r(f"identical(x, {in_r})")(x=value) is True
    assert_survives_storing(value)


@pytest.mark.skipif(np.__version__ < "2", reason="StringDType came with NumPy 2")
def test_numpys_strings_of_any_length(r):
    value = np.array(["a", nan], np.dtypes.StringDType(na_object=nan))
    assert r("identical(x, c('a', NA))")(x=value) is True
    assert_survives_storing(value)


@pytest.mark.parametrize(
    ("value", "dtype"),
    [
        (pd.array([1, None], "int64[pyarrow]"), "int64[pyarrow]"),
        (pd.arrays.SparseArray([0, 1]), "Sparse[int64, 0]"),
        (pd.array([EVENING], "datetime64[us, UTC-03:00]"), "datetime64[us, UTC-03:00]"),
        (pd.array([EVENING], "datetime64[us]").tz_localize(pytz.utc), "datetime64[us, UTC]"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_format_1_could_store_is_spelled_as_it_was(value, dtype):
    """Recordings hold a digest of the spelling, so any other would make them stale."""
    assert encode(value)["$pandas"] == dtype
    assert "library" not in json.dumps(encode(value))


def test_an_enum_is_stored_as_the_value_that_r_gets():
    value = [enum.StrEnum("Method", ["holm"]).holm, enum.IntEnum("Type", ["one"]).one]
    assert identity(value) == stored(value) == ["holm", 1]


ARROW = [
    (pa.array([True, None]), "c(TRUE, NA)"),
    (pa.array([1, None], pa.uint8()), "c(1L, NA)"),
    (pa.array([2**53, None]), "c(2^53, NA)"),
    (pa.array([0.5, nan, None], pa.float32()), "c(0.5, NaN, NA)"),
    (pa.array(["é", None]), "c('é', NA)"),
    (pa.array([None], pa.large_string()), "NA_character_"),
    (pa.array([], pa.string()), "character()"),
    (pa.nulls(2), "c(NA, NA)"),
    (pa.array([DAY, None]), DATES),
    (pa.array([None], pa.date32()), "as.Date(NA)"),
    (pa.array([MINUTE_AND_A_HALF, None], pa.duration("ns")), SECONDS),
    (pa.array([EVENING.replace(tzinfo=ZoneInfo(SAO_PAULO)), None]), TIMES),
    (pa.array([EVENING], pa.timestamp("ms")), ".POSIXct(1614637800)"),
    (pa.array([Decimal("0.10"), None]), "c(0.1, NA)"),
    (pa.array(["a", None, "b"]).dictionary_encode(), "factor(c('a', NA, 'b'))"),
    (pa.array([[9], [1, None], [], None])[1:], "list(c(1L, NA), integer(), NULL)"),
    (pa.array([[9, 9], [1.5, 2], None], pa.list_(pa.float64(), 2))[1:], "list(c(1.5, 2), NULL)"),
    (pa.array([[["a"], []]]), "list(list('a', character()))"),
    (pa.array([{"a": 1, "b": ["x", "y"]}, None]), "list(list(a = 1L, b = c('x', 'y')), NULL)"),
    (pa.array([b"\x01", None]), "list(as.raw(1), NULL)"),
]
HOLDERS = {
    "array": lambda x: x,
    "chunks": lambda x: pa.chunked_array([x[:1], x[1:]]),
    "pandas": lambda x: pd.Series(pd.arrays.ArrowExtensionArray(x)),
    "polars": pl.Series,
    "table": lambda x: pa.table({"v": x}),
    "batch": lambda x: pa.record_batch({"v": x}),
    "polars frame": lambda x: pl.DataFrame({"v": x}),
    "lazy frame": lambda x: pl.LazyFrame({"v": x}),
}


@pytest.mark.parametrize(("array", "in_r"), ARROW, ids=[str(x.type) for x, _ in ARROW])
def test_arrow_data_crosses_whatever_holds_it(r, array, in_r):
    is_identical = r(f"identical(if (is.data.frame(x)) x$v else x, {in_r})")
    for holder, hold in HOLDERS.items():
        assert is_identical(x=hold(array)) is True, holder
        assert_survives_storing(hold(array))
        assert len(as_pandas(hold(array))) == len(array)
    assert stored(array).type == array.type


@pytest.mark.parametrize(
    ("value", "in_r"),
    [
        (pa.array([DAY, None], pa.date64()), DATES),
        (pa.array([np.float16(0.5), None], pa.float16()), "c(0.5, NA)"),
        (pa.array(["a", None], pa.string_view()), "c('a', NA)"),
        (pa.array([b"\x01"], pa.binary(1)), "list(as.raw(1))"),
        (pa.array([0], pa.timestamp("s", "+05:30")), ".POSIXct(0, '<+0530>-05:30')"),
        (pl.Series([dt.datetime(1970, 1, 1)]), ".POSIXct(0)"),
        (pl.Series(["b", "a"], dtype=pl.Categorical), "factor(c('b', 'a'))"),
        (pl.Series(["a"], dtype=pl.Enum(["b", "a"])), "ordered('a', c('b', 'a'))"),
        (pl.DataFrame({"n": [1, None], "s": "a"}), "data.frame(n = c(1L, NA), s = 'a')"),
        (pl.DataFrame(), "data.frame()"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_types_that_only_one_library_has(r, value, in_r):
    assert r(f"identical(x, {in_r})")(x=value) is True
    assert_survives_storing(value)


def test_polars_comes_back_from_storage_as_it_was():
    frame = pl.DataFrame(
        {"n": [1, None], "x": [nan, None], "day": [DAY, None], "g": ["b", "a"], "e": ["a", None]},
        schema_overrides={"n": pl.Int16, "g": pl.Categorical, "e": pl.Enum(["b", "a"])},
    )
    polars.testing.assert_frame_equal(stored(frame), frame)
    polars.testing.assert_series_equal(stored(frame["e"]), frame["e"])


def test_stored_polars_without_polars(monkeypatch):
    kept = encode(pl.Series([1]))
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(ConversionError, match="polars is not installed"):
        decode(kept)


def test_as_pandas():
    frame = as_pandas(pl.DataFrame({"n": [2**53 + 1, None], "x": [0.5, None], "day": [DAY, DAY]}))
    assert frame["n"].tolist() == [2**53 + 1, pd.NA]
    assert [dtype.kind for dtype in frame.dtypes] == ["i", "f", "M"]
    assert as_pandas(pa.array([1, 2])).equals(pd.Series([1, 2]))
    for value in (frame, frame["n"], np.zeros(2), {"a": [1]}, None):
        assert as_pandas(value) is value


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([EVENING, EVENING.replace(tzinfo=dt.UTC)], "mixes times with a zone and without"),
        ([EVENING.replace(tzinfo=zone) for zone in (ZONES[0], dt.UTC)], "no one zone"),
        (pd.Timestamp("2021-03-01 00:00:00.000000001"), "finer than a microsecond"),
        (pd.Series([pd.Timedelta(1, "ns")]), "finer than a microsecond"),
        (pa.array([1], pa.timestamp("ns", "UTC")), "finer than a microsecond"),
        (dt.timedelta.max, "beyond 290,000 years"),
        (np.timedelta64(1, "M"), "no number of seconds"),
        (Decimal("0.1234567890123456789"), "would round"),
        (Decimal("1e400"), "would round"),
        (pa.array([Decimal(2**53 + 1)]), "would round"),
        (Fraction(1, 3), "of type fractions.Fraction"),
        (dt.time(12), "of type datetime.time"),
        (pd.Period("2021-03"), "of type pandas.Period"),
        (pd.Series(pd.PeriodIndex([None], freq="M")), r"dtype period\[M\]"),
        (pd.MultiIndex.from_tuples([(1, 2)]), "of type pandas.MultiIndex"),
        (pd.interval_range(0, 2), "dtype interval"),
        (pd.Categorical([1, "1"]), "the same as text"),
        (pl.DataFrame({"t": [dt.time(12)]}), r"\['t'\] has the Arrow type time64"),
        (pl.DataFrame({"o": [object()]}), r"\['o'\] has dtype Object"),
        (pl.Series([1], dtype=pl.Int128), "dtype Int128"),
        (pl.Series([[1]], dtype=pl.List(pl.Int128)), r"dtype List\(Int128\)"),
        (nw.from_native(pl.DataFrame()), "of type narwhals.DataFrame"),
        (pl.Series([2**53 + 1, None]), "too large"),
        (pa.array([[("a", 1)]], pa.map_(pa.string(), pa.int8())), "Arrow type map"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_would_change_is_refused_by_name(value, message):
    with pytest.raises(ConversionError, match=f"argument x.*{message}"):
        identity(x=value)


@pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="a longdouble is a double here")
def test_a_longdouble_is_not_rounded():
    third = np.longdouble(1) / 3
    for attempt in (identity, encode):
        for value in (third, [third], np.array([third])):
            with pytest.raises(ConversionError, match="longdouble"):
                attempt(value)


def test_a_time_from_r_beyond_numpys_range_is_refused(r):
    with pytest.raises(ConversionError, match="result holds a time beyond"):
        r(".POSIXct(1e15)")()
