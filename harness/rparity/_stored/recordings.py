"""R's answers on disk, a file for each check. The format is described in docs/recordings.md."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from rparity._errors import ConversionError, RecordingError
from rparity._r.function import RFunction, resolved, with_fallbacks
from rparity._r.session import session
from rparity._stored import r_code
from rparity._stored.files import checksum, digest, file_name, write_whole
from rparity._stored.fingerprints import fingerprint, has_fingerprint
from rparity._stored.notation import decode, encode, to_text
from rparity._stored.provenance import port_versions

_FORMAT = 1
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


def write(
    folder: Path,
    name: str,
    function: RFunction,
    cases: Sequence[Case],
    arguments: Arguments,
    port: object,
    pairing: Mapping[str, Any],
) -> None:
    try:
        examples = [
            {
                "inputs": encode(case.inputs),
                "arguments_digest": fingerprint(arguments(case.inputs)),
                **(
                    {"answers": encode(case.answers)}
                    if case.error is None
                    else {"error": case.error}
                ),
                **({"stream": [[x, encode(y)] for x, y in case.stream]} if case.stream else {}),
                **({} if case.nearby is None else {"nearby": encode(case.nearby)}),
            }
            for case in cases
        ]
    except ConversionError as error:
        raise RecordingError(f"{name} cannot be recorded: {error}") from None
    stored = {
        "format": _FORMAT,
        "check": name,
        "reference": _identity(function),
        **({"code_sha256": _code_digest(function.source)} if function.source else {}),
        "origin": function.origin,
        "versions": session.versions(function.requires) | session.loaded_versions(),
        "port_packages": port_versions(port),
        **({"outputs": dict(pairing)} if pairing else {}),
        "examples": examples,
    }
    path = folder / file_name(name)
    try:
        write_whole(path, to_text(stored | {"checksum": checksum(stored)}) + "\n")
    except OSError as error:
        raise RecordingError(f"cannot write {path}: {error.strerror}") from None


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
) -> tuple[list[Case], str, dict[str, Any]]:
    """The recorded cases, what they were recorded from, and how a search paired the outputs."""
    stored = _load(folder / file_name(name))
    candidates = [reference] if require_original else with_fallbacks(reference)
    recorded = stored["reference"]
    if not any(_is_of(stored, function) for function in candidates):
        if any(recorded["function"] == str(function) for function in candidates):
            raise stale(folder, name, f"{recorded['function']} has changed since")
        if "inline_sha256" in recorded and reference.code is not None:
            raise stale(folder, name, "the inline R code has changed since")
        raise stale(folder, name, f"it is of {recorded['function']}, not of {reference}")
    cases = []
    for example in stored["examples"]:
        inputs = decode(example["inputs"])
        if not has_fingerprint(arguments(inputs), example["arguments_digest"]):
            raise stale(folder, name, "the check now gives R other arguments")
        stream = [(request, decode(values)) for request, values in example.get("stream", ())]
        answers, nearby = decode(example.get("answers", [])), decode(example.get("nearby"))
        cases.append(Case(inputs, answers, example.get("error"), stream, nearby))
    if not set(map(fingerprint, fixed)) <= {fingerprint(case.inputs) for case in cases}:
        raise stale(folder, name, "it lacks one of the check's fixed examples")
    versions = ", ".join(f"{package} {version}" for package, version in stored["versions"].items())
    source = f"from {stored['origin']}, {recorded['function']}; {versions}"
    return cases, source, stored.get("outputs", {})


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
    if version != _FORMAT:
        raise RecordingError(
            f"the recording {path} has format {version!r}; upgrade rparity, which reads {_FORMAT}"
        )
    if written != checksum(stored):
        raise RecordingError(f"the recording {path} is damaged: its checksum is wrong. {_RENEW}")
    return dict(stored)


def _is_of(stored: dict[str, Any], function: RFunction) -> bool:
    recorded, identity = stored["reference"], _identity(function)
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
        identity["source_sha256"] = digest(_text(function.source))
    if function.code is not None:
        identity["inline_sha256"] = checksum(r_code.tokens(function.code.replace("\r\n", "\n")))
    return identity


def _code_digest(source: Path) -> str:
    return checksum(r_code.tokens(_text(source)))


def _text(source: Path) -> str:
    try:
        return source.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise RecordingError(f"cannot read {source}: {error.strerror}") from None
