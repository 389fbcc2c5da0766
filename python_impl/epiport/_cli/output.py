"""The files that a command writes: whole or not at all, and safe to open in a spreadsheet."""

import contextlib
import io
import itertools
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from epiport._errors import InputError
from epiport._text.spelling import fold

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


class Folder:
    """Where results go. It never replaces a file that the command reads."""

    def __init__(self, path: Path, inputs: Iterable[str | Path]) -> None:
        if path.exists() and not path.is_dir():
            raise InputError(f"--out must be a folder, but {path} is a file")
        self.path = path
        self.written: list[Path] = []
        self._inputs = {Path(name).resolve() for name in inputs}
        self._stems: set[str] = set()

    def stem(self, text: str) -> str:
        """A file name for `text` that stays in the folder and that no earlier call gave."""
        base = fold(text).replace(" ", "-")[:60] or "place"
        numbered = itertools.chain([base], (f"{base}-{n}" for n in itertools.count(2)))
        stem = next(name for name in numbered if name not in self._stems)
        self._stems.add(stem)
        return stem

    def table(self, name: str, table: pd.DataFrame) -> None:
        texts = {
            column: table[column].map(_as_text)
            for column in table
            if table[column].dtype.kind == "O"
        }
        safe = table.assign(**texts).rename(columns=_as_text)  # type: ignore[arg-type]
        self._write(name, safe.to_csv(index=False, lineterminator="\n").encode())

    def figure(self, name: str, figure: Figure) -> None:
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=130)
        self._write(name, image.getvalue())

    def _write(self, name: str, content: bytes) -> None:
        path = self.path / name
        if path.resolve() in self._inputs:
            raise InputError(f"{path} is an input and would be replaced; choose another --out")
        partial = path.with_name(f".{name}.{os.getpid()}")
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(content)
            partial.replace(path)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}; see --out") from None
        finally:
            with contextlib.suppress(OSError):
                partial.unlink()
        self.written.append(path)

    def account(self, most: int = 5) -> str:
        if len(self.written) > most:
            return f"Wrote {len(self.written)} files to {self.path}"
        return "\n".join(f"Wrote {path}" for path in self.written)


def _as_text(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def printed(table: pd.DataFrame, most_rows: int | None = None) -> str:
    """`table` for the screen, with large numbers written in full and a dash for no value."""
    # Where a column counts thousands of persons, fractions of one are only noise.
    large = [str(name) for name, x in table.select_dtypes(float).items() if 1000 <= x.max() < 1e15]
    return table.to_string(
        max_rows=most_rows,
        index=False,
        formatters=dict.fromkeys(large, "{:,.0f}".format),
        float_format="{:.4g}".format,
        na_rep="-",
    )
