"""What a column is that has no plain name, judged by its heading and its first cells."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from epiport._reading import vocabulary
from epiport._reading.dates import is_date
from epiport._reading.weeks import names_weeks, names_years
from epiport._text.ages import band
from epiport._text.spelling import fold_code, words_of
from epiport._text.tables import Table

_NUMBER = re.compile(r"[<>]?[-+]?[\d.,\s]+")
_IDENTIFIER = re.compile(
    r"\b(id|uid|uuid|identifier|identificador|rowid|objectid|fid)\b|^\w+uid$"
    r"|^(n|no|nr|num|number|numero|index|row|column 1|unnamed 0|)$"
)
_PATIENT_NUMBER = re.compile(
    r"(?:(?:id|n|no|nr|num|numero)(?: d[eou]l?)? ?)?"
    r"(case|caso|cas|fall|patient|paciente|paziente|person|record|registro)"
    r"(?: ?(?:id|no|nr|num|number|nummer|code))?"
)
_AGE_OR_SEX = re.compile(
    r"\b(ages?|idade|etaria|edad|eta|alter|sex[eo]?|gender|sesso|geschlecht)\b|^alters"
)
_OTHER_LABEL = re.compile(
    r"\b(code|cod|codigo|codice|fips|ibge|zip|postcode|cep|plz|latitude|longitude|month|mes)\b"
    r"|^(lat|lon|long|lng)$|\bid\b|uid$|\b(classi|classif\w*|outcome|evolucao)\b"
)
_DERIVED = re.compile(
    r"\b(rate|ratio|p[eo]r(?! (day|week|dia|semana))|percent\w*|pct|prop|share|100 ?k|100000"
    r"|inzidenz|taux|tasa|taxa|tx|avg|average|mean|median?|smoothed|rolling|(7|14) ?(d|days?|tage)"
    r"|(7|14) ?(j|jours|dias|gg|giorni)|previous(ly)?|change in (daily|cumulative)"
    r"|max|cum (19|20)\d\d)\b|\d tage"
)
_OTHER_PEOPLE = re.compile(
    r"\b(active|ativos|activos|actifs|current(?! week)|pop|population|icu|uci|uti|rea|negativ\w+)\b"
    r"|test(s|ed|es|ati)?\b(?! positive)|hosp|vacc|vacin|recover|recuper|totale positivi"
    r"|discharg|released"
    r"|^t$|\brad$"  # in French files, tests and those who went home
)


def is_numeric(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:100] if cell not in ("NA", "-")]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
    return bool(filled) and 2 * numbers >= len(filled)


def is_text(cells: list[str]) -> bool:
    lettered = any(re.search(r"[^\W\d]", cell) and cell != "NA" for cell in cells)
    return lettered and not is_numeric(cells)


def is_age_or_sex(name: str) -> bool:
    words = words_of(name)
    one_group = re.search(r"\d|male|\b[fm]\b|under|over", words)  # "age_0_9" is that age's count
    counts = one_group or vocabulary.measures_mentioned(name) or counts_others(name)
    return vocabulary.meanings(name) == {"group"} or bool(_AGE_OR_SEX.search(words) and not counts)


def is_group(table: Table, name: str) -> bool:
    """Whether a column splits the counts by age or sex."""
    cells = set(table.sample[name])
    aged = re.search(r"\bage|alter|edad|idade|etari|gro?up", words_of(name))
    banded = aged and 2 * sum(band(cell.casefold()) is not None for cell in cells) > len(cells)
    return vocabulary.meanings(name) == {"group"} or bool(banded)


def numbers_patients(table: Table, name: str) -> bool:
    """Whether this is "case_id" or the like. "Case no." can also be a count, but not if serial."""
    cells = table.sample[name]
    if _PATIENT_NUMBER.fullmatch(words_of(name)):
        return "id" in words_of(name) or is_text(cells) or _is_serial(cells)
    # Beside single ages, even "cases" that run 1, 2, 3, ... are not counts.
    if len(cells) < 8 or vocabulary.measures_mentioned(name) != {"confirmed"}:
        return False
    ages = (table.sample[other] for other in table.names if is_age_or_sex(other))
    return _is_serial(cells) and any(map(is_scattered, ages))


def is_scattered(cells: list[str]) -> bool:
    """Whether these are people's ages, and not the regular steps of a table."""
    ages = [int(age) for age in map(fold_code, cells) if age.isdecimal() and len(age) < 5]
    steps = Counter(later - earlier for earlier, later in pairwise(ages))
    regular = sum(times for step, times in steps.items() if step in (0, 1, 5, 10))
    return len(set(ages)) > 2 and 2 * regular <= steps.total()


def numbers_rows(table: Table, name: str) -> bool:
    """Whether a column identifies each row. Alone, "ID" can be Idaho and "n" a count."""
    cells, words = table.sample[name], words_of(name)
    if not cells or len(set(cells)) < len(cells):
        return False
    if not _IDENTIFIER.search(words):
        # Under any heading, counts by age or sex do not run 1, 2, 3, ... or have ten digits.
        unnamed = not (vocabulary.measures_mentioned(name) or vocabulary.meanings(name))
        coded = _is_serial(cells) or all(len(x) > 9 and x.isdecimal() for x in cells)
        grouped = (is_age_or_sex(other) for other in table.names if other != name)
        return unnamed and len(cells) > 12 and coded and not is_age_or_sex(name) and any(grouped)
    long = words not in ("n", "number") and len(set(map(len, cells))) == 1 and len(cells[0]) > 4
    return " " in words or long or not is_numeric(cells) or _is_serial(cells)


def is_label(table: Table, name: str) -> bool:
    """Whether a column's numbers name, date or locate a row, and so count nothing."""
    if numbers_rows(table, name) or numbers_patients(table, name) or is_age_or_sex(name):
        return True
    cells, words = table.sample[name], words_of(name)
    if vocabulary.date_rank(name) is not None and all(is_date(c, numbers=True) for c in cells[:3]):
        return True
    if re.match(r"(week|month|year) of\b", words):
        return True
    if vocabulary.measures_mentioned(name) or vocabulary.count_name(name):
        return False
    said = vocabulary.meanings(name)
    labels = {"date", "day", "month", "year", "level", *vocabulary.LEVELS}
    named = "code" in said or (said and said <= labels) or _OTHER_LABEL.search(words)
    return bool(named or names_weeks(name) or names_years(name, cells))


def counts_others(name: str) -> bool:
    """Whether a heading names a rate, an average, or people other than new cases and deaths."""
    said, words = vocabulary.measures_mentioned(name), words_of(name)
    others = "recovered" in said or _OTHER_PEOPLE.search(words) or vocabulary.is_population(name)
    return bool("%" in name or _DERIVED.search(words) or (others and "deaths" not in said))


def could_count(table: Table, name: str) -> bool:
    """Whether it is safe to offer a column as a count: no label, rate or other measure."""
    cells = table.sample[name]
    fractions = (re.search(r"[.,](\d\d?|\d{4,})$", fold_code(cell)) for cell in cells)
    numeric = is_numeric(cells) if cells else bool(vocabulary.measures_mentioned(name))
    dated = any(map(is_date, cells[:1]))
    return numeric and not (counts_others(name) or any(fractions) or dated or is_label(table, name))


def repeats_itself(cells: list[str]) -> bool:
    """Whether numbers stay put or come round in turn, as a place's code does and counts do not."""
    if len(cells) < 6 or "0" in cells:
        return False
    values, lags = np.array(cells), range(1, len(cells) // 3 + 1)
    return any(np.mean(values[lag:] == values[:-lag]) > 0.95 for lag in lags)


def place_headings(table: Table, names: list[str], wanted: Sequence[str] = ()) -> list[str]:
    """The columns that can each be a place's counts. An empty one may begin further down."""
    # Among abbreviations, "ID" is Idaho and "SE" is Sergipe.
    short = [n for n in names if re.fullmatch("[A-Z]{1,2}", n) and not numbers_rows(table, n)]
    surely = {*wanted, *(short if len(short) > 2 else ())}
    return [
        name
        for name in names
        if could_count(table, name)
        or (name in surely and is_numeric(table.sample[name]))
        or not (table.sample[name] or name in table.unnamed or vocabulary.meanings(name))
    ]


def categories(table: Table, name: str) -> list[str]:
    """The few words that a column repeats, as one of ages or sources does; otherwise nothing."""
    cells = table.sample[name]
    distinct = list(dict.fromkeys(cells))
    return distinct if len(distinct) > 1 and is_text(cells) and not is_date(cells[0]) else []


def _is_serial(cells: list[str]) -> bool:
    """Whether whole numbers are nearly all distinct and mostly consecutive."""
    digits = [fold_code(cell) for cell in cells]
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 16 for cell in digits):
        return False
    return bool(np.mean(np.diff(sorted(map(int, digits))) == 1) > 0.7)
