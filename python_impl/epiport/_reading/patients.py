"""Recognising a list with one row for each patient."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from epiport._errors import InputError
from epiport._reading import column_kinds as kinds
from epiport._reading.date_columns import holds_dates
from epiport._reading.dates import is_date
from epiport._reading.options import ReadOptions
from epiport._reading.vocabulary import count_name, date_rank, meanings, place_level
from epiport._text.spelling import fold, fold_code, words_of
from epiport._text.tables import Table
from epiport._text.wording import listed, option, quoted

DEAD = re.compile(
    r"\b(dea(d|ths?)|died|deceased|fatal|obitos?|mort[eoa]?|muert[eoa]|fallecid[oa]|fallecimiento"
    r"|def|defuncion|dece(s|de|dee|duto|duta|sso)|verstorben|tod|sterbedatum|todesdatum)\b"
)
YES = {"1", "yes", "y", "true", "sim", "si", "oui", "ja"}
NO = {"0", "no", "n", "false", "nao", "non", "nein"}
UNKNOWN = {"", "na", "n a", "nan", "null"}
NOT_A_CASE = re.compile(
    r"negati[vf]|discard|descart|exclu|not a case|no[nt] (case|confirm|detect)|suspe|sospech"
    r"|verdacht|pending"
)
_SAYS_NOT_A_CASE = re.compile(rf"((cas[eo]?|fall|test|pcr) )?({NOT_A_CASE.pattern})")
_OUTCOME = re.compile(r"outcome|evoluc|desfecho|desenlace|esito|\b(status|estado|state)\b")
_ALIVE = re.compile(
    r"(alive|recover(ed)?|released|discharged|isolated|cura|recuperad[oa]|leve|guerie?|genesen)$"
)
_ALSO_COUNTS = ({"level"}, {"place"})  # "local" can be the local cases
_BIRTH = re.compile(r"birth|\bdob\b|nasc|nacim|naiss|geburt")
_LATER = re.compile(r"outcome|evoluc|desfecho|discharg|recover|recuper|releas|\balta\b|encerra")
_CLASSIFICATION = re.compile(
    r"classi|classem|clasif|einstuf|result|confirm|positiv|definition|diagnos|status"
)


@dataclass
class Patients:
    """The columns of a list of patients, besides its dates and places."""

    identifier: str | None = None
    personal: list[str] = field(default_factory=list)  # age, sex
    outcomes: list[str] = field(default_factory=list)  # may say that a patient died
    died_on: str | None = None
    ended_on: str | None = None  # the date of any outcome
    checked: list[str] = field(default_factory=list)  # may say that a patient is not a case
    dates: list[str] = field(default_factory=list)  # those that can date a case
    other_dates: list[str] = field(default_factory=list)  # of birth, death or discharge
    batches: dict[str, list[str]] = field(default_factory=dict)  # how many alike a row stands for

    @property
    def names(self) -> list[str]:
        single = [self.died_on, self.ended_on]
        # With a personal column, the row of a patient who has no date is not an empty one.
        return [*filter(None, single), *self.personal[:1], *self.outcomes, *self.checked]


def answer(cell: str) -> str:
    return fold(fold_code(cell))


def is_flag(cells: Iterable[str]) -> bool:
    """Whether a column says yes or no. Beside those words, any other words mean "not known"."""
    said = set(map(answer, cells))
    worded = any(len(word) > 1 for word in said & (YES | NO))
    numbered = any(map(str.isdecimal, said))
    return said <= YES | NO | UNKNOWN or (worded and not numbered and len(said) < 8)


def find_patients(table: Table, options: ReadOptions) -> Patients | None:
    """None for a table of counts."""
    if options.layout == "places" or (options.cases_column and not options.layout):
        return None
    if not options.layout and sum(map(is_date, table.names[:40])) > 1:  # a column for each date
        return None
    cumulative = "cumulative" in (options.counts, options.death_counts)
    if options.cases_column or (options.layout and cumulative):
        raise InputError(
            f"with {option('layout', 'patients')} each row is one case, so no column holds counts"
        )
    if {"NeuerFall", "AnzahlFall", "AnzahlTodesfall"} <= {*table.names}:  # Robert Koch Institute
        return Patients(batches={"confirmed": ["AnzahlFall"], "deaths": ["AnzahlTodesfall"]})
    words = {name: words_of(name) for name in table.names}
    dated = [n for n in words if date_rank(n) is not None or holds_dates(table.sample[n], False)]
    deaths, later, births = (
        [name for name in dated if pattern.search(words[name])]
        for pattern in (DEAD, _LATER, _BIRTH)
    )
    outcomes = [name for name in words if name not in dated and _tells_outcome(table, name)]
    identifier = next((name for name in words if kinds.numbers_patients(table, name)), None)
    settled = [identifier, *dated, *map(table.find, options.where)]
    patients = Patients(
        identifier=identifier,
        personal=[name for name in words if kinds.is_age_or_sex(name)],
        outcomes=outcomes,
        died_on=next(iter(deaths), None),
        ended_on=next((n for n in later if _OUTCOME.search(words[n])), None),
        checked=[name for name in words if name not in settled and _classifies(table, name)],
        dates=[name for name in dated if name not in (*deaths, *later, *births)],
        other_dates=[*deaths, *later, *births],
    )
    if not options.layout and not _is_list(table, patients, options):
        return None
    if named := [table.named(name, "deaths_column") for name in options.deaths_column]:
        patients.died_on = next((name for name in named if name in dated), None)
        patients.outcomes = [name for name in named if name != patients.died_on]
    return patients


def _is_list(table: Table, patients: Patients, options: ReadOptions) -> bool:
    """Whether the columns describe people and count none. If some may, the user must decide."""
    numbered = patients.identifier or any(kinds.numbers_rows(table, name) for name in table.names)
    identified = patients.identifier and not count_name(patients.identifier)
    scattered = any(kinds.is_scattered(table.sample[name]) for name in patients.personal)
    # Of one person, a column of 0 and 1 is a symptom. Of a group, it is a small count.
    individual = identified or (numbered and scattered)
    rest = [
        name
        for name in table.names
        if not (individual and is_flag(table.sample[name]) and not _is_plural(name))
        and not (kinds.is_label(table, name) and (numbered or meanings(name) not in _ALSO_COUNTS))
    ]
    described = (*patients.outcomes, *patients.checked, *map(table.find, options.where))
    worded = [name for name in described if name and kinds.is_text(table.sample[name])]
    flags = [n for n in patients.outcomes if individual or (scattered and not _is_plural(n))]
    for name in rest:
        doubtful = name in flags and not options.deaths_column
        if count_name(name) and name not in worded and not doubtful:
            return False
    if numbers := [name for name in rest if kinds.is_numeric(table.sample[name])]:
        if (
            individual
            or {*numbers} <= {*flags}
            or (patients.personal and patients.dates and patients.other_dates)
        ):
            raise InputError(
                f"{table.path} seems to have a row for each patient, but has numbers in "
                f"{listed(map(quoted, numbers), 4)}. If each row is one person, give "
                f"{option('layout', 'patients')}"
            )
        return False
    # Without an identifier, a column of counts can simply be empty in the first rows.
    complete = numbered or all(table.sample[name] for name in rest if name not in table.unnamed)
    outcomes = any(_has_outcomes(table.sample[name]) for name in patients.outcomes)
    return bool(complete and (patients.personal or outcomes or identified))


def has_survivors(table: Table, patients: Patients) -> bool:
    """Whether an outcome shows that the list is not of the dead alone."""
    return any(
        _ALIVE.match(said) or (said in NO and DEAD.search(words_of(name)))
        for name in patients.outcomes
        for said in map(answer, table.sample[name])
    )


def _classifies(table: Table, name: str) -> bool:
    short = {fold(cell) for cell in table.sample[name] if len(cell.split()) <= 3}
    return bool(_CLASSIFICATION.search(words_of(name)) or any(map(_SAYS_NOT_A_CASE.match, short)))


def _is_plural(name: str) -> bool:
    """Whether a heading is a count's, as "deaths" is and "death" need not be."""
    said = count_name(name)
    plural = re.search(r"[si]\b|case|caso|fall", fold(name))
    return bool(said and (said.form or not said.measure or plural))


def _has_outcomes(cells: list[str]) -> bool:
    # Not in longer remarks, which can speak of someone else's death.
    texts = {fold(cell) for cell in cells if len(cell.split()) <= 3}
    return any(DEAD.match(text) or _ALIVE.match(text) for text in texts)


def _tells_outcome(table: Table, name: str) -> bool:
    words = words_of(name)
    flagged = DEAD.search(words) and is_flag(table.sample[name])
    named = _OUTCOME.search(words) and not place_level(name)
    return bool(flagged or named or _has_outcomes(table.sample[name]))
