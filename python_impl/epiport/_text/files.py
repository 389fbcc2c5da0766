"""A file of any supported packing and encoding, as UTF-8 text of bounded size."""

import codecs
import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import IO

from epiport._errors import InputError
from epiport._text.wording import listed, option, quoted
from epiport._text.workbooks import sheet_as_csv

MAX_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
_CHUNK = 1 << 22
_BEST_DEFLATE_RATIO = 1032
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Excel workbook",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\xfd7zXZ": "an xz archive",
    b"BZh9": "a bzip2 archive",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
    b"<?xml": "an XML document",
    b"{": "a JSON document",
    b"[{": "a JSON document",
    b"version https://git-lfs": "a Git LFS pointer to the data",
}


def read_text(path: Path, encoding: str | None, sheet: str | None, notes: list[str]) -> bytearray:
    """A plain, gzip or zip file as UTF-8, adding to `notes`; a workbook's sheet comes as CSV."""
    if path.is_dir():
        raise InputError(f"{path} is a directory; name the files in it")
    try:
        with path.open("rb") as file:
            _check_size(path, os.fstat(file.fileno()).st_size)
            magic = file.peek(4)[:4]
            if magic == b"PK\x03\x04":
                return _unzip(path, file, encoding, sheet, notes)
            if sheet is not None:
                raise InputError(f"{path} is not an xlsx workbook; leave out {option('sheet')}")
            if magic.startswith(b"\x1f\x8b"):
                _check_gzip_size(path, file)
                with gzip.open(file) as unpacked:
                    return _decode(path, unpacked, encoding, notes)
            return _decode(path, file, encoding, notes)
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is damaged or cut short ({error}); download it again") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def _check_size(path: Path, size: int, rows: int = 0, or_else: str = "") -> None:
    if size > MAX_BYTES or rows > MAX_ROWS:
        raise InputError(
            f"{path} is over the size limit of {MAX_BYTES / 1e9:g} GB unpacked and {MAX_ROWS:,} "
            f"rows{or_else}; keep the header and your places' rows, for example with grep"
        )


def _check_gzip_size(path: Path, file: IO[bytes]) -> None:
    """Refuse by the size in gzip's last four bytes, which in a cut file are arbitrary."""
    if not file.seekable() or (packed := file.seek(0, os.SEEK_END)) < 4:
        return
    file.seek(-4, os.SEEK_END)
    declared = int.from_bytes(file.read(4), "little")
    file.seek(0)
    if declared <= packed * _BEST_DEFLATE_RATIO:
        _check_size(path, declared, or_else=", or its download was cut short")


def _unzip(
    path: Path, file: IO[bytes], encoding: str | None, sheet: str | None, notes: list[str]
) -> bytearray:
    if not file.seekable():
        raise InputError(f"{path} is a zip or xlsx file, which cannot be read from a pipe")
    with zipfile.ZipFile(file) as archive:
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not member.filename.startswith("__MACOSX/")
        ]
        size = sum(member.file_size for member in members)
        if "xl/workbook.xml" in archive.namelist():
            return bytearray(sheet_as_csv(path, file, size, sheet, notes), "utf-8")
        if len(members) != 1:
            names = listed(quoted(member.filename) for member in members)
            raise InputError(f"{path} is an archive of {names}; unpack it and name the tables")
        _check_size(path, size)
        try:
            unpacked = archive.open(members[0])
        except RuntimeError as error:  # a password, or a method that zipfile lacks
            raise InputError(f"cannot unpack {path} ({error}); unpack it first") from None
        with unpacked:
            return _decode(path, unpacked, encoding, notes)


def _decode(
    path: Path, file: IO[bytes] | gzip.GzipFile, encoding: str | None, notes: list[str]
) -> bytearray:
    first = file.read(_CHUNK)
    for magic, kind in _OTHER_FORMATS.items():
        if first[:200].lstrip().startswith(magic):
            raise InputError(f"{path} is {kind}, not a table; save the data as CSV or xlsx")
    chunks = chain([first], iter(lambda: file.read(_CHUNK), b""))
    encoding = encoding or _marked_encoding(first)
    text, rows = bytearray(), 0
    try:
        for chunk in _recode(chunks, encoding) if encoding else _western(chunks, notes):
            if b"\0" in chunk:
                raise InputError(
                    f"{path} is not a text table: it holds NUL bytes. Save it as CSV or xlsx, "
                    f"or give {option('encoding')}"
                )
            text += chunk
            rows += chunk.count(b"\n") or chunk.count(b"\r")
            _check_size(path, len(text), rows - 1)
    except UnicodeError:
        raise InputError(
            f"{path} is not text in {encoding or 'UTF-8 or Windows-1252'}; save it as UTF-8 CSV, "
            f"or give {option('encoding')}"
        ) from None
    while text.startswith(codecs.BOM_UTF8):
        del text[:3]
    return text


def _marked_encoding(start: bytes) -> str | None:
    # UTF-32's little-endian mark begins with UTF-16's, so it goes first.
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Latin text in UTF-16 has a zero in every other byte.
    even, odd = start[0:400:2], start[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def _recode(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)  # unlike codecs.lookup, refuses "hex" and "zip"
    except (LookupError, TypeError):
        raise InputError(
            f"{option('encoding')} must name an encoding, such as cp850; got {quoted(encoding)}"
        ) from None
    return (piece.encode() for piece in codecs.iterdecode(chunks, encoding))


def _western(chunks: Iterator[bytes], notes: list[str]) -> Iterator[bytes]:
    """UTF-8, or Windows-1252 line by line: files joined by hand can hold both."""
    rest = b""
    for chunk in chain(chunks, [b""]):
        block = rest + chunk
        end = max(block.rfind(b"\n"), block.rfind(b"\r")) + 1 if chunk else 0
        block, rest = (block[:end], block[end:]) if end else (block, b"")
        if not _is_utf8(block):
            notes[:] = [
                f"Text that is not UTF-8 was read as Windows-1252; see {option('encoding')}."
            ]
            mixed = not block.decode(errors="ignore").isascii()
            block = b"".join(
                piece if _is_utf8(piece) else piece.decode("cp1252").encode()
                for piece in (block.splitlines(keepends=True) if mixed else [block])
            )
        yield block


def _is_utf8(block: bytes) -> bool:
    try:
        block.decode()
    except UnicodeDecodeError:
        return False
    return True
