"""Where the suite finds its R code, its fixtures and the optional real data."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries both folders inside the package; a checkout keeps them at its top.
_ROOT = _PACKAGE if (_PACKAGE / "r_scripts").is_dir() else _PACKAGE.parents[1]

R_SCRIPTS = _ROOT / "r_scripts"
FIXTURES = _ROOT / "fixtures"
DATA_SETTING = "EPIPARITY_DATA"


def data_file(name: str) -> Path | None:
    """The file `name` of the real data, or None when no data folder is set."""
    folder = os.environ.get(DATA_SETTING)
    if not folder:
        return None
    path = Path(folder) / name
    if not path.exists():
        raise FileNotFoundError(f"{DATA_SETTING} is {folder}, which does not hold {name}")
    return path


def without_data() -> str | None:
    """Why checks on the real data cannot run, or None when they can."""
    if os.environ.get(DATA_SETTING):
        return None
    return f"the real data are absent: set {DATA_SETTING} to their folder (docs/data.md)"
