"""The six places of the paper's Table 3."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Preset:
    """The settings of one of the paper's six places. `PRESETS` holds one for each, by name.

    Attributes
    ----------
    code
        The place's code at IBGE, Brazil's statistics office. It is None for the country.
    population
        The number of inhabitants.
    start, end
        The first and last dates that the paper fits.
    cap
        The largest contagion rate per day, which is κ₀ in the paper's Table 3.
    nu, mu
        The rates of birth and of death from other causes, per day.

    Examples
    --------
    >>> from epiport import sirm
    >>> preset = sirm.PRESETS["Aracaju"]
    >>> preset.population, preset.start
    (657013, '2020-04-28')
    """

    code: str | None
    population: int
    start: str
    cap: float
    nu: float
    mu: float
    end: str = "2021-06-15"


PRESETS: Mapping[str, Preset] = MappingProxyType(
    {
        "Brazil": Preset(None, 211_049_527, "2020-03-19", 0.425, 3.7844e-5, 1.6918e-5),
        "Paraíba": Preset("25", 4_018_127, "2020-04-06", 0.26, 4.0139e-5, 1.7956e-5),
        "Campina Grande": Preset("2504009", 409_731, "2020-04-16", 0.345, 4.2943e-5, 1.9616e-5),
        "Sergipe": Preset("28", 2_298_696, "2020-04-28", 0.234, 4.0618e-5, 1.4222e-5),
        "Aracaju": Preset("2800308", 657_013, "2020-04-28", 0.243, 3.8530e-5, 1.3548e-5),
        "Itabaiana": Preset("2802908", 95_427, "2020-05-10", 0.258, 4.0016e-5, 1.1623e-5),
    }
)
