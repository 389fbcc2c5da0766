"""Which R packages are installed, and whether they load. This needs no rpy2."""

import re
from pathlib import Path
from typing import NamedTuple

from rparity._errors import RUnavailable
from rparity._r.installation import r_environment, r_home
from rparity._r.process import START_SECONDS
from rparity._r.startup import last_words, rscript
from rparity._setup.needs import RPackage

_ANSWER = re.compile(r"^>\t(.*)\t(.*)\t(.*)", re.MULTILINE)  # as inventory.R says it


class Inventory(NamedTuple):
    versions: dict[str, str]  # of R, and of those packages that are installed
    loaded_from: dict[str, str]  # the library of each package that loads
    broken: dict[str, str]  # what is wrong with each that does not, through no fault of another


def take_inventory(packages: list[RPackage]) -> Inventory:
    """Only loading shows that a package was built for another R, or needs one that was."""
    home = r_home()
    arguments = [str(Path(__file__).with_suffix(".R")), *(package.name for package in packages)]
    status, printed = rscript(home, arguments, r_environment(home), START_SECONDS)
    if status is None:
        raise RUnavailable(f"R did not load its packages within {START_SECONDS:g} s")
    answers = _ANSWER.findall(printed)

    def all_of(kind: str) -> dict[str, str]:
        return {name: value for said, name, value in answers if said == kind}

    loaded = all_of("loaded")
    broken = {name: trouble for name, trouble in all_of("broken").items() if name not in loaded}
    if status and not broken:
        raise RUnavailable(f"R could not list its packages: {last_words(_ANSWER.sub('', printed))}")
    return Inventory(all_of("version"), loaded, broken)
