"""Fitting Costa's curves, by whichever method the data allow."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epiport._fitting.fit import NOUNS, rounded
from epiport._fitting.method import fit_by_method
from epiport._fitting.series import Date
from epiport._parameters import check_flag
from epiport.logistic import _curves
from epiport.logistic._counts import fit_counts
from epiport.logistic._published import fit_published
from epiport.logistic._result import LogisticFit


def fit(
    data: pd.DataFrame,
    *,
    decay: float | None = None,
    free_start: bool = False,
    method: str | None = None,
    start: Date | None = None,
) -> LogisticFit:
    """Fit a logistic curve to the cases of one wave, and then Costa's curve to its deaths, if any.

    Parameters
    ----------
    data
        A DataFrame with dates, as its index or in a column `date`, the cumulative cases in
        `confirmed` and, optionally, the cumulative `deaths`.
    decay
        The rate per day at which the deaths per case fall, as in `deaths`. The default is a/2.
    free_start
        Whether the published method fits u₀ too. By default its curve starts at the first count.
        The counts method always fits u₀.
    method
        `"published"` is least squares on the total, which suits only a first wave. `"counts"` fits
        the new cases of any wave, and gives 95% intervals. By default the published method is used
        if the data pass the tests in the notes below, and otherwise the counts method.
    start
        The first date to fit, such as "2020-03-18". The counts method then uses the days before the
        first case too. By default the fit begins with that case.

    Returns
    -------
    LogisticFit
        The estimates. Its `method` says which method was used.

    Raises
    ------
    InputError
        If the data are not dated cumulative counts, cover too few days, or do not rise.
    SolverError
        If no curve fits best, as when the total moves only in a jump or two.

    Warns
    -----
    DataWarning
        If the data do not pin down the final size. That is so while new cases are above half of
        their highest week's, or if the size's interval spans more than a factor of 1.5 or reaches
        below the last count. Also if the curve misses the last two weeks' deaths by more than a
        factor of 2, unless the difference is small or within chance.

    Notes
    -----
    The published method is chosen only if all of these hold:

    - The first count's cases from earlier waves are under 5% of the period's new cases.
    - Unless `free_start` is set, the first count is within a factor of 10 of the counts method's
      u₀.
    - No final size, nor its lower limit, is below the cases or deaths already counted.
    - Once the peak has passed, its final size is within the counts method's interval.

    It also stands in where the counts method has too little to fit. That method needs four reports
    after the first, three of them with new cases.

    Examples
    --------
    A fit to the paper's own curve finds its final size of 180,000:

    >>> import pandas as pd
    >>> from epiport import logistic
    >>> totals = logistic.cases(range(90), a=0.135, b=7.5e-7, u0=428).round()
    >>> data = pd.DataFrame({"confirmed": totals}, pd.date_range("2020-03-18", periods=90))
    >>> round(float(logistic.fit(data).estimates.loc["final_cases", "estimate"]), -2)
    180000.0
    """
    decay = None if decay is None else _curves.DECAY.check(decay)
    free_start = check_flag(free_start, "free_start")
    found = fit_by_method(
        data,
        method,
        [*NOUNS],
        start,
        published=lambda series: _doubting_deaths(fit_published(series, decay, free_start)),
        counts=lambda series: _doubting_deaths(fit_counts(series, decay, free_start)),
        objection=_objection,
    )
    if method is None:  # the published fit stands in where there are too few counts for the other
        for name, seen in found.data.ffill().iloc[-1].items():
            row = f"final_{NOUNS[str(name)]}"
            found.estimates.loc[row] = np.maximum(found.estimates.loc[row], seen)
    return found


def _doubting_deaths(found: LogisticFit) -> LogisticFit:
    """With a caution if the curve misses the last two weeks' deaths by enough to matter."""
    if "deaths" not in found.data:
        return found
    counted = found.data["deaths"].dropna()
    first, last = counted.index[[0, -1]]
    start = counted[: max(first, last - pd.Timedelta(weeks=2))].index[-1]
    rises = [x["deaths"][last] - x["deaths"][start] for x in (found.data, found.series)]
    fewer, more = np.sort(np.maximum(rises, 0))
    # The square root of a Poisson count has a standard deviation of 1/2.
    by_chance = np.sqrt(more) - np.sqrt(fewer) <= 2
    slight = more - fewer <= max(fewer, (counted[last] - counted[first]) / 20)
    if by_chance or slight:
        return found
    caution = (
        "do not rely on the curve of deaths, which misses the latest ones by more than a factor of "
        "2: the model has no delay between a case and a death"
    )
    return replace(found, cautions=(*found.cautions, caution))


def _objection(published: LogisticFit, counts: LogisticFit) -> str | None:
    """The paper takes the whole total to be one wave, which passes through the first count."""
    table, wave = published.estimates, counts.estimates
    first, last = counts.data["confirmed"].iloc[[0, -1]]
    u0 = wave["estimate"]["u0"]
    if not first - u0 < (last - first) / 20:
        return f"the first count, {rounded(first)}, holds cases from before this wave"
    if not published.free_start and not first / 10 < u0 < 10 * first:
        return f"its curve must start at the first count, {rounded(first)}, and the wave does not"
    for name, counted in counts.data.items():
        least = table.loc[[f"final_{NOUNS[str(name)]}"]].min(axis=1).iloc[0]
        seen = counted.dropna().iloc[-1]
        if least < seen:
            return (
                f"it allows a final size of {rounded(least)} {NOUNS[str(name)]}, when "
                f"{rounded(seen)} have been counted"
            )
    final, (_, low, high) = table["estimate"]["final_cases"], wave.loc["final_cases"]
    if wave["high"]["peak_day"] < len(counts.data) and not low <= final <= high:
        return f"its final size, {rounded(final)}, does not agree with the fall in new cases"
    return None
