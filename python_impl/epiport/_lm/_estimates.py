"""What a fit has estimated: the numbers of R's `summary`, and its text."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from epiport._errors import KnownFaultWarning, warn
from epiport._lm import _inference, _summary
from epiport._lm._regression import Regression
from epiport._parameters import Array, Parameter, Variant, check_choice

LEVEL = Parameter("level", "confidence level", high=1, above=True, below=True)


class Estimates:
    """The part of `LinearModel` that describes the fit itself."""

    def __init__(self, fit: Regression, variant: Variant) -> None:
        self._fit, self._variant = fit, variant
        self.rank, self.omitted = fit.rank, fit.omitted
        self.sigma, self.df_residual = fit.sigma, fit.df

    def __repr__(self) -> str:
        return f"<{_summary.call_text(self._fit.call)}>\n{self.coefficients.to_string()}"

    @property
    def coefficients(self) -> pd.Series:
        """The estimate of each coefficient, under R's name for it. An aliased one is NaN."""
        return self._by_term(self._fit.solution.coefficients)

    @property
    def std_errors(self) -> pd.Series:
        """The standard error of each coefficient."""
        return self._by_term(self._std_errors)

    @property
    def t_values(self) -> pd.Series:
        """Each coefficient divided by its standard error."""
        return self._by_term(self._t_test[0])

    @property
    def p_values(self) -> pd.Series:
        """The two-sided p-value of each coefficient's t test."""
        return self._by_term(self._t_test[1])

    @property
    def r_squared(self) -> float:
        """The share of the variation that is explained: about the mean, or 0 with no intercept."""
        return self._goodness[0]

    @property
    def adj_r_squared(self) -> float:
        """R² adjusted for the number of coefficients."""
        return self._goodness[1]

    @property
    def f_statistic(self) -> float:
        """The F statistic for all terms but the intercept, or NaN if there are none."""
        return self._goodness[2]

    @property
    def f_p_value(self) -> float:
        """The p-value of `f_statistic`."""
        return self._goodness[3]

    @property
    def fitted_values(self) -> pd.Series:
        """The fitted value of each row of the fit, including any offset."""
        return pd.Series(self._fit.fitted, self._fit.index, copy=True)

    @property
    def residuals(self) -> pd.Series:
        """The response minus the fitted value, for each row of the fit. They are not weighted."""
        return pd.Series(self._fit.residuals, self._fit.index)

    @property
    def deviance(self) -> float:
        """The sum of the squared residuals, each times its weight."""
        return self._fit.residual_sum

    @property
    def nobs(self) -> int:
        """The number of rows in the fit, not counting those of weight 0."""
        return self.df_residual + self.rank

    @property
    def log_likelihood(self) -> float:
        """The maximum of the normal log-likelihood, as R's `logLik` gives it."""
        with np.errstate(divide="ignore"):
            weights = self._fit.weights[self._fit.counted]
            return _inference.log_likelihood(self.deviance, weights)

    @property
    def aic(self) -> float:
        """Akaike's criterion, which counts sigma as a parameter, as R's `AIC` does."""
        return 2 * (self.rank + 1) - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """Schwarz's criterion, which counts sigma as a parameter, as R's `BIC` does."""
        return math.log(self.nobs) * (self.rank + 1) - 2 * self.log_likelihood

    def model_matrix(self) -> pd.DataFrame:
        """A table with the rows of the fit, unweighted, and a column for each coefficient."""
        return pd.DataFrame(self._fit.rows.matrix, self._fit.index, self._terms, copy=True)

    def vcov(self) -> pd.DataFrame:
        """The covariance matrix of the coefficients, as a table with NaN for aliased ones."""
        kept, root, names = self._fit.solution.kept, self._fit.solution.root, self._terms
        matrix = np.full((len(names), len(names)), np.nan)
        matrix[np.ix_(kept, kept)] = self.sigma**2 * root @ root.T
        return pd.DataFrame(matrix, names, names)

    def confint(
        self, parm: Sequence[str] | str | float | None = None, level: float | None = None
    ) -> pd.DataFrame:
        """Compute confidence intervals for the coefficients.

        Parameters
        ----------
        parm
            The name of a coefficient, or a list of names. The default is all of them. A lone
            number is the level, as in ``confint(0.9)``, and never a position.
        level
            The confidence level, between 0 and 1. The default is 0.95.

        Returns
        -------
        pandas.DataFrame
            A row for each coefficient, with its limits in columns such as "2.5 %" and "97.5 %".
        """
        if level is None and isinstance(parm, int | float | np.number):
            parm, level = None, parm
        level = LEVEL.check(0.95 if level is None else level)
        names = [] if parm is None else np.array(parm, dtype=object).ravel().tolist()
        for name in names:
            check_choice(name, self._terms, "parm")
        estimates, errors = self.coefficients.to_numpy(), self.std_errors.to_numpy()
        limits = _inference.t_interval(estimates, errors, self.df_residual, level)
        table = pd.DataFrame(np.column_stack(limits), self._terms, _summary.percent_labels(level))
        return table if parm is None else table.loc[names]

    def summary(self) -> str:
        """The text that R prints for `summary(lm(...))`."""
        if self._fit.is_exact:
            warn("the fit is exact, so its standard errors and tests are only rounding error")
        weights = self._fit.weights
        # With no coefficient, R's count includes rows of weight 0, and it prints no omitted rows.
        df, omitted = (self.df_residual, self.omitted) if self.rank else (len(weights), 0)
        by_term = self.coefficients, self.std_errors, self.t_values, self.p_values.tolist()
        return _summary.summary_text(
            self._fit.call,
            _summary.residual_lines(self.residuals, weights, df, self.rank),
            _summary.coefficient_lines(*by_term),
            [
                *_summary.error_lines(self.sigma, df, omitted),
                *_summary.goodness_lines(self._goodness, self._df_model, df),
            ],
        )

    def _by_term(self, values: Array) -> pd.Series:
        every = np.full(len(self._terms), np.nan)
        every[self._fit.solution.kept] = values
        return pd.Series(every, self._terms, copy=False)

    @cached_property
    def _terms(self) -> pd.Index:
        return pd.Index(self._fit.rows.names, dtype="str")

    @property
    def _df_model(self) -> int:
        return self.rank - self._fit.formula.intercept

    @cached_property
    def _std_errors(self) -> Array:
        return np.asarray(self.sigma * np.hypot.reduce(self._fit.solution.root, axis=1))

    @cached_property
    def _t_test(self) -> tuple[Array, Array]:
        with np.errstate(divide="ignore", invalid="ignore"):
            estimates = self._fit.solution.coefficients
            return _inference.t_test(estimates, self._std_errors, self.df_residual)

    @cached_property
    def _goodness(self) -> list[float]:
        if not self._df_model:
            return [0.0, 0.0, math.nan, math.nan]
        fit, rows = self._fit, self._fit.counted
        fitted = fit.fitted[rows]
        if self._variant == "corrected":
            fitted = fitted - fit.rows.offset[rows]
        elif fit.rows.offset.any():
            message = "R² and F count the offset as explained, as in R 4.2; see variant='corrected'"
            warn(message, KnownFaultWarning)
        with np.errstate(divide="ignore", invalid="ignore"):
            explained = _inference.explained_sum(fitted, fit.weights[rows], fit.formula.intercept)
            residual = np.float64(fit.residual_sum)
            goodness = _inference.goodness_of_fit(explained, residual, self._df_model, fit.df)
            return [*map(float, goodness)]
