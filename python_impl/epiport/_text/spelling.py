"""Names reduced to what stays the same across case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

_ACCENTS = re.compile("[\u0300-\u036f]")
_TOTAL = re.compile(
    r"(grand |sub ?)?(total|totale|totales|totais|totals|totaal|totalt)( .*)?|(ins)?gesamt"
    r"|all( (ages|age groups|sexes|states|regions|areas|persons))?|tod[oa]s( (as|os|las|los) .*)?"
    r"|tutt[ie]|ambos( (os |los )?sexos)?|both( sexes)?|overall|nacional|national|nazionale"
)


def simplify(text: str) -> str:
    """`text` without case, accents or repeated spaces. "<5" and "5+" stay apart."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()).replace("’", "'")
    return " ".join(text.lower().split())


@lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    """Lower-case words without accents, one space apart."""
    return " ".join(re.findall(r"[^\W_]+", simplify(text)))


def words_of(text: str) -> str:
    """As `fold`, but "ObjectId" is two words."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))


def fold_code(text: str) -> str:
    """A code without the ".0" that it gains on passing through a column of floats."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def is_total(text: str) -> bool:
    """Whether a cell marks its row as the sum of the others."""
    return _TOTAL.fullmatch(fold(text)) is not None
