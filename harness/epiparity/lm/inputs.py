"""Generated formulas, synthetic tables with every kind of column, and NIST's data sets."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.locations import data_file
from epiparity._kit.sides import Call

# No two spellings in a group are drawn together: x, log(x) and sqrt(x) are all but collinear.
_NUMERIC = (
    (
        *("x", "log(x)", "sqrt(x)", "I(x^2)", "I(1/x)", "log(x, base=2)"),
        *("poly(x, 2)", "scale(x)", "I(scale(x))", "stats::poly(x, 2)"),
    ),
    ("z.1", "exp(z.1)", "I(z.1**3-2*z.1)", "abs(z.1)", "poly(z.1,3,raw=TRUE)", "pmax(z.1, -.5)"),
    ("`dia útil`", "I(`dia útil`%%7)", "log1p(`dia útil`)", "I((`dia útil` - mean(x))/1e5)"),
    ("população", "log10(população)", "ifelse(urban, população, 0)"),
)
_CATEGORICAL = (
    ("city", "relevel(factor(city), ref='Recife')", "I(city != 'Recife')"),
    ("dose", "factor(k)", "ordered(k)", "factor(k/2)"),
    ("urban", "I(!urban | z.1 > 1)", "I(x<=2 & urban)"),
    ("sex",),
)
_RESPONSES = ("y", "log(abs(y))", "I(y/100)", "I(y*1e6)")
_CITIES = ["Recife", "aracaju", "Água Preta"]


def _table(rng: np.random.Generator, rows: int, gaps: float) -> pd.DataFrame:
    def each_of(levels: list[Any]) -> Any:
        return rng.permutation(np.resize(levels, rows))

    table: dict[str, Any] = {
        "x": rng.uniform(0.2, 4, rows),
        "z.1": rng.normal(size=rows),
        "dia útil": rng.uniform(0, 60, rows),
        "população": 10 ** rng.uniform(3, 6, rows),
        "city": pd.Series(each_of(_CITIES)),
        "dose": pd.Categorical(each_of(["low", "mid", "top"]), ["low", "mid", "top"], True),
        "k": each_of([1, 5, 20, 200_000]),
        "urban": each_of([True, False]),
        "sex": pd.Categorical(each_of(["m", "f"]), ["unused", "m", "f"]),
    }
    noise = rng.normal(size=rows) * 10 ** rng.uniform(-2, 1)
    table["y"] = 1 + 2 * table["x"] - table["z.1"] * table["urban"] + noise
    table["w"] = rng.uniform(0.1, 5, rows) * (rng.random(rows) >= gaps)
    for name in ("y", "city", "população", "w"):
        table[name][rng.random(rows) < gaps / 2] = np.nan
    return pd.DataFrame(table)


def tables(
    fewest: int, most: int, gaps: Sequence[float] = (0, 0.08)
) -> st.SearchStrategy[pd.DataFrame]:
    """With or without missing values and zero weights."""
    generators = st.integers(0, 2**32).map(np.random.default_rng)
    return st.builds(_table, generators, st.integers(fewest, most), st.sampled_from(gaps))


@cache  # building a recursive strategy costs more than drawing from it
def _sums(most: int) -> st.SearchStrategy[str]:
    """Right sides in which {0}, {1}… stand for up to `most` variables."""

    def combine(parts: st.SearchStrategy[str]) -> st.SearchStrategy[str]:
        symbols = st.sampled_from([" + ", "*", ":", "+", " / ", " %in% "])
        joined = st.tuples(parts, symbols, parts).map("".join)
        return joined | joined.map("({})".format) | joined.map("({})^2".format)

    variables = st.sampled_from([f"{{{i}}}" for i in range(most)])
    terms = st.recursive(variables, combine, max_leaves=most)
    return st.lists(terms, min_size=1, max_size=3).map(" + ".join)


@st.composite
def formulas(draw: st.DrawFn, *, factors: bool = True, most: int = 3) -> str:
    """Sums, products and nestings of up to `most` variables, less a term or the intercept."""
    groups = draw(st.permutations(_NUMERIC + _CATEGORICAL * factors))[:most]
    variables = [draw(st.sampled_from(group)) for group in groups]
    terms = draw(_sums(most)).format(*variables)
    forms = ("{}", "{} - 1", "0 + {}", "{} + 1", f"{{}} + x - {':'.join(variables[:2])}")
    return f"{draw(st.sampled_from(_RESPONSES))} ~ {draw(st.sampled_from(forms)).format(terms)}"


def fits(formulas: st.SearchStrategy[str], tables: st.SearchStrategy[pd.DataFrame]) -> Any:
    weights = st.sampled_from([None, "w"])
    return st.fixed_dictionaries({"formula": formulas, "data": tables, "weights": weights})


def predictions() -> st.SearchStrategy[Call]:
    # A variable that is removed may be missing from a new row, which is then still predicted.
    less = st.builds(str.__add__, formulas(most=2), st.sampled_from([" - w", ""]))
    return st.builds(
        lambda fit, **options: fit | options,
        fits(less, tables(40, 50)),
        newdata=tables(2, 6, gaps=(0.6, 0)),
        interval=st.sampled_from(["confidence", "prediction"]),
        level=st.floats(0.5, 0.999),
    ).filter(_can_relevel)


def _can_relevel(call: Call) -> bool:
    """Leaves out the case of lm/fault/removed-variable."""
    removed = call["formula"].partition(" + x - ")[2]
    return "relevel" not in removed or "Recife" in set(call["newdata"]["city"])


FITS = fits(formulas(), tables(45, 60))
SMALL_FITS = fits(formulas(factors=False, most=1), tables(6, 12))
LEVELS = st.sampled_from([0.95, 0.5, 0.9, 0.99, 0.999, 0.6827])
TABLE = _table(np.random.default_rng(0), 24, gaps=0)
_FEW = TABLE[["y", "x", "dia útil", "sex"]]
EDGES = [
    {"formula": "y ~ 1", "data": _FEW[:4]},
    {"formula": "y ~ 0", "data": _FEW[:4].assign(w=[1, np.nan, 0, 2]), "weights": "w"},
    {"formula": "y ~ x", "data": _FEW[:2]},
    {"formula": "y ~ x + I(2*x) + sex", "data": _FEW},
    {"formula": "y ~ `dia útil` + `dia útil` + x - `dia útil`", "data": TABLE, "weights": "w"},
    {"formula": "y ~ 0 + I(0*x)", "data": _FEW},
    {"formula": "log(x) ~ .^2", "data": _FEW},
    {"formula": "I(x > 2) ~ . - sex", "data": _FEW},
]
_NUMBERS = TABLE[["y", "x", "z.1", "w"]]
EIGHT, NEW = _NUMBERS[:8], _NUMBERS[8:11]
_GAPS = EIGHT.assign(w=[1, 0, 2, np.nan, 1, 3, 0.5, 2])


def weighted_and_not(*formulas: str) -> list[Call]:
    """The weights include a 0 and an NA."""
    return [{"formula": x, "data": _GAPS, "weights": w} for x in formulas for w in (None, "w")]


# A column that is aliased and not the last has to be moved.
DEGENERATE = weighted_and_not("y ~ 0", "y ~ 1", "y ~ x + I(2*x) + z.1", "scale(y) ~ 0 + x")
OFFSETS = weighted_and_not("y ~ x + offset(z.1)", "y ~ 0 + offset(z.1)")
EXACT = [
    {"formula": "y ~ 0 + x", "data": pd.DataFrame({"x": [1.0] * 4, "y": [3.0] * 4})},
    {"formula": "I(1 + 2*x) ~ x", "data": EIGHT},
]


def at_new_rows(formula: str, data: pd.DataFrame, newdata: pd.DataFrame = NEW) -> Call:
    options = {"weights": None, "interval": "confidence", "level": 0.95}
    return {"formula": formula, "data": data, "newdata": newdata, **options}


# New rows that the fit determines and that it does not; more terms than rows; a rank of 0.
ALIASED = [
    at_new_rows("y ~ x + I(2*x)", EIGHT),
    at_new_rows("y ~ x + z.1", EIGHT.assign(**{"z.1": 2 * EIGHT["x"]})),
    at_new_rows("y ~ x + z.1", EIGHT[:2]),
    at_new_rows("y ~ 0 + I(0*x)", EIGHT[:3]),
    # A value is missing that only an aliased column needs.
    at_new_rows("y ~ x + w", EIGHT.assign(w=2 * EIGHT["x"]), NEW.assign(w=[1, np.nan, 2])),
]
_REFUSED = ["y ~ absent", "y ~ 2 + x", "y ~ log(0*x)", "y ~ factor(x > 0)", "y ~ poly(x, 24)"]
REFUSED = [{"formula": formula, "data": _FEW} for formula in _REFUSED]
TERMS = st.fixed_dictionaries({"formula": formulas(most=4), "data": st.just(TABLE)})

_SUBSETS = (
    "x > 0.6",
    "city != 'Recife' | urban",
    "k %in% c(1, 5, 20)",
    "!is.na(y) & sex == 'm' | urban",
)
_CONTRASTS = ("contr.sum", "contr.helmert", "contr.poly", "contr.SAS", "contr.treatment")


@st.composite
def with_arguments(draw: st.DrawFn, fits: st.SearchStrategy[Call]) -> Call:
    """With or without each of a subset, an offset and contrasts, as text or as a vector."""
    fit = draw(fits)
    data, formula = fit["data"], fit["formula"]
    optional: dict[str, st.SearchStrategy[Any]] = {
        "offset": st.sampled_from(["z.1", "log(x)/2", np.sin(data["x"].to_numpy())]),
        "weights": st.sampled_from(["1/x", data["w"].to_numpy()]),
    }
    if len(data) > 20:
        optional["subset"] = st.sampled_from([*_SUBSETS, data["z.1"].to_numpy() < 1])
    # A factor that is a variable by itself, and not only part of one.
    plain = r"(?<![\w!])(?:factor\(k\)|ordered\(k\)|dose|sex)|(?<!r\()city(?! !)"
    if factors := sorted(set(re.findall(plain, formula))):
        choices = st.sampled_from(_CONTRASTS)
        optional["contrasts"] = st.dictionaries(st.sampled_from(factors), choices, min_size=1)
    return fit | draw(st.fixed_dictionaries({}, optional=optional))


FULL_FITS = with_arguments(FITS | SMALL_FITS)
# Models are compared on the same rows, so no variable that an update adds may have gaps.
COMPLETE_FITS = with_arguments(fits(formulas(most=2), tables(45, 60, gaps=[0])))
CHANGES = (
    *(". ~ . + sex", "~ . - x", ". ~ . - 1", ". ~ 1 + .", ". ~ . + 1", ". ~ z.1 + k", ". ~ ."),
    *(". ~ (. + x)*urban", "~ sex:(. + x)", ". ~ . + offset(x)", ". ~ . + sex:x - sex"),
)
_OWN_CONTRASTS = (
    np.array([[1.0, 0], [0, 2], [-1, -3]]),
    np.array([[1.0], [0], [-1]]),
    np.array([2.0, 0, -1]),  # R completes a vector, but not a matrix of one column
    pd.DataFrame({"rise": [-1.0, 0, 1], "bend": [1.0, -2, 1]}),
)
_TOWNS = ["Opole", "Łódź", "Mielec", "Ørsta", "Ærø", "Oslo", "Lund", "Aalborg"]
CODED: list[Call] = [
    *(
        {"formula": "y ~ x*dose", "data": TABLE, "contrasts": {"dose": x}}
        for x in (*_CONTRASTS, *_OWN_CONTRASTS)
    ),
    {"formula": "y ~ urban*sex", "data": TABLE, "contrasts": {"urban": "contr.sum"}},
    {"formula": "y ~ 0 + sex + dose", "data": TABLE, "contrasts": {"sex": "contr.sum"}},
    {"formula": "y ~ poly(x, 2) + dose", "data": TABLE, "subset": "dose != 'low'"},
    {"formula": "y ~ x", "data": _GAPS, "subset": "w < 3"},
    {"formula": "y ~ factor(k)", "data": TABLE, "contrasts": {"factor(k)": np.r_[0.0, 0, 1, -1]}},
    *(
        {"formula": "y ~ x", "data": TABLE, "subset": subset}
        for subset in (
            *("dose > 'low'", "'mid' >= dose", "'m' == sex", "factor(k) != 5", "ordered(k) < 20"),
            *("factor(k) %in% c(1, 20)", "factor(urban) == TRUE", "factor(urban) == (x > 2)"),
        )
    ),
    *(
        {"formula": f"y ~ scale(x, {options})", "data": TABLE}
        for options in ("scale = FALSE", "center = FALSE", "center = 1", "center = 2, scale = 3")
    ),
    *(
        {"formula": f"y ~ {term}", "data": TABLE[["y", "x", "z.1", "k", "dose"]]}
        for term in (
            *("factor(dose, levels = c('top', 'low'))", "ordered(k, levels = c(20, 1, 5))"),
            *("relevel(factor(k), ref = 2)", "as.integer(3*z.1)", "ifelse(x > 1, x, NA)"),
            *("as.numeric(dose)", "as.integer(factor(k))", "ifelse(x > 1, 'low', 'High')"),
            *("factor(x > 1, labels = c('no', 'yes'))", "factor(k, ordered = TRUE)"),
            "factor(dose, c('top', 'mid', 'low'), c('b', 'a', 'b'), ordered = FALSE)",
        )
    ),
    {"formula": "y ~ town", "data": TABLE[["y"]].assign(town=_TOWNS * 3)},
    {
        "formula": "y ~ x",
        "data": EIGHT,
        "subset": "z.1 > min(z.1)",
        "weights": "z.1 - min(z.1) - 1e-9",
    },
]
PLOTTED = [
    *weighted_and_not("y ~ x + offset(z.1)"),
    {"formula": "y ~ .", "data": _table(np.random.default_rng(1), 120, 0.08)[["y", "x", "dose"]]},
]

# NIST's Statistical Reference Datasets for linear least squares, certified to 15 digits.
NIST_FORMULAS = {
    "Norris": "y ~ x",
    "Pontius": "y ~ x + I(x^2)",
    "NoInt1": "y ~ 0 + x",
    "NoInt2": "y ~ 0 + x",
    "Longley": "y ~ .",
    **{f"Wampler{i}": "y ~ poly(x, 5, raw = TRUE)" for i in range(1, 6)},
    "Filip": "y ~ poly(x, 10, raw = TRUE)",
}
_FIRST_DATA_LINE = 60


def read_dataset(name: str) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The observations of a NIST file, linear or not, and its certified values."""
    lines = data_file(f"nist/{name}.dat").read_text().splitlines()
    header = "\n".join(lines[:_FIRST_DATA_LINE])
    rows = [list(map(float, line.split())) for line in lines[_FIRST_DATA_LINE:] if line.strip()]
    pairs = re.findall(r"^ *[Bb]\d+ .*?(\S+) +(\S+) *$", header, re.MULTILINE)
    (sigma,) = re.findall(r"Standard Deviation:? +(\d\S*)", header)
    coefficients, std_errors = np.array(pairs, dtype=float).T
    certified = {"coefficients": coefficients, "std_errors": std_errors, "sigma": float(sigma)}
    for r_squared in re.findall(r"R-Squared +(\S+)", header):
        certified["r_squared"] = float(r_squared)
    return pd.DataFrame(rows, columns=lines[_FIRST_DATA_LINE - 1].split()[1:]), certified
