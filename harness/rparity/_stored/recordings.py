"""R's answers on disk, a file for each check. The format is described in docs/recordings.md."""

import hashlib
import io
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rparity._errors import ConversionError, RecordingError
from rparity._r.function import RFunction, resolved, with_fallbacks
from rparity._r.session import session
from rparity._stored import r_code
from rparity._stored.code_used import digest_now, text_of
from rparity._stored.files import checksum, digest, file_name, write_whole
from rparity._stored.fingerprints import fingerprint, has_fingerprint
from rparity._stored.notation import decode, encode, large_arrays_in, to_text

_RENEW = "Run `rparity record` where R is installed."

Arguments = Callable[[dict[str, Any]], dict[str, Any]]
Draw = tuple[str, Any]
"""A port's request for random numbers, as a sampler and a digest, and R's reply."""


class Case(NamedTuple):
    """What the reference said to `inputs`: an answer for each draw, or an error.

    `stream` is what a port that takes `rng` drew from R. It is None unless the case is recorded.
    `nearby` are the answers to slightly moved inputs, for a tolerance that allows for rounding.
    """

    inputs: dict[str, Any]
    answers: list[Any]
    error: str | None = None
    stream: list[Draw] | None = None
    nearby: list[Any] | None = None


class Recording(NamedTuple):
    """`pairing` is how a search paired the outputs, and `strategy` identifies that of inputs."""

    cases: list[Case]
    function: str
    origin: str
    versions: dict[str, str | None]
    seed: int
    pairing: dict[str, Any]
    strategy: dict[str, Any] | None


def write(
    folder: Path,
    name: str,
    function: RFunction,
    cases: Sequence[Case],
    arguments: Arguments,
    **optional: Any,
) -> None:
    """The `optional` keys of the format are left out where they are empty."""
    path, arrays = folder / file_name(name), dict[str, Any]()
    try:
        digests = [fingerprint(arguments(case.inputs)) for case in cases]
        with large_arrays_in(arrays):
            examples = list(map(_example, cases, digests))
    except ConversionError as error:
        raise RecordingError(f"{name} cannot be recorded: {error}") from None
    packed = io.BytesIO()
    np.savez_compressed(packed, **arrays)
    beside = f"{path.stem}.{hashlib.sha256(packed.getvalue()).hexdigest()[:12]}.npz"
    stored = {
        "format": _format(bool(arrays)),
        "check": name,
        "reference": _identity(function),
        **({"code_sha256": _code_digest(function.source)} if function.source else {}),
        "origin": function.origin,
        "versions": session.versions(function.requires) | session.loaded_versions(),
        **{key: value for key, value in optional.items() if value},
        **({"arrays": beside} if arrays else {}),
        "examples": examples,
    }
    try:
        if arrays:
            write_whole(folder / beside, packed.getvalue())
        write_whole(path, to_text(stored | {"checksum": checksum(stored)}) + "\n")
        for earlier in set(folder.glob(f"{path.stem}.*.npz")) - {folder / beside}:
            earlier.unlink()
    except OSError as error:
        raise RecordingError(f"cannot write {path}: {error.strerror}") from None


def _format(has_arrays: bool) -> int:
    """Format 2 is used only where it is needed, so that earlier releases read all the rest."""
    return 2 if has_arrays else 1


def _example(case: Case, arguments_digest: str) -> dict[str, Any]:
    return {
        "inputs": encode(case.inputs),
        "arguments_digest": arguments_digest,
        **({"answers": encode(case.answers)} if case.error is None else {"error": case.error}),
        **({"stream": [[x, encode(y)] for x, y in case.stream]} if case.stream else {}),
        **({} if case.nearby is None else {"nearby": encode(case.nearby)}),
    }


def exists(folder: Path, name: str) -> bool:
    return (folder / file_name(name)).exists()


def original_at_stake(folder: Path, name: str, reference: RFunction) -> str | None:
    """The recording, in words, if recording now would put a stand-in's in an original's place."""
    path, used = folder / file_name(name), resolved(reference)
    alternatives = with_fallbacks(reference)
    absent = [str(function) for function in alternatives[: alternatives.index(used)]]
    if not path.exists():
        return None
    try:
        stored = _load(path)
    except RecordingError:
        return f"{path}, which cannot be read and may be of the original," if absent else None
    recorded = stored["reference"]["function"]
    demoted = stored["origin"] == "original" and used.origin != "original"
    if demoted or (recorded in absent and recorded != str(used)):
        return f"{path}, the recording of the original {recorded},"
    return None


def read(
    folder: Path,
    name: str,
    reference: RFunction,
    *,
    fixed: Sequence[dict[str, Any]],
    arguments: Arguments,
    require_original: bool,
) -> Recording:
    """Raises `RecordingError` if it is missing, damaged or stale."""
    stored = _load(folder / file_name(name))
    candidates = [reference] if require_original else with_fallbacks(reference)
    recorded = stored["reference"]
    if not any(_is_of(stored, function) for function in candidates):
        if any(recorded["function"] == str(function) for function in candidates):
            raise stale(folder, name, f"{recorded['function']} has changed since")
        if "inline_sha256" in recorded and reference.code is not None:
            raise stale(folder, name, "the inline R code has changed since")
        raise stale(folder, name, f"it is of {recorded['function']}, not of {reference}")
    found = _recording(folder, stored, arguments)
    if len(found.cases) < len(stored["examples"]):
        raise stale(folder, name, "the check now gives R other arguments")
    if not set(map(fingerprint, fixed)) <= {fingerprint(case.inputs) for case in found.cases}:
        raise stale(folder, name, "it lacks one of the check's fixed examples")
    return found


def read_as_it_is(folder: Path, name: str, arguments: Arguments) -> Recording:
    """Stale or not, with those cases for which R would still be given the same arguments."""
    return _recording(folder, _load(folder / file_name(name)), arguments)


def _recording(folder: Path, stored: dict[str, Any], arguments: Arguments) -> Recording:
    with large_arrays_in(_arrays(folder / stored["arrays"]) if "arrays" in stored else {}):
        examples = decode(stored["examples"])
    cases = [
        Case(
            x["inputs"],
            x.get("answers", []),
            x.get("error"),
            list(map(tuple, x.get("stream", ()))),
            x.get("nearby"),
        )
        for x in examples
        if has_fingerprint(arguments(x["inputs"]), x["arguments_digest"])
    ]
    about = stored["reference"]["function"], stored["origin"], stored["versions"]
    optional = stored.get("seed", 0), stored.get("outputs", {}), stored.get("strategy")
    return Recording(cases, *about, *optional)


def _arrays(path: Path) -> dict[str, Any]:
    try:
        packed = path.read_bytes()
    except OSError as error:
        raise RecordingError(f"cannot read {path}: {error.strerror}. {_RENEW}") from None
    if not path.stem.endswith(hashlib.sha256(packed).hexdigest()[:12]):
        raise RecordingError(f"the recording {path} is damaged: its checksum is wrong. {_RENEW}")
    return dict(np.load(io.BytesIO(packed)))


def stale(folder: Path, name: str, why: str) -> RecordingError:
    return RecordingError(f"the recording {folder / file_name(name)} is stale: {why}. {_RENEW}")


def _load(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
        version, written = stored["format"], stored.pop("checksum", None)
    except FileNotFoundError:
        raise RecordingError(f"there is no recording {path}. {_RENEW}") from None
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise RecordingError(f"the recording {path} is damaged: {error!r}. {_RENEW}") from None
    if version != _format("arrays" in stored):
        raise RecordingError(
            f"the recording {path} has format {version!r}; upgrade rparity to read it"
        )
    if written != checksum(stored):
        raise RecordingError(f"the recording {path} is damaged: its checksum is wrong. {_RENEW}")
    return dict(stored)


def _is_of(stored: dict[str, Any], function: RFunction) -> bool:
    recorded, identity = stored["reference"], _identity(function)
    if function.source and "code" in stored:
        is_same = recorded | {"source_sha256": identity["source_sha256"]} == identity
        code = stored["code"]
        return bool(is_same and digest_now(function.source, code) == code["sha256"])
    if recorded == identity:
        return True
    if function.code is not None:  # its name shows its layout, which may change
        return bool(recorded | {"function": identity["function"]} == identity)
    # Without a digest of the code, which early recordings lack, any edit has to count.
    return (
        function.source is not None
        and recorded | {"source_sha256": identity["source_sha256"]} == identity
        and stored.get("code_sha256") == _code_digest(function.source)
    )


def _identity(function: RFunction) -> dict[str, Any]:
    identity = {
        "function": str(function),
        "select": list(function.select),
        "seeded": function.seeded,
    }
    if function.attributes:
        identity["attributes"] = function.attributes is True or list(function.attributes)
    if function.locale:
        identity["locale"] = function.locale
    if function.source:
        identity["source_sha256"] = digest(text_of(function.source))
    if function.code is not None:
        identity["inline_sha256"] = checksum(r_code.tokens(function.code.replace("\r\n", "\n")))
    return identity


def _code_digest(source: Path) -> str:
    return checksum(r_code.tokens(text_of(source)))
