"""What was stored with one generation of pandas, NumPy or pyarrow opens with another."""

import datetime as dt
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import pytz

from rparity import Check, RFunction
from rparity._r.serialization import serialize
from rparity._r.to_r import to_r
from rparity._stored.fingerprints import fingerprint, has_fingerprint
from rparity._stored.notation import decode, encode

SAO_PAULO = "America/Sao_Paulo"
EVENING = pd.DatetimeIndex(["2021-03-01 22:30", None])


def as_pandas_2(text="a", rows=(0, 1), times=EVENING, zone=SAO_PAULO):
    return built(lambda x: np.array(x, object), text, list(rows), times, "ns", pytz.timezone(zone))


def as_pandas_3():
    def texts(values):
        return decode({"$pandas": "str", "values": values})

    return built(texts, "a", range(2), EVENING, "us", ZoneInfo(SAO_PAULO))


def built(texts, text, rows, times, unit, zone):
    """The same table, in the dtypes that are given."""
    times, labels = times.as_unit(unit), texts([text, "b"])
    columns = {
        "text": pd.Series(texts([text, None]), dtype=labels.dtype),
        "factor": pd.Categorical.from_codes([1, 0], pd.Index(labels, labels.dtype)),
        "time": times,
        "zoned": times.tz_localize(zone),
        "duration": times - times[0],
    }
    frame = pd.DataFrame(columns).set_axis(pd.Index(rows))
    return {
        "frame": frame.set_axis(pd.Index(texts(list(columns)), labels.dtype), axis=1),
        "series": pd.Series([1.0, 2.0], pd.Index(labels, labels.dtype)),
        "instant": times.tz_localize(zone)[0],
        "duration": pd.Timedelta(days=1).as_unit(unit),
    }


@pytest.mark.parametrize("step", [1, -1], ids=["from 2 to 3", "from 3 to 2"])
def test_a_recording_stays_fresh_under_the_other_pandas(record, tmp_path, step):
    def check(value):
        options = {"examples": [{"x": value}], "to_reference": lambda _: {"x": value}}
        return Check("length", RFunction("length"), lambda x: len(x), **options)

    recorded, replayed = [as_pandas_2(), as_pandas_3()][::step]
    assert encode(recorded) != encode(replayed)
    assert serialize(to_r(recorded, "x")) == serialize(to_r(replayed, "x"))
    record(check(recorded), tmp_path)
    assert check(replayed).run(replay=tmp_path).passed


@pytest.mark.parametrize(
    "change",
    [
        {"text": "c"},
        {"rows": (1, 0)},
        {"zone": "America/Bahia"},
        {"times": EVENING + dt.timedelta(microseconds=1)},
        {"times": EVENING.as_unit("ns") + pd.Timedelta(1, "ns")},
    ],
    ids=["text", "rows", "zone", "microsecond", "nanosecond"],
)
def test_other_values_have_another_fingerprint(change):
    assert not has_fingerprint(as_pandas_2(**change), fingerprint(as_pandas_2()))


def test_the_digest_of_an_earlier_recording_still_counts():
    inputs = {"x": pd.Series(["a"], dtype=object)}
    assert fingerprint(inputs) != "034c26d1d157"
    assert has_fingerprint(inputs, "034c26d1d157")


def test_text_of_numpy_2_opens_with_numpy_1(monkeypatch):
    stored = {"$strings": {"$array": "object", "shape": [2], "values": ["a", None]}}
    stored["na_object"] = None
    before = fingerprint({"x": decode(stored)})
    monkeypatch.delattr(np.dtypes, "StringDType", raising=False)
    assert (decode(stored).tolist(), decode(stored).dtype) == (["a", None], object)
    assert has_fingerprint({"x": decode(stored)}, before)


def test_a_narrow_decimal_opens_with_a_pyarrow_that_lacks_it(monkeypatch):
    parts = {"type": "decimal", "digits": [32, 2, 1], "values": [{"$decimal": "1.5"}]}
    stored = {"$arrow": parts, "chunked": False}
    before = fingerprint({"x": decode(stored)})
    monkeypatch.delattr(pa, "decimal32", raising=False)
    assert decode(stored).equals(pa.array([Decimal("1.5")], pa.decimal128(2, 1)))
    assert has_fingerprint({"x": decode(stored)}, before)
