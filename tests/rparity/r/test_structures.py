"""Time series, sparse matrices, and the parts of a result that `select` reaches."""

import copy
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from rparity import Check, ConversionError, RFunction, RTimeSeries, Tolerance
from rparity._compare.elementwise import compare
from rparity._inputs.leaves import fingerprint
from rparity._stored.notation import decode, encode
from rparity._stored.python_code import as_code

same = RFunction("base::identical")
DENSE = np.array([[0, 2.5, 0], [np.nan, 0, -1]])


def dated(index):
    return pd.Series(np.arange(len(index), dtype=float), index)


@pytest.mark.parametrize(
    ("series", "code"),
    [
        (RTimeSeries([1.0, 2]), "ts(c(1, 2))"),
        (RTimeSeries([1, 2], 12, (2020, 3)), "ts(1:2, frequency = 12, start = c(2020, 3))"),
        (RTimeSeries([1, None], 365.25, 2020.5), "ts(c(1, NA), 2020.5, frequency = 365.25)"),
        (
            RTimeSeries(dated(pd.period_range("2020-11", periods=3, freq="M"))),
            "ts(c(0, 1, 2), c(2020, 11), frequency = 12)",
        ),
        (
            RTimeSeries(dated(pd.period_range("2020Q2", periods=1, freq="Q"))),
            "ts(0, c(2020, 2), frequency = 4)",
        ),
        (
            RTimeSeries(dated(pd.date_range("2020-06-30", periods=3, freq="QE"))),
            "ts(c(0, 1, 2), c(2020, 2), frequency = 4)",
        ),
        (RTimeSeries(dated(pd.date_range("1990", periods=2, freq="YS"))), "ts(c(0, 1), 1990)"),
        (
            RTimeSeries(dated(pd.date_range("2021-03-27", periods=3, tz="Europe/Paris")), 7),
            "ts(c(0, 1, 2), frequency = 7)",
        ),
        (
            RTimeSeries(pd.DataFrame({"a": [1.0, 2], "b": [3, 4]}), 4),
            "ts(cbind(a = c(1, 2), b = 3:4), frequency = 4)",
        ),
    ],
)
def test_a_time_series_is_what_r_would_make(series, code):
    equal = f"function(x) is.ts(x) && isTRUE(all.equal(unclass(x), unclass({code}), tolerance = 0))"
    assert RFunction.inline(equal)(series) is True


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[]], "non-empty"),
        ([["a"]], "real numbers"),
        ([[1], 0], "frequency must be a positive"),
        ([[1], 12, "2020-01"], "start must be"),
        ([dated(pd.date_range("2020-01-31", periods=2))], "need a frequency"),
        ([dated(pd.PeriodIndex(["2020-01", "2020-02", "2020-04"], freq="M"))], "evenly"),
        ([dated(pd.to_datetime(["2020-01-02", "2020-01-01"])), 7], "evenly"),
    ],
)
def test_what_is_no_time_series(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        RTimeSeries(*arguments)


def test_a_series_with_dates_stays_a_named_vector():
    monthly = dated(pd.period_range("2020-01", periods=2, freq="M"))
    assert RFunction("base::attributes")(monthly).keys() == {"names"}


def test_to_a_port_a_time_series_is_an_array():
    x = RTimeSeries([1.0, 2, 6], 4, 2000)
    assert (type(x.mean()), type(x[1:]), type(np.diff(x))) == (np.float64, np.ndarray, np.ndarray)
    frequency = RFunction("stats::frequency")
    assert [frequency(y) for y in (np.log(x), x.copy(), x[1:], np.repeat(x, 2))] == [4, 4, 1, 1]


def test_start_and_frequency_come_back_when_asked():
    x = RTimeSeries(np.arange(30.0), 12, (2020, 3))
    back = RFunction("base::diff", attributes=["start", "frequency"])(x)
    assert (list(back["start"]), back["frequency"], len(back["value"])) == ([2020, 4], 12, 29)
    parts = RFunction("stats::decompose", select=["trend", "figure"], attributes="end")(x)
    assert list(parts["value"]["trend"]["end"]) == [2022, 8]


def test_exploring_varies_a_series_and_keeps_its_frequency():
    seen = []

    def port(x):
        seen.append((len(x), getattr(x, "frequency", None)))
        return np.sum(x) * x.frequency

    function = RFunction.inline("function(x) sum(x) * frequency(x)")
    examples, close = [{"x": RTimeSeries([1.5, 2.5, 4.0], 7)}], Tolerance(rtol=1e-6, atol=1e-6)
    assert Check("c", function, port, None, close, examples=examples, explore=True).run(examples=4)
    assert {frequency for n, frequency in seen if n} == {7}
    assert len({n for n, _ in seen}) > 3


needs_matrix = pytest.mark.r_package("Matrix")
FORMATS = ["csr_array", "csc_matrix", "coo_array", "lil_matrix", "dok_array", "dia_array"]


@needs_matrix
@pytest.mark.parametrize("kind", FORMATS)
def test_a_sparse_matrix_goes_and_comes(kind):
    matrix = getattr(sparse, kind)(DENSE)
    assert RFunction.inline("function(x) is(x[[1]], 'dgCMatrix')")([matrix]) is True
    np.testing.assert_array_equal(RFunction("base::as.matrix")(matrix), DENSE)
    back = RFunction("Matrix::t")(matrix)
    assert isinstance(back, sparse.csc_array)
    np.testing.assert_array_equal(back.toarray(), DENSE.T)


@needs_matrix
def test_sparse_matrices_of_other_types_and_with_repeats():
    repeats = sparse.coo_array(([1, 2, 4], ([1, 0, 1], [0, 0, 0])), shape=(2, 1))
    identity = RFunction("base::identity")
    assert identity(repeats).toarray().tolist() == [[2], [5]]
    assert repeats.nnz == 3
    assert identity(sparse.eye_array(2, dtype=bool)).dtype == bool
    assert identity(sparse.csr_array((0, 3))).shape == (0, 3)
    with pytest.raises(ConversionError, match=r"argument x is sparse.*complex"):
        identity(x=sparse.eye_array(2, dtype=complex))


@needs_matrix
@pytest.mark.parametrize(
    "code",
    [
        "Diagonal(2)",
        "Matrix(c(1, 2, 2, 0), 2, sparse = TRUE)",
        "Matrix(c(1, 2, 0, 1), 2, sparse = TRUE)",
        "sparseMatrix(1:2, 2:1)",
        "as(c(2L, 1L), 'pMatrix')",
        "Matrix(c(TRUE, NA, FALSE, FALSE), 2, sparse = TRUE)",
        "Matrix(c(1, 2, 2, 5), 2)",
        "sparseVector(3, 2, 4)",
    ],
)
def test_each_class_of_matrix_comes_with_its_values(code):
    function = f"function() {{ x <- {code}; list(x, drop(as.matrix(x)) + 0) }}"
    matrix, dense = RFunction.inline(function, requires="Matrix")()
    assert not compare(dense, matrix, Tolerance()).beyond


@needs_matrix
def test_a_verdict_names_the_labels_that_a_sparse_matrix_lost():
    code = "function(x) Matrix::sparseMatrix(1, 2, x = x, dimnames = list('a', c('b', 'c')))"
    result = Check("c", RFunction.inline(code), lambda x: [[0, x]], examples=[{"x": 2.0}]).run()
    assert result
    assert "Dimnames of result" in str(result)


@pytest.mark.parametrize(
    "value",
    [
        RTimeSeries([1, 2], 12, (2020, 3)),
        RTimeSeries(pd.DataFrame({"a": [0.1, np.nan], "b": [3, 4]}), 365.25),
        pytest.param(sparse.csr_array((2, 2)), marks=needs_matrix),
        *(pytest.param(getattr(sparse, kind)(DENSE), marks=needs_matrix) for kind in FORMATS),
    ],
)
def test_they_are_the_same_wherever_they_are_kept(value):
    for back in (
        decode(json.loads(json.dumps(encode(value), allow_nan=False))),
        pickle.loads(pickle.dumps(value)),
        copy.deepcopy(value),
        eval(as_code(value)),
    ):
        assert type(back) is type(value)
        assert same(back, value) is True
        assert fingerprint({"x": back}) == fingerprint({"x": value})


def test_inputs_that_differ_have_other_fingerprints():
    values = [sparse.eye_array(2), 2 * sparse.eye_array(2), RTimeSeries([1], 4), RTimeSeries([1])]
    assert len({fingerprint({"x": x}) for x in values}) == 4


NESTED = """function() {
  Fit <- setClass("Fit", representation(coef = "numeric", more = "list"), where = environment())
  list(
    a = list(b = 1, p.value = 2, c = list(10, list(d = 20))), `a$b` = 3, `x$y` = list(z = 4),
    fit = Fit(coef = c(k = 5), more = list(n = 6, f = sd)), table = cbind(low = 7:8, high = 9:10)
  )
}"""


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("a$b", 3),
        ("a[[1]]", 1),
        ("a$p.value", 2),
        ("a$c[[2]]$d", 20),
        ("x$y$z", 4),
        ("fit@coef$k", 5),
        ("fit@more$n", 6),
        ("table$high[[2]]", 10),
        (["a$p.value", "a$b"], {"a$p.value": 2, "a$b": 3}),
    ],
)
def test_select_follows_a_path(path, expected):
    assert RFunction.inline(NESTED, select=path)() == expected


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("a$p", r"result\$a has no element 'p', only: b, p.value, c"),
        ("fit@n", r"result\$fit has no slot 'n', only: coef, more"),
        ("a$c$d", r"result\$a\$c has no element 'd'.*\[\[1\]\]"),
        ("a$c[[3]]", "it has 2, counted from 1"),
        ("a[[stop('evaluated')]]", "has no element"),
        ("", "the result has no element ''"),
        ("fit", r"its slots \(coef, more\) with RFunction\(..., select=\)"),
    ],
)
def test_select_says_what_is_there(path, message):
    with pytest.raises(ConversionError, match=message):
        RFunction.inline(NESTED, select=path)()


def test_slots_of_the_result_itself():
    code = "function(x) stats4::mle(function(m = 0) sum((x - m)^2) / 2, method = 'BFGS')"
    found = RFunction.inline(code, select=["coef", "@vcov", "details$convergence"])([1.0, 3.0])
    assert found["coef"]["m"] == pytest.approx(2)
    assert found["@vcov"].iloc[0, 0] == pytest.approx(0.5)
    assert found["details$convergence"] == 0


SUITE = """
from scipy import sparse
series = st.floats(1, 9).map(lambda a: dict(x=RTimeSeries([a, 2.0, 3.0], 4, 2000)))
lag = RFunction("stats::lag", attributes=["start", "frequency"])
ts = Check("ts", lag, lambda x: dict(value=x, start=[1999, 4], frequency=x.frequency), series)
matrices = st.floats(1, 9).map(lambda a: dict(x=sparse.csr_array([[0, a], [1, 0]])))
nested = RFunction.inline("function(x) list(a = list(t = Matrix::t(x)))", select="a$t")
thin = Check("sparse", nested, lambda x: x{transposed}, matrices)
"""


@needs_matrix
def test_recorded_and_replayed_without_r(loaded, recorded):
    right, wrong = (loaded(SUITE.format(transposed=x)) for x in (".T", ""))
    recordings = recorded(right["ts"], right["thin"])
    checks = [right["ts"], right["thin"], wrong["thin"]]
    assert [x.run(replay=recordings).status for x in checks] == ["passed", "passed", "failed"]
