"""What has to be installed: R packages that suites declare, and the rpy2 that suits this R."""

from dataclasses import dataclass
from importlib import metadata

from rparity._r.startup import release_of


@dataclass(frozen=True, kw_only=True)
class RPackage:
    """A distribution lists these, as dicts, under the entry point "rparity.r_packages".

    `debian` is Debian's package of it. If there is none, `debian_needs` are Debian's packages of
    what it imports, which spares compiling those.
    """

    name: str
    required: bool = True
    debian: str | None = None
    debian_needs: tuple[str, ...] = ()


def r_packages() -> list[RPackage]:
    points = metadata.entry_points(group="rparity.r_packages")
    return [RPackage(**declared) for point in points for declared in point.load()]


def rpy2_for(r_version: str) -> list[str]:
    """rpy2 3.6.7 and later need R 4.5, and R 4.6 needs them.

    Earlier 3.6 releases are no way out for an older R: they pull in the newest rpy2-rinterface.
    That is the part that we use, and rpy2 sets no upper limit on it.
    """
    if release_of(r_version) < (4, 5):
        return ["rpy2==3.5.17"]
    return ["rpy2>=3.6.7,<3.7", "rpy2-rinterface>=3.6.7,<3.7"]
