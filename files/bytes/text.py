"""Bytes to text."""

from pathlib import Path

from ..decoding import decode
from ..grid import read_bytes


def read_text(path: Path, limit: int, encoding: str | None = None) -> str:
    """A small file's text."""
    return decode(path, read_bytes(path, limit))[0]
