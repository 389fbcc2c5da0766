"""The figures that a paper prints, from fixtures/."""

import json
from typing import Any

from epiparity._locations import FIXTURES


def printed_figures(paper: str) -> dict[str, Any]:
    path = FIXTURES / f"{paper}.json"
    figures: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    if figures.get("format") != 1:
        raise ValueError(f"{path} must have format 1, got {figures.get('format')!r}")
    return figures
