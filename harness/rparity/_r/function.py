"""An R function that Python can call."""

import copy
import hashlib
import math
import operator
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from rparity._errors import ConversionError, RError, RUnavailable, RWarning
from rparity._r.branches import Listing
from rparity._r.from_r import from_r
from rparity._r.objects import THEN
from rparity._r.session import Formals, Session, session
from rparity._r.to_r import to_r
from rparity._r.vector import RVector, text

_DOTS = re.compile(r"[.][.]\d+")  # R's name for an unnamed argument in `...`
_LONGEST_LABEL = 72
_TRUE = RVector("logical", [True])
_listings: dict[tuple[str, str], Listing] = {}


class InputTraits(NamedTuple):
    longest: int = 0
    has_ties: bool = False
    has_missing: bool = False


class Answer(NamedTuple):
    """What one call gave. `marks` and `traits` are empty unless it counted branches."""

    value: Any
    vector: RVector | None
    arguments: list[RVector | None]
    tags: list[str]
    warnings: list[str]
    lost: list[tuple[str, str]]  # a path, and its attribute or "" for all of it
    marks: dict[Listing, list[int]]
    traits: InputTraits | None


class RFunction:
    """An R function that you can call from Python, or use as the reference of a check.

    Call it with positional or keyword arguments. Scalars, arrays, dicts and DataFrames are
    converted to their counterparts in R, and the result is converted back. The keyword `na_rm`
    reaches R as `na.rm` if the function or one of its S3 methods declares that argument. An
    argument that only passes through `...` needs its R spelling.

    R starts at the first call, in a process of its own. Calls from several threads take turns.
    For a function that is only a line or two of R, see `RFunction.inline`.

    Parameters
    ----------
    name
        A package's function, such as "stats::sd"; or the name of one that `source` defines.
    source
        The .R file, in UTF-8, that defines the function. It is read again when it changes. A
        relative path starts from the working directory, so in a suite write
        ``Path(__file__).with_name("model.R")``.
    origin
        What reports call this reference: "original" (the default for a package's function) or
        "r_scripts" (the default for one from a file).
    requires
        The names of the R packages that the function needs, besides its own.
    fallback
        Another `RFunction` to use when one of those packages is not installed. Reports say so.
    select
        The element of R's result to bring back, or a list of several, which come as a dict. Each
        is a name, an S4 object's slot, a matrix's column, or a path such as ``"fit$coefficients"``,
        ``"@coef"`` or ``"tables[[2]]$p"``. If an element is itself named like the path, that
        element is taken. By default the whole result comes back.
    seeded
        If True, the keyword `seed` goes to R's `set.seed` instead of to the function.
    timeout
        Seconds allowed for one call, 60 by default. After that R is stopped.
    attributes
        Attributes of the result to bring back, such as ``["tsp"]``, or True for all but the class.
        The result then comes as ``{"value": ..., "tsp": ...}``. A time series also has "start",
        "end" and "frequency", as R's functions of those names give them. Other attributes are
        dropped, and a check says which.
    locale
        The locale by which R sorts and compares text, such as "en_US". It changes nothing else.
        The default is the C locale, in which "Z" comes before "a". A check then repeats some of
        its examples under "en_US", and says if that changes an answer.
    covers
        If this function is only a wrapper: the functions behind it, such as ``["stats::lm"]``,
        whose branches a check should count instead of the wrapper's own.

    Raises
    ------
    RError
        From a call, if the R function signals an error.
    RTimeout, RCrash
        From a call, if R takes too long or dies.
    RUnavailable
        From a call, if R, a required package or the function cannot be found.
    ConversionError
        From a call, if an argument or the result has no counterpart in the other language.

    Notes
    -----
    R runs in UTF-8 and UTC, with English messages, and its plots are discarded. After each call
    these are restored: R's options, seed and generator, working directory, locale, environment
    variables, attached packages, global variables and the sourced file's own variables. Files on
    disk and state inside a package are not restored. What a file sets while it loads applies to
    its own functions only, except that `library()` applies to all and `setwd()` to none.

    Functions such as `lm` look for `weights`, `offset` and `subset` among the data's columns. When
    one argument is a table, the others therefore reach R as if you had typed their values, so
    ``weights=[1, 5, 1, 1]`` is used even if the table has a column of that name.

    Examples
    --------
    >>> from rparity import RFunction
    >>> RFunction("stats::median")([1.0, 4.0, None], na_rm=True)
    2.5
    >>> p_value = RFunction("stats::t.test", select="p.value")
    >>> round(p_value([1.0, 2.0, 4.0]), 4)
    0.1181
    >>> RFunction("base::sort", locale="en_US")(["b", "C", "a"]).tolist()
    ['a', 'b', 'C']
    """

    def __init__(
        self,
        name: str,
        *,
        source: str | os.PathLike[str] | None = None,
        origin: Literal["original", "r_scripts"] | None = None,
        requires: Sequence[str] = (),
        fallback: "RFunction | None" = None,
        select: str | Sequence[str] = (),
        seeded: bool = False,
        timeout: float = 60.0,
        attributes: bool | str | Sequence[str] = (),
        locale: str | None = None,
        covers: str | Sequence[str] = (),
    ) -> None:
        if not isinstance(name, str) or not name:
            raise TypeError(f"name must be text such as 'stats::sd', got {name!r}")
        if "::" in name and source is not None:
            raise ValueError(f"{name} names a package, so it cannot also have a source")
        if origin not in (None, "original", "r_scripts"):
            raise ValueError(f"origin must be 'original' or 'r_scripts', got {origin!r}")
        if not 0 < timeout <= math.inf:
            raise ValueError(f"timeout must be a positive number of seconds, got {timeout!r}")
        if not (locale is None or (isinstance(locale, str) and locale)):
            raise TypeError(f"locale must be text such as 'en_US', got {locale!r}")
        self.name = name
        self.code: str | None = None
        self.source = None if source is None else Path(source).resolve()
        self.origin = origin or ("original" if source is None else "r_scripts")
        needed = [package_and_name(self)[0], *_several(requires)]
        self.requires = tuple(dict.fromkeys(filter(None, needed)))
        self.fallback = fallback
        self.select = _several(select)
        self.seeded = seeded
        self.timeout = timeout
        self.attributes: Literal[True] | tuple[str, ...] = (
            True if attributes is True else _several(attributes or ())
        )
        self.locale = locale
        self.covers = _several(covers)

    @classmethod
    def inline(cls, code: str, **options: Any) -> Self:
        """Make an `RFunction` from R code, without a file.

        Parameters
        ----------
        code
            R code whose last expression is a function. It may first define helpers. It is parsed
            at the first call, which raises `RUnavailable` if it gives no function. Editing the
            code makes its recordings stale.
        **options
            Those of `RFunction`, other than `source`. The code can use what the packages in
            `requires` export, without ``package::``. As for a file, `origin` is "r_scripts"
            unless you say that the code only wraps the "original".

        Returns
        -------
        RFunction
            Reports name it by the start of its code. Its attribute `code` has the whole text,
            and is None for any other `RFunction`.

        Examples
        --------
        >>> from rparity import RFunction
        >>> RFunction.inline("function(x) diff(range(x))")([3.0, 9.0, 4.0])
        6.0
        """
        if not isinstance(code, str):
            raise TypeError(f"code must be text such as 'function(x) sd(x)', got {code!r:.80}")
        if not code.strip():
            raise ValueError("code is empty; it must be a function such as 'function(x) sd(x)'")
        if "source" in options:
            raise TypeError("inline code cannot also have a source")
        options["origin"] = options.get("origin") or "r_scripts"
        function = cls("inline", **options)
        function.code, function.name = str(code), _label(code)
        return function

    def __repr__(self) -> str:
        if self.code is not None:
            return f"RFunction.inline({self.code!r})"
        source = f", source={self.source.name!r}" if self.source else ""
        return f"RFunction({self.name!r}{source})"

    def __str__(self) -> str:
        return f"{self.name} in {self.source.name}" if self.source else self.name

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        return RCall(resolved(self), kwargs, args).answer().value


@dataclass(frozen=True)
class RCall:
    """One call of an R function, which can be made again."""

    function: RFunction
    kwargs: Mapping[str, Any]
    args: Sequence[Any] = ()
    seed: int | None = None
    lenient: bool = False  # leave out the elements of a list that cannot cross
    in_scratch: bool = False  # run in a folder that is thrown away

    def answer(self, *, count_branches: bool = False) -> Answer:
        function, named, seed = self.function, dict(self.kwargs), self.seed
        if function.seeded and (given := named.pop("seed", None)) is not None:
            seed = checked_seed(given)
        then = to_r(named.pop(THEN, None), "the second call")
        values = {f".argument{i}": to_r(x, f"argument {i}") for i, x in enumerate(self.args, 1)}
        for name, x in named.items():
            values[f".dots{name}" if _DOTS.fullmatch(name) else name] = to_r(x, f"argument {name}")
        attributes = function.attributes
        options = {
            "seed": seed is not None and RVector("integer", [seed]),
            "select": function.select and text(*function.select),
            "attributes": _TRUE if attributes is True else attributes and text(*attributes),
            "locale": function.locale and text(function.locale),
            "lenient": self.lenient and _TRUE,
            "in_scratch": self.in_scratch and _TRUE,
            "then": then,
            "counting": count_branches and _TRUE,
        }
        with session.lock:
            key, formals = load(function)
            tags = [""] * len(self.args) + [r_name(name, formals.of_any_method) for name in named]
            tags = ["" if _DOTS.fullmatch(tag) else tag for tag in tags]
            request = {
                "operation": text("call"),
                "key": text(key),
                "arguments": RVector("list", list(values.values()), {"names": text(*values)}),
                "tags": text(*tags),
                **{name: x for name, x in options.items() if x},  # each field takes time to send
            }
            reply = session.ask(request, function.timeout)
        assert reply.value is not None
        vector, lost, *counts = reply.value.values
        marks, traits = _counts(key, *counts) if counts else ({}, None)
        for message in reply.warnings:
            warnings.warn(f"{function.name}: {message}", RWarning, stacklevel=3)
        losses = list(zip(lost.values[::2], lost.values[1::2], strict=True))
        value, arguments = from_r(vector, "result"), list(values.values())
        return Answer(value, vector, arguments, tags, reply.warnings, losses, marks, traits)


def package_and_name(function: RFunction) -> tuple[str | None, str]:
    package, colons, name = function.name.partition("::")
    if colons and function.code is None:
        return package, name.removeprefix(":")
    return None, function.name


def with_options(function: RFunction, **options: Any) -> RFunction:
    """A copy with other options, which its fallback takes too."""
    changed, fallback = copy.copy(function), function.fallback
    vars(changed).update(options, fallback=fallback and with_options(fallback, **options))
    return changed


def with_fallbacks(function: RFunction) -> list[RFunction]:
    return [function, *with_fallbacks(function.fallback)] if function.fallback else [function]


def missing_packages(function: RFunction) -> list[str]:
    return [name for name, version in session.versions(function.requires).items() if not version]


def resolved(function: RFunction) -> RFunction:
    """The function or, if a package that it needs is absent, its fallback."""
    if not (missing := missing_packages(function)):
        return function
    if function.fallback:
        return resolved(function.fallback)
    raise RUnavailable(
        f"{function} needs the R package {missing[0]}, which is not installed. "
        f'Run install.packages("{missing[0]}") in R; Debian may have it as '
        f"r-cran-{missing[0].lower()}. `rparity setup` installs those that a suite declares."
    )


def load(function: RFunction, r: Session = session) -> tuple[str, Formals]:
    """The function's key in R's process, and the names of its arguments."""
    source, requires = function.source, function.requires
    try:
        status = source and source.stat()
    except OSError as error:
        raise RUnavailable(f"cannot read {source}: {error.strerror}") from None
    stamp = status and f"{source} {status.st_mtime_ns} {status.st_size}"
    if function.code is not None:  # R limits the length of a name
        stamp = hashlib.sha256(ascii((function.code, requires)).encode()).hexdigest()
    key = f"{function.name} {stamp} {function.covers} {requires}"
    package, name = package_and_name(function)
    request = {
        "name": name,
        "package": package,
        "internal": ":::" in function.name,
        "packages": requires,
        "requires": requires or None,
        "code": function.code,
        "source": source and str(source),
        "stamp": stamp,
        "covers": function.covers or None,
    }
    try:
        return key, r.load(key, request, function.timeout)
    except RError as error:
        raise RUnavailable(f"cannot load {function}: {error}") from None


def ask_about(function: RFunction, operation: str, r: Session = session, /, **fields: Any) -> Any:
    """Have R do something with the function other than call it."""
    with r.lock:
        return ask_r(r, operation, function.timeout, key=load(function, r)[0], **fields)


def ask_r(r: Session, operation: str, seconds: float, /, **fields: Any) -> Any:
    request = {name: to_r(x, name) for name, x in (fields | {"operation": operation}).items()}
    return from_r(r.ask(request, seconds).value, operation)


def packages_used(function: RFunction) -> dict[str, str]:
    """The version of each package that the function has used so far, other than R's own."""
    known = [*function.requires, *session.loaded_by(load(function)[0])]
    versions = session.versions(ask_about(function, "packages", packages=known))
    return {name: version for name, version in versions.items() if version and name != "R"}


def _counts(
    key: str, marks: RVector, traits: RVector, listings: RVector | None
) -> tuple[dict[Listing, list[int]], InputTraits]:
    for name, fields in (from_r(listings, "listings") or {}).items():
        _listings.setdefault((key, name), Listing.from_fields(name, fields))
    pairs = zip(marks.attribute("names") or (), marks.values, strict=True)
    taken = {_listings[key, name]: x.values.tolist() for name, x in pairs}
    return taken, InputTraits(*traits.values.tolist())


def _label(code: str) -> str:
    lines = (line for line in code.splitlines() if not line.lstrip().startswith("#"))
    label = " ".join(" ".join(lines).split()) or "inline code"
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 2].rstrip()} …"


def _several(names: str | Sequence[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())


def r_name(name: str, formals: Sequence[str]) -> str:
    """The R argument that a Python keyword stands for."""
    dotted = name.replace("_", ".")
    return dotted if name not in formals and dotted in formals else name


def checked_seed(seed: Any) -> int:
    if not hasattr(seed, "__index__") or abs(seed) >= 2**31:
        raise ConversionError(f"argument seed must be an integer within ±(2^31 − 1), got {seed!r}")
    return operator.index(seed)
