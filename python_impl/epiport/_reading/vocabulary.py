"""What a column's name says it holds, in English, Portuguese, Spanish and Italian.

A name counts only if it is made of known words from end to end. That keeps out
``cases_per_100k``, ``active_cases`` and every other count that is not the plain one.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from epiport._reading.spelling import fold

# From the widest to the narrowest.
LEVELS = {
    "country": "country countries countryregion countriesandterritories countryterritory nation "
    "pais paises paese stato nazione administrativearealevel1 admin0",
    "region": "region regiao regione ccaa comunidad comunidadautonoma",
    "state": "state provincestate stateprovince estado uf unidadefederativa unidadefederacao "
    "entidad entidadfederativa administrativearealevel2 admin1",
    "province": "province provincia prname",
    "department": "department departamento",
    "district": "district distrito distretto",
    "county": "county admin2 condado",
    "city": "city town municipality municipio mun cidade ciudad comuna comune citta concelho "
    "administrativearealevel3",
    "place": "place location local locality localidade localidad localita lugar luogo area "
    "entity territory territorio jurisdiction",
}
_MEANINGS = {
    **LEVELS,
    "cases": "case cases caso casos casi confirmed confirmado confirmados confermati infections "
    "contagios contagi",
    "positives": "positive positives positivos positivi infected infectados contagiados",
    "deaths": "death deaths dead deceased fatalities obito obitos morte mortes mortos muertes "
    "muertos fallecidos fallecimientos defunciones def decesos deceduti decessi morti",
    "recovered": "recovered recoveries recuperados curados altas guariti dimessi",
    "cumulative": "cumulative cumulated accumulated cum cumul acum acumulado acumulados acumulada "
    "acumuladas cumulativo cumulativos cumulativi cumulati lastavailable todate",
    "total": "total totals tot totais totales totale totali",
    "daily": "new daily increase novo novos nova novas nuevo nuevos nueva nuevas nuovi diario "
    "diarios diaria diarias giornalieri incremento perday pordia today",
    "value": "value values valor valore count counts quantidade cantidad",
    "date": "date dates data datas fecha dt datetime timestamp time",
    "day": "day dia giorno",
    "month": "month mes mese",
    "year": "year ano anno",
    "code": "code codes cod codigo codice id geoid ibge ine istat fips iso iso2 iso3 iso31661 "
    "alpha2 alpha3 sigla abbreviation abbr cve clave keylocal",
    "name": "name nome nombre denominazione",
    "population": "population pop popdata populacao poblacion popolazione habitantes abitanti "
    "inhabitants residenti",
    "estimate": "estimated estimate estimada tcu",
    "group": "age ages agegroup ageband agerange idade faixaetaria grupoetario edad grupoedad "
    "rangoedad eta fasciaeta classeeta sex gender sexo genero sesso genere",
    "kind": "type status indicator metric measure variable tipo indicador",
    "level": "placetype areatype level nivel livello administrativearealevel",
    "": "covid covid19 sarscov2 coronavirus number num numero qtd qtde reported "
    "notificados registrados of de persons people pessoas personas",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
# Too short to look for inside a longer word.
_PARTICLES = {"n", "no", "nr", "do", "da", "dos", "del", "di"}
_MEASURES = {"cases": "confirmed", "positives": "confirmed", "deaths": "deaths"}
_COUNT_WORDS = {*_MEASURES, "recovered", "cumulative", "total", "daily", "value"}


@dataclass(frozen=True)
class CountName:
    measure: str | None  # confirmed, deaths, recovered, or None for a bare "value"
    form: str | None  # cumulative, total (usually the same), daily, or None if it does not say
    weak: bool = False  # "positives" can be tests or people still ill, so "cases" go first


@lru_cache(maxsize=4096)
def meanings(name: str) -> frozenset[str]:
    """The meanings of the words in a name; empty if any word is unknown."""
    words = fold(re.sub(r" \(\d+\)$", "", name)).split()
    joined = re.sub(r"(19|20)\d\d$", "", "".join(w for w in words if w not in _PARTICLES))
    if len(joined) > 60 or "%" in name:
        return frozenset()
    # The fewest words that spell each beginning of the name, which may have no spaces.
    spelt: dict[int, tuple[str, ...]] = {0: ()}
    for end in range(1, len(joined) + 1):
        ways = [(*way, joined[at:end]) for at, way in spelt.items() if joined[at:end] in _WORDS]
        if ways:
            spelt[end] = min(ways, key=len)
    return frozenset(_WORDS[word] for word in spelt.get(len(joined), ())) - {""}


def is_known(name: str) -> bool:
    return bool(meanings(name))


def count_name(name: str) -> CountName | None:
    said = meanings(name)
    # In Italy's files this is the number of people ill on the day.
    active = said == {"total", "positives"} and "positivi" in fold(name)
    if not said or not said <= _COUNT_WORDS or active:
        return None
    form = next((form for form in ("cumulative", "daily", "total") if form in said), None)
    for word in ("recovered", "deaths", "cases", "positives"):  # "confirmed deaths" are deaths
        if word in said:
            return CountName(_MEASURES.get(word, word), form, weak=word == "positives")
    return CountName(None, form)


def measures_mentioned(text: str) -> set[str]:
    """The measures that a file's name, a title or an unrecognised column speaks of."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\d+", " ", text)
    words = re.sub(r"confirmed deaths|(obitos|mortes) confirmad.s", "deaths", fold(spaced)).split()
    said = {_WORDS.get(word) for word in words}
    return {_MEASURES.get(word, word) for word in (*_MEASURES, "recovered") if word in said}


def place_level(name: str) -> str | None:
    """The level of the places that a column names."""
    said = meanings(name)
    if said == {"name"}:
        return "place"
    levels = said - {"name"}
    return next(iter(levels)) if len(levels) == 1 and levels <= LEVELS.keys() else None


def code_level(name: str) -> str | None:
    """The level of the places whose codes a column holds; "" if it does not say."""
    said = meanings(name)
    levels = said - {"code"}
    if "code" not in said or len(levels) > 1 or not levels <= LEVELS.keys():
        return None
    return next(iter(levels), "")


def is_population(name: str) -> bool:
    return meanings(name) - {"estimate", "total"} == {"population"}


def date_rank(name: str) -> int | None:
    """0 for a plain "date", 1 for a qualified one such as "date_of_onset"."""
    if meanings(name) in ({"date"}, {"day"}):
        return 0
    return 1 if re.search(r"date|data|fecha|^dt |\b(day|dia|giorno)\b", fold(name)) else None
