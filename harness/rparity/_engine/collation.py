"""Finding out whether R's answer depends on how it sorts text.

Checks run R under C collation, where "Cherry" comes before "apple". Most people's R does not.
"""

import pickle
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import replace

from rparity._errors import ConversionError, RCrash, RError
from rparity._r.function import Answer, RCall, with_options
from rparity._r.vector import RVector

_USUAL = "en_US"


class CollationProbe:
    """Asks R again under a usual locale, for a few of the examples that hold text."""

    def __init__(self) -> None:
        self.note = ""
        # Each probe is one more call, so the likelier kinds of evidence get more of them.
        self._left = {"disordered input": 100, "other input": 10, "result": 2}
        self._tried: set[frozenset[str]] = set()

    def probe(self, call: RCall, answer: Answer, *, urgent: bool) -> None:
        if self.note or call.function.locale or not self._is_worth_a_call(answer, urgent):
            return

        def ask(locale: str | None) -> bytes | None:
            with warnings.catch_warnings(action="ignore"):
                try:
                    reply = replace(
                        call, function=with_options(call.function, locale=locale)
                    ).answer()
                except (RError, RCrash, ConversionError):
                    return None
            return pickle.dumps(reply.vector)

        usual = ask(_USUAL)
        if usual is None or usual == pickle.dumps(answer.vector):
            return
        if usual != (own := ask(None)) and own == ask(None):  # and not by chance
            self.note = (
                "Collation decides R's answer. R ran under C collation, where 'B' sorts before "
                f"'a', and gives another answer in a locale such as {_USUAL}. To choose, give "
                f"RFunction locale={_USUAL!r} or locale='C'."
            )

    def _is_worth_a_call(self, answer: Answer, urgent: bool) -> bool:
        given = frozenset(text for value in answer.arguments for text in _texts(value))
        if sorted(given) != sorted(given, key=_dictionary_key):
            kind = "disordered input"
        elif not all(text.isascii() and text.isalnum() and text.islower() for text in given):
            kind = "other input"
        elif (self._left["result"] or urgent) and next(_texts(answer.vector), None) is not None:
            kind, given = "result", given | frozenset(_texts(answer.vector))
        else:
            return False
        if not urgent and (given in self._tried or not self._left[kind]):
            return False
        self._tried.add(given)
        if not urgent:
            self._left[kind] -= 1
        return True


def _dictionary_key(text: str) -> list[tuple[bool, bool, str]]:
    """Near enough to a dictionary's order: signs, digits, then letters whatever their case."""
    plain = unicodedata.normalize("NFKD", text).casefold()
    return [(c.isalnum(), c.isalpha(), c) for c in plain] + [(False, False, text.swapcase())]


def _texts(vector: RVector | None) -> Iterator[str]:
    if vector is None:
        return
    if vector.type == "character":
        yield from filter(None, vector.values)
    elif vector.type == "list":
        for item in vector.values:
            yield from _texts(item)
    else:
        yield from _texts(vector.attributes.get("names"))
    yield from _texts(vector.attributes.get("levels"))
