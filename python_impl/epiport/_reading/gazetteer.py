"""Other names for places that files abbreviate: Brazil's states and a few countries."""

from collections.abc import Collection
from typing import NamedTuple

from epiport._text.spelling import fold


class BrazilianState(NamedTuple):
    code: str  # IBGE's
    letters: str
    name: str


_STATES = (
    "11 RO Rondônia, 12 AC Acre, 13 AM Amazonas, 14 RR Roraima, 15 PA Pará, 16 AP Amapá, "
    "17 TO Tocantins, 21 MA Maranhão, 22 PI Piauí, 23 CE Ceará, 24 RN Rio Grande do Norte, "
    "25 PB Paraíba, 26 PE Pernambuco, 27 AL Alagoas, 28 SE Sergipe, 29 BA Bahia, "
    "31 MG Minas Gerais, 32 ES Espírito Santo, 33 RJ Rio de Janeiro, 35 SP São Paulo, "
    "41 PR Paraná, 42 SC Santa Catarina, 43 RS Rio Grande do Sul, 50 MS Mato Grosso do Sul, "
    "51 MT Mato Grosso, 52 GO Goiás, 53 DF Distrito Federal"
)
BRAZILIAN_STATES = tuple(BrazilianState(*entry.split(" ", 2)) for entry in _STATES.split(", "))
_STATE_BY_NAME = {fold(name): state for state in BRAZILIAN_STATES for name in state}
# These name states of the United States, Mexico, Peru or Colombia too.
_NOT_ONLY_BRAZILIAN = {"al", "ma", "ms", "mt", "pa", "pr", "sc", "amazonas", "distrito federal"}
_COUNTRIES = (
    ("brazil", "brasil", "brasile", "br", "bra"),
    ("italy", "italia", "ita"),
    ("spain", "espana", "espanha", "spagna", "esp"),
    ("us", "usa", "united states", "united states of america", "estados unidos", "stati uniti"),
    ("korea south", "south korea", "republic of korea"),
)

# As national offices name the row for the whole country among those of its parts.
_NATIONS = (
    "argentina, australia, belgique, belgium, canada, ch, chfl, chile, colombia, deutschland, "
    "england, france, germany, india, ireland, japan, mexico, new zealand, osterreich, peru, "
    "portugal, schweiz, scotland, suisse, switzerland, uk, united kingdom, wales"
)
_NATION_NAMES = {*_NATIONS.split(", "), *(name for names in _COUNTRIES for name in names)}


def is_nation(name: str) -> bool:
    return fold(name) in _NATION_NAMES


def country_names(name: str) -> tuple[str, ...]:
    """A country's folded names; the first stands for them all."""
    return next((names for names in _COUNTRIES if fold(name) in names), (fold(name),))


def is_brazil(name: str) -> bool:
    return fold(name) in ("brazil", "brasil")


def brazilian_state(name: str) -> BrazilianState | None:
    return _STATE_BY_NAME.get(fold(name))


def are_brazilian_states(names: Collection[str], heading: str) -> bool:
    """Whether a column lists Brazil's states, allowing for an entry such as "Ignorado"."""
    folded = {fold(name) for name in names if not is_brazil(name)}
    states = folded & _STATE_BY_NAME.keys()
    telling = {name for name in states - _NOT_ONLY_BRAZILIAN if not name.isdigit()}
    lettered = all(len(name) == 2 and name.isalpha() for name in states)
    local = fold(heading).endswith("uf") or (fold(heading) == "estado" and lettered)
    return bool(states) and len(states) >= 0.8 * len(folded) and bool(telling or local)
