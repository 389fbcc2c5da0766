"""Numbers as people type rates: 0.25, or 1/4."""


def fraction(text: str) -> float | None:
    """The number or quotient that `text` spells; None if it is neither."""
    numerator, slash, denominator = text.partition("/")
    try:
        return float(numerator) / float(denominator if slash else 1)
    except (ValueError, ZeroDivisionError):
        return None
