"""`lm`, and what can be done with the fit that it returns."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NoReturn, overload

import pandas as pd
from numpy.typing import ArrayLike

from epiport._errors import InputError
from epiport._lm import _anova
from epiport._lm._estimates import LEVEL, Estimates
from epiport._lm._formula import read_formula
from epiport._lm._influence import Influence, influence_of
from epiport._lm._prediction import predictions
from epiport._lm._regression import Regression, variable_names
from epiport._lm._syntax import deparse
from epiport._lm._table import as_table
from epiport._lm._update import updated
from epiport._parameters import Array, Parameter, Variant, check_choice, check_flag, check_variant

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Data = pd.DataFrame | Mapping[Any, Any]
ByRow = ArrayLike | str | None
Test = Literal["none", "F", "Chisq"]

_TESTS = ("none", "F", "Chisq")
_PENALTY = Parameter("k", "penalty for each coefficient")


def lm(
    formula: str,
    data: Data,
    weights: ByRow = None,
    *,
    subset: ByRow = None,
    offset: ByRow = None,
    contrasts: Mapping[str, Any] | None = None,
    variant: Variant = "corrected",
) -> "LinearModel":
    """Fit a linear model as R's `lm` does, with the same formulas, term names and results.

    Rows with a missing value in any variable, weight or offset are left out.

    Parameters
    ----------
    formula
        An R formula as text, such as ``"log(cases) ~ day + region"``. Its variables must be
        columns of `data`. The Notes list what it may contain.
    data
        A pandas DataFrame, or a dict of columns. Columns are paired by position, as in R, and
        never by their row labels.
    weights
        The weight of each row, at least 0: a column's name, an R expression such as ``"1/dose"``,
        or a value for each row in order. By default all are 1. A row of weight 0 gets a residual
        but adds no degree of freedom.
    subset
        True on the rows to use, given in any of the same three ways, such as ``"age >= 30"``. By
        default all are used. Row numbers are refused, as R counts them from 1 and Python from 0.
    offset
        A term whose coefficient is fixed at 1, given in any of the same three ways. To predict on
        new data, give it as a name or an expression. By default there is none.
    contrasts
        How factors are coded, such as ``{"g": "contr.sum"}``. The other choices are
        "contr.treatment", "contr.SAS", "contr.helmert", "contr.poly" (up to 20 levels), a matrix
        with a row for each level, or a vector, which is taken as the first contrast of a full set.
        The default is "contr.poly" for an ordered factor and "contr.treatment" for any other.
    variant
        This matters only with an offset. The default, "corrected", gives the R² and F of R 4.3
        and later. "original" gives those of R 4.2, which count the offset as explained, and warns.

    Returns
    -------
    LinearModel
        The fit, with its coefficients, summary, predictions, tables and diagnostics.

    Raises
    ------
    InputError
        If the formula or the data cannot be used. The message names the part at fault.

    Notes
    -----
    A formula may contain the following. It is read by an R parser and never run as Python code.

    Terms
        ``a + b``, ``a - b``, ``a:b``, ``a*b``, ``a/b``, ``a %in% b``, ``(a + b)^2``, and ``.`` for
        all other columns. Put a name that has spaces or symbols between backticks.
    Intercept and offset
        ``- 1``, ``0 +``, ``+ 1`` and ``+ offset(x)``, outside any parentheses or product.
    Operators, inside `I` or another function
        ``+ - * / ^ %% %/% %in% : & | !`` and comparisons, such as ``g == "level"`` or
        ``day > "2021-03-04"``. The constants are `pi`, `TRUE`, `FALSE` and `NA`.
    Functions
        `log` (with `base`), `log2`, `log10`, `log1p`, `exp`, `expm1`, `sqrt`, `abs`, `sin`, `cos`,
        `tan`, `floor`, `ceiling`, `pmin`, `pmax`, `ifelse`, `is.na`, `c`, `as.numeric`,
        `as.integer`, `as.Date`, and `mean`, `median`, `sd`, `min` and `max` (with `na.rm`).
    Polynomials and scaling
        ``poly(x, degree, raw=)`` and ``scale(x, center=, scale=)``. As in R, predictions reuse
        the fit's polynomials and scaling, unless these stand inside another function.
    Factors
        ``factor(x, levels=, labels=, ordered=)``, ``ordered(x, levels=, labels=)``,
        ``as.factor(x)``, ``ifelse(test, "a", "b")`` and ``relevel(x, ref=)``, where `ref` is a
        level in quotes or its position from 1. `as.numeric` gives the positions of the levels.

    Examples
    --------
    >>> import epiport
    >>> data = {"day": [1, 2, 3, 4, 5, 6], "cases": [7, 9, 13, 16, 17, 21]}
    >>> fit = epiport.lm("log(cases) ~ day", data)
    >>> fit.coefficients.round(3).to_dict()
    {'(Intercept)': 1.799, 'day': 0.217}
    >>> fit.predict({"day": [7, 8]}).round(2).tolist()
    [3.32, 3.54]
    >>> fit.anova()["Df"].to_dict()
    {'day': 1, 'Residuals': 4}
    """
    if not isinstance(formula, str):
        raise InputError(f"formula must be text like 'y ~ x', got {formula!r:.60}")
    check_variant(variant)
    table = as_table(data, "data")
    fit = Regression(formula, table, contrasts, subset=subset, weights=weights, offset=offset)
    return LinearModel(fit, variant)


class LinearModel(Estimates):
    """A linear model fitted by `epiport.lm`.

    Results for coefficients have R's names and order. A coefficient is aliased, and its results
    are NaN, if the columns before it leave less than 1e-7 of the length of its own column.

    Results for rows have the index of the data, without the rows that were left out. As in R,
    `hat_values`, `cooks_distance` and the standardised and studentised residuals also leave out
    the rows of weight 0.

    Attributes
    ----------
    sigma
        The residual standard error.
    df_residual
        The residual degrees of freedom.
    rank
        The number of coefficients that were estimated, which excludes the aliased ones.
    omitted
        The number of rows that were left out because of a missing value.
    """

    # A factor that one update removes and another brings back keeps its contrasts.
    _earlier_contrasts: Mapping[str, Any] = {}

    @property
    def formula(self) -> str:
        """The formula as R's `formula` prints it, with the columns in place of a dot."""
        return deparse(self._fit.formula.expanded)

    @property
    def hat_values(self) -> pd.Series:
        """The leverage of each row: the share that its response has in its own fitted value."""
        return self._by_row(self._influence.leverage)

    @property
    def standardised_residuals(self) -> pd.Series:
        """Each residual over its standard error (R's `rstandard`), or NaN where leverage is 1."""
        return self._by_row(self._influence.standardised)

    @property
    def studentised_residuals(self) -> pd.Series:
        """Standardised residuals with sigma estimated from the other rows (R's `rstudent`)."""
        return self._by_row(self._influence.studentised)

    @property
    def cooks_distance(self) -> pd.Series:
        """How far the coefficients would move without each row, on the scale of F."""
        return self._by_row(self._influence.cooks_distance)

    @overload
    def predict(self, newdata: Data | None = None, *, type: str = ...) -> pd.Series: ...
    @overload
    def predict(
        self,
        newdata: Data | None = None,
        *,
        interval: Literal["confidence", "prediction"] = ...,
        level: float = 0.95,
        weights: ByRow = None,
        se_fit: bool = False,
        type: str = ...,
    ) -> pd.DataFrame: ...
    def predict(
        self,
        newdata: Data | None = None,
        *,
        interval: str = "none",
        level: float = 0.95,
        weights: ByRow = None,
        se_fit: bool = False,
        type: str = "response",
    ) -> pd.Series | pd.DataFrame:
        """Predict the response, as R's `predict` does.

        Parameters
        ----------
        newdata
            A DataFrame or a dict of columns, with the variables that the terms use. Times are
            converted to the units of the fit. By default the rows of the fit are predicted.
        interval
            "confidence" for an interval around the mean, "prediction" for one around a new
            observation, or "none" (the default).
        level
            The level of the interval, between 0 and 1. The default is 0.95.
        weights
            The weights of the new observations, for a "prediction" interval: one number, or as
            for `lm`. By default they are 1 on `newdata`, and the fit's own weights without it.
        se_fit
            Whether to add the standard error of each predicted mean. The default is False.
        type
            Only "response", the default. R's "terms" is not supported.

        Returns
        -------
        pandas.Series or pandas.DataFrame
            The predictions, with NaN where a value that they need is missing. With an interval
            or `se_fit` it is a table: "fit", then "lwr" and "upr", then "se.fit".
        """
        check_choice(interval, ("none", "confidence", "prediction"), "interval")
        check_choice(type, ("response",), "type")
        level, se_fit = LEVEL.check(level), check_flag(se_fit, "se_fit")
        new = None if newdata is None else as_table(newdata, "newdata", self._fit.data)
        table = predictions(self._fit, new, interval, level, weights, se_fit)
        return table if table.shape[1] > 1 else table["fit"].rename(None)

    def anova(self, *others: "LinearModel", test: Test = "F") -> pd.DataFrame:
        """Make the analysis of variance of this model, or compare it with others.

        Parameters
        ----------
        *others
            Other fits of the same response to the same rows. Usually each adds terms to the last.
        test
            How models are compared: "F" (the default), "Chisq" or "none". One model has only "F".

        Returns
        -------
        pandas.DataFrame
            A table with R's labels. For one model it has a row for each term, added in order, and
            one for the residuals. For several it has a row for each model, numbered from 1, which
            is tested against the model before it.
        """
        check_choice(test, _TESTS if others else ("F",), "test")
        if not others:
            return _anova.sequential_table(self._fit)
        if wrong := [x for x in others if not isinstance(x, LinearModel)]:
            raise InputError(f"anova compares fits made by lm, got {wrong[0]!r:.60}")

        def regression(model: LinearModel) -> Regression:
            return model._fit

        return _anova.comparison_table([*map(regression, (self, *others))], test)

    def drop1(
        self, scope: Sequence[str] | str | None = None, *, test: Test = "none", k: float = 2
    ) -> pd.DataFrame:
        """Show the effect of dropping each term in turn, as R's `drop1` does.

        Parameters
        ----------
        scope
            The terms to drop, as a list of their labels or as a formula such as ``"~ ."``, which
            means all of them. The default is the terms that are not part of an interaction.
        test
            The test of each term: "F", "Chisq" or "none" (the default).
        k
            The penalty for each coefficient in the column "AIC". The default is 2.

        Returns
        -------
        pandas.DataFrame
            A table with R's labels: the row "<none>" for the whole model, then one for each term.
            As in R, its AIC differs from `aic` by a constant.
        """
        check_choice(test, _TESTS, "test")
        return _anova.deletion_table(self._fit, scope, test, _PENALTY.check(k))

    def update(self, formula: str | None = None, **changes: Any) -> "LinearModel":
        """Fit the model again with some changes, as R's `update` does.

        Parameters
        ----------
        formula
            The new formula, in which a dot stands for what was on that side before, as in
            ``". ~ . + z"``. By default the formula stays the same.
        **changes
            New values for other arguments of `lm`. None removes one, as in ``weights=None``.

        Returns
        -------
        LinearModel
            The new fit. This one does not change.
        """
        fit = self._fit
        text, contrasts = fit.text, fit.contrasts
        known = {**self._earlier_contrasts, **contrasts}
        if formula is not None:
            text = updated(fit.formula, formula)
            remaining = variable_names(read_formula(text, ()))
            contrasts = {name: x for name, x in known.items() if name in remaining}
        arguments: dict[str, Any] = {name: x.given for name, x in fit.given.items()}
        arguments |= {"data": fit.data, "contrasts": contrasts, "variant": self._variant}
        refit: LinearModel = lm(text, **arguments | changes)
        refit._earlier_contrasts = {} if "contrasts" in changes else known
        return refit

    def step(self, *_: Any, **__: Any) -> NoReturn:
        """Raise `InputError`, because R's stepwise selection is not supported.

        Use `drop1` to choose a term, and `update` to remove it.
        """
        raise InputError("step is not supported; choose terms with drop1(), and refit by update()")

    def plot(self, *, title: str | None = None) -> "Figure":
        """Draw the four diagnostic plots that R's `plot` draws.

        They show the residuals against the fitted values, a normal Q-Q plot, the size of the
        residuals against the fitted values, and the residuals against leverage. Each plot labels
        its three most extreme rows from the data's index.

        Parameters
        ----------
        title
            The title of the figure. The default is the formula.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which its `savefig` method writes to a file.
        """
        from epiport._lm._diagnostic_plots import diagnostic_plots

        title = deparse(self._fit.formula.tree) if title is None else title
        return diagnostic_plots(self._fit, self._influence, title)

    @cached_property
    def _influence(self) -> Influence:
        return influence_of(self._fit)

    def _by_row(self, values: Array) -> pd.Series:
        return pd.Series(values, self._fit.index[self._fit.counted], copy=True)
