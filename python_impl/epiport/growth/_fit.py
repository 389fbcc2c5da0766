"""Fitting the growth rate, by whichever method the data allow."""

from functools import partial

import pandas as pd

from epiport._fitting.fit import rounded
from epiport._fitting.method import fit_by_method
from epiport._fitting.series import Date
from epiport.growth._counts import fit_counts
from epiport.growth._published import fit_published, paces
from epiport.growth._quantities import GAMMA
from epiport.growth._result import GrowthFit


def fit(
    data: pd.DataFrame, *, gamma: float = 0.1, method: str | None = None, start: Date | None = None
) -> GrowthFit:
    """Estimate the exponential growth rate of cases, and from it the doubling time, β and R.

    Parameters
    ----------
    data
        A DataFrame with dates, as its index or in a column `date`, and the cumulative cases in
        `confirmed`. Give a period of a few weeks at most, over which the rate may be constant.
    gamma
        The recovery rate per day, which is taken as known. The default, 0.1, means that a case is
        infectious for ten days.
    method
        `"published"` regresses the log of the total on the day (the paper's equation 15), which
        suits only the first days of an outbreak. `"counts"` fits the new cases, rising or falling,
        in any period, and gives 95% intervals. By default the published method is used if the data
        pass the tests in the notes below, and otherwise the counts method.
    start
        The first date to fit, such as "2020-03-18". The counts method then uses the days before the
        first case too. By default the fit begins with that case.

    Returns
    -------
    GrowthFit
        The estimates. Its `method` says which method was used.

    Raises
    ------
    InputError
        If the data are not dated cumulative counts, cover under three days, or do not rise.

    Notes
    -----
    The published method is chosen only if all of these hold:

    - New cases are rising, and the total at least doubles in the period.
    - Its rate is within the counts method's interval, and within 15% of that method's estimate.
    - The rates of the period's two halves are within a factor of 2 of each other.

    It also stands in where the counts method has too little to fit. That method needs three reports
    after the first, two of them with new cases.

    Examples
    --------
    The paper's ten counts, with made-up dates:

    >>> import pandas as pd
    >>> from epiport import growth
    >>> dates = pd.date_range("2020-03-01", periods=10)
    >>> data = pd.DataFrame({"confirmed": [7, 9, 13, 16, 17, 21, 26, 30, 36, 46]}, dates)
    >>> fit = growth.fit(data)
    >>> fit.method, round(float(fit.estimates.loc["r0", "estimate"]), 2)
    ('published', 2.97)
    """
    gamma = GAMMA.check(gamma)
    return fit_by_method(
        data,
        method,
        ["confirmed"],
        start,
        published=partial(fit_published, gamma=gamma),
        counts=partial(fit_counts, gamma=gamma),
        objection=_objection,
    )


def _objection(published: GrowthFit, counts: GrowthFit) -> str | None:
    """The paper takes the total itself to be exponential, and so to grow as new cases do."""
    first, last = counts.data["confirmed"].iloc[[0, -1]]
    rate, low, high = counts.estimates.loc["growth_rate"].to_numpy(float)
    of_total = published.estimates["estimate"]["growth_rate"]
    if rate <= 0:
        return "new cases are not rising, which the growth of a running total cannot show"
    if last < 2 * first:
        return f"most of the total ({rounded(first)} of {rounded(last)}) came before the period"
    if not (low <= of_total <= high and abs(of_total - rate) <= 0.15 * rate):
        return f"the total grows at {of_total:.3g} a day but new cases at {rate:.3g}"
    return next((f"the total is not exponential: {x}" for x in paces(counts.data)), None)
