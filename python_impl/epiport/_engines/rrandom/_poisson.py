"""Poisson deviates from a uniform stream.

This follows algorithm PD of J. H. Ahrens and U. Dieter, "Computer generation of Poisson deviates
from modified normal distributions" (1982), step for step and with its constants. The letters in
the comments are its steps.
"""

from math import copysign, exp, factorial, floor, log1p, pi, sqrt

from epiport._engines.rrandom._continuous import Draw, exponential, normal

_TABLE_END = 35


def poisson(uniform: Draw, mu: float) -> int:
    """One count of mean `mu`. A mean of 0 takes nothing from the stream."""
    if not mu < 10:  # NaN goes this way too, and raises
        return _from_normal(uniform, mu)
    if mu == 0:
        return 0
    # Case B, inversion. The paper's stored table saves time but changes no draw.
    while True:
        u = uniform()
        p = q = exp(-mu)
        k = 0
        while u > q and k < _TABLE_END:
            k += 1
            p *= mu / k
            q += p
        if u <= q:
            return k


def _from_normal(uniform: Draw, mu: float) -> int:
    """Case A: round a normal deviate down, then correct for the difference in shape."""
    s = sqrt(mu)
    g = mu + s * normal(uniform)  # N
    if g >= 0:
        k = floor(g)
        if k >= floor(mu - 1.1484):  # I
            return k
        u = uniform()
        if 6 * mu * mu * u >= (mu - k) ** 3:  # S
            return k
        px, py, fx, fy = _densities(mu, k)
        if fy * (1 - u) <= py * exp(px - fx):  # Q
            return k
    while True:
        e = exponential(uniform)  # E
        u = 2 * uniform() - 1
        t = 1.8 + copysign(e, u)
        if t > -0.6744:
            k = floor(mu + s * t)
            px, py, fx, fy = _densities(mu, k)
            if 0.1069 / mu * abs(u) <= py * exp(px + e) - fy * exp(fx + e):  # H
                return k


def _densities(mu: float, k: int) -> tuple[float, float, float, float]:
    """Steps P and F: the Poisson probability py·exp(px) and the discrete normal's fy·exp(fx)."""
    if k < 10:
        px = -mu
        py = mu**k / factorial(k)
    else:
        delta = 1 / (12 * k)
        delta -= 4.8 * delta**3
        v = (mu - k) / k
        px = k * v * v * _series(v) if abs(v) <= 0.25 else k * log1p(v) - (mu - k)
        px -= delta
        py = 1 / sqrt(2 * pi * k)
    b1 = 1 / (24 * mu)
    b2 = 0.3 * b1 * b1
    c3 = b1 * b2 / 7
    c2 = b2 - 15 * c3
    c1 = b1 - 6 * b2 + 45 * c3
    c0 = 1 - b1 + 3 * b2 - 15 * c3
    x2 = (k - mu + 0.5) ** 2 / mu
    return px, py, -0.5 * x2, (((c3 * x2 + c2) * x2 + c1) * x2 + c0) / sqrt(2 * pi * mu)


def _series(v: float) -> float:
    """(log(1 + v) − v) / v² for |v| ≤ 1/4, by the paper's polynomial of degree 7."""
    total = 0.0
    for a in (0.125006, -0.1384794, 0.1421878, -0.1661269, 0.2000118, -0.2500068, 0.3333333, -0.5):
        total = total * v + a
    return total
