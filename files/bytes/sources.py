"""The bytes of a file, of each file in a folder, and of what is packed in those."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sized
from pathlib import Path

from ...model.errors import InputError, shown

MAX_BYTES = 250_000_000
MAX_FILES = 5000
_PACKERS = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_NO_TABLE = re.compile(r"^[.~_]|\.(md|pdf|html?|json|toml|png|jpe?g|docx?|py|ini|db)$", re.I)


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    try:
        if os.path.isdir(path):  # noqa: PTH112  (Path's own raises on a name that is too long)
            raise InputError(f"{path} is a folder. Give the name of a file.")
        with path.open("rb") as file:
            # A pipe reports no size, so the read is limited too.
            data = b"" if (size := path.stat().st_size) > limit else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    _within(path, max(size, len(data)), limit)
    return data


def path_of(name: object, key: str, kinds: str) -> Path:
    if not isinstance(name, str | os.PathLike) or "\0" in str(name):
        raise InputError(f"{key} is {shown(name)}, but must be {kinds}.")
    return Path(os.path.expanduser(name))  # noqa: PTH111  (Path's own raises on "~nobody")


def files_in(source: object) -> tuple[Path, ...]:
    """One file or several, and a folder's in order of name, apart from those of other kinds."""
    found = []
    for name in source if isinstance(source, list | tuple) and source else [source]:
        tables = [path := path_of(name, "log", "files, a folder or a DataFrame")]
        if os.path.isdir(path):  # noqa: PTH112
            tables = sorted(f for f in path.glob("*") if f.is_file() and _may_be_table(f.name))
            _few_enough(path, tables)
        found += tables
    return tuple(dict.fromkeys(found))


def contents(paths: Iterable[Path]) -> Iterator[tuple[Path, bytes]]:
    """The name and bytes of each file, or of each that it packs. The limit is on them all."""
    total = 0
    for path in paths:
        try:
            for name, data in _unpacked(path, read_bytes(path), depth=2):
                _within(name, total := total + len(data), MAX_BYTES)
                yield name, data
        except _DAMAGE:
            fault = "is damaged, cut short or locked with a password. Export it again."
            raise InputError(f"{path} {fault}") from None


def _unpacked(path: Path, data: bytes, depth: int) -> Iterator[tuple[Path, bytes]]:
    for signature, opened in _PACKERS.items():
        if depth and re.match(signature, data):
            with opened(io.BytesIO(data)) as packed:  # type: ignore[operator]
                size = 0
                while block := packed.read(2**22):  # measured first, so a refusal takes no memory
                    _within(path, size := size + len(block), MAX_BYTES)
                packed.seek(0)
                yield from _unpacked(path, packed.read(), depth - 1)
            return
    if depth and data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                parts = [part for part in archive.infolist() if _may_be_table(part.filename)]
                _within(path, sum(part.file_size for part in parts), MAX_BYTES)
                _few_enough(path, parts)
                for part in sorted(parts, key=lambda part: part.filename):
                    name = path / part.filename.lstrip("/")
                    yield from _unpacked(name, archive.read(part), depth - 1)
                return
    yield path, data


def _may_be_table(name: str) -> bool:
    return not name.endswith("/") and not _NO_TABLE.search(name.rpartition("/")[2])


def _few_enough(path: Path, tables: Sized) -> None:
    if not 0 < len(tables) <= MAX_FILES:
        raise InputError(f"{path} has {len(tables):,} tables. Give from 1 to {MAX_FILES:,}.")


def _within(path: Path, size: int, limit: int) -> None:
    if size > limit:
        advice = "Export a shorter period, or fewer columns."
        raise InputError(f"{path} is larger than the limit of {limit // 10**6} MB. {advice}")
