"""Which of the port's names stands for which of R's."""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import Any

# What Python's libraries call the elements of R's tests and summaries.
_SYNONYMS = {
    "pvalue": ("p", "pval"),
    "statistic": ("stat", "t", "z", "chi2"),
    "parameter": ("df", "dof"),
    "confint": ("ci",),
    "stderr": ("se",),
    "sd": ("std",),
    "coefficients": ("coef", "coefs", "params"),
    "residuals": ("resid",),
    "fittedvalues": ("fitted",),
}


def partners(
    reference: Collection[Any], port: Collection[Any], settled: Mapping[Any, Any], *, alike: bool
) -> dict[Any, Any]:
    """The port's name for each of R's that it has: the same, or one spelled much `alike`."""
    found = {name: other for name, other in settled.items() if other in port}
    found |= {name: name for name in reference if name in port and name not in settled}

    def free() -> dict[str, Any]:
        return {plain(x): x for x in port if x not in found.values()}

    def left() -> list[Any]:
        return [name for name in reference if name not in found]

    for name in left():
        if plain(name) in (spellings := free()):
            found[name] = spellings[plain(name)]
    for name in left():
        spellings = free()
        if synonyms := [x for x in _SYNONYMS.get(plain(name), ()) if x in spellings]:
            found[name] = spellings[synonyms[0]]
    for name in left() if alike else ():
        if near := difflib.get_close_matches(plain(name), spellings := free(), n=1, cutoff=0.9):
            found[name] = spellings[near[0]]
    return found


def plain(name: object) -> str:
    """The same for p.value, p_value and pvalue."""
    return re.sub(r"(?<=\D)[._ ]", "", str(name)).lower()
