"""What a column's name says it holds, in English, Portuguese, Spanish, Italian, French and German.

A name counts only if it is made of known words from end to end. That keeps out
``cases_per_100k``, ``active_cases`` and every other count that is not the plain one.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from epiport._text.spelling import fold, words_of

# From the widest to the narrowest.
LEVELS = {
    "country": "country countries countryregion countriesandterritories countryterritory nation "
    "pais paises paese stato nazione pays administrativearealevel1 admin0",
    "region": "region regiao regione ccaa comunidad comunidadautonoma",
    "state": "state provincestate stateprovince estado uf unidadefederativa unidadefederacao "
    "entidad entidadfederativa bundesland kanton canton "
    "administrativearealevel2 admin1",
    "province": "province provincia prname prefecture",
    "department": "department departamento departement dep",
    "district": "district distrito distretto bezirk",
    "county": "county admin2 condado landkreis kreis",
    "city": "city town municipality municipio mun cidade ciudad comuna comune citta concelho "
    "commune ville gemeinde stadt administrativearealevel3",
    "place": "place location local locality localidade localidad localita lugar luogo area "
    "entity territory territorio jurisdiction geography georegion maille gebiet",
}
_MEANINGS = {
    **LEVELS,
    "cases": "case cases caso casos casi confirmed confirmado confirmados confermati infections "
    "contagios contagi conf cas confirmes fall falle faelle fallzahl infektionen bestatigte",
    "positives": "positive positives positivos positivi infected infectados contagiados positifs "
    "infizierte",
    "deaths": "death deaths dead deceased fatalities obito obitos morte mortes mortos muertes "
    "muertos fallecidos fallecimientos defunciones def decesos deceduti decessi morti deces morts "
    "todesfall todesfalle todesfaelle verstorbene gestorbene tote died liveslost "
    "verstorben gestorben anzahltot",
    "recovered": "recovered recovery recoveries recuperados curados altas guariti dimessi "
    "gueris genesen genesene geheilt geheilte",
    "cumulative": "cumulative cumulated accumulated cum cumul acum acumulado acumulados acumulada "
    "acumuladas cumulativo cumulativos cumulativi cumulati lastavailable todate cumule cumules "
    "kumuliert kumulativ ncumul",
    "total": "total totals tot totais totales totale totali totaux gesamt sum summe",
    "daily": "new daily increase novo novos nova novas nuevo nuevos nueva nuevas nuovi diario "
    "diarios diaria diarias giornalieri incremento perday pordia today newly byday nouveaux "
    "quotidiens neu neue taglich taeglich",
    "weekly": "weekly perweek semanal semanais semanales settimanali hebdomadaires",
    "qualified": "lab laboratory laboratorio labor pcr byspecimendate bypublishdate byreportdate "
    "bydeathdate 28days",
    "value": "value values valor valore count counts quantidade cantidad valeur wert anzahl "
    "metricvalue freq frequency",
    "date": "date dates data datas fecha dt datetime timestamp time datum",
    "day": "day dia giorno jour tag",
    "month": "month mes mese mois monat",
    "year": "year ano anno annee jahr",
    "code": "code codes cod codigo codice id geoid ibge ine istat fips iso iso2 iso3 iso31661 "
    "alpha2 alpha3 sigla abbreviation abbr cve clave keylocal",
    "name": "name nome nombre denominazione nom",
    "population": "population pop popdata populacao poblacion popolazione habitantes abitanti "
    "inhabitants residenti bevolkerung bevoelkerung einwohner",
    "estimate": "estimated estimate estimada tcu",
    "group": "age ages agegroup ageband agerange idade faixaetaria grupoetario edad grupoedad "
    "rangoedad eta fasciaeta classeeta sex gender sexo genero sesso genere sexe clage clage90 "
    "classeage trancheage alter altersgruppe altersklasse geschlecht agecategory ageclass",
    "kind": "type status indicator metric measure variable tipo indicador indicateur",
    "level": "placetype areatype level nivel livello administrativearealevel granularite "
    "geographytype",
    "": "covid covid19 sarscov2 coronavirus number num numero qtd qtde reported "
    "notificados registrados of de persons people pessoas personas nb nombrede anz",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
# Too short to look for inside a longer word.
_PARTICLES = {"n", "no", "nr", "do", "da", "dos", "del", "di", "d", "der"}
_LOOSE_WORDS = {"conf", "sum", "summe"}  # beside "tot_cases", "conf_cases" are only some of them
_ONLY_IN_HEADINGS = {"fall", "conf"}  # in a title, a season and a conference
_OTHER_CASES = re.compile(
    r"\b(active|a[ckt]?tiv[oia]s?|aktive|actifs|severe(?! acute)|(?<!aguda )graves?|critical"
    r"|icu|uci|uti|(negativ|suspe|sospe|verdacht|discard|descart|hospitali[sz])\w*)\b"
)
_MEASURES = {"cases": "confirmed", "positives": "confirmed", "deaths": "deaths"}
_FORMS = ("cumulative", "daily", "weekly", "total")
_COUNT_WORDS = {*_MEASURES, *_FORMS, "recovered", "qualified", "value"}


@dataclass(frozen=True)
class CountName:
    measure: str | None  # confirmed, deaths, recovered, or None for a bare "value"
    form: str | None  # cumulative, total (usually the same), daily, weekly, or None if unsaid
    weak: bool = False  # "positives" can be tests or people still ill, so "cases" go first
    qualified: bool = False  # "lab-confirmed cases" can be a part of the cases, which go first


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
    found = spelt.get(len(joined), ())
    loose = {"qualified"} if _LOOSE_WORDS & set(found) else set()
    return frozenset({_WORDS[word] for word in found} | loose) - {""}


def is_known(name: str) -> bool:
    return bool(meanings(name))


def count_name(name: str) -> CountName | None:
    said = meanings(name)
    # In Italy's files this is the number of people ill on the day.
    active = said == {"total", "positives"} and "positivi" in fold(name)
    if not said - {"qualified"} or not said <= _COUNT_WORDS or active:
        return None
    form = next((form for form in _FORMS if form in said), None)
    if form == "daily" and "weekly" in said:
        form = "weekly"
    qualified = "qualified" in said or form == "weekly"
    for word in ("recovered", "deaths", "cases", "positives"):  # "confirmed deaths" are deaths
        if word in said:
            return CountName(_MEASURES.get(word, word), form, word == "positives", qualified)
    return CountName(None, form, qualified=qualified)


def measures_mentioned(text: str) -> set[str]:
    """The measures that a file's name, a title or an unrecognised column speaks of."""
    said = _said_in(text)
    return {_MEASURES.get(word, word) for word in (*_MEASURES, "recovered") if word in said}


def other_cases_mentioned(text: str) -> str | None:
    """A word in a file's name or title that makes its cases other than the confirmed ones."""
    found = _OTHER_CASES.search(words_of(text))
    return found[0] if found else None


def mentions_new_counts(text: str) -> bool:
    """Whether a file's name or title speaks of "new cases" or the like, and not of totals."""
    said = _said_in(text)
    pairs = [{first, second} for first, second in pairwise(said)]
    new = any(pair & {"daily", "weekly"} and pair & _MEASURES.keys() for pair in pairs)
    return new and not {"cumulative", "total"} & set(said)


def mentions_running_total(text: str) -> bool:
    return "cumulative" in _said_in(text)


def _said_in(text: str) -> list[str | None]:
    if re.fullmatch("(incid_)?dc", text):  # French for deaths; in capitals it is a place
        return ["deaths"]
    plain = re.sub(r"\d+", " ", words_of(text))
    plain = re.sub(r"confirmed deaths|(obitos|mortes) confirmad.s|deces confirmes", "deaths", plain)
    return [_WORDS.get(word) for word in plain.split() if word not in _ONLY_IN_HEADINGS]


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
    dated = re.search(r"date|data|fecha|datum|^dt |\b(day|dia|giorno|jour)\b", fold(name))
    return 1 if dated and not count_name(name) else None
