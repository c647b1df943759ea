"""TOML, measured before it is parsed: `tomllib` is slow on long lists and deep keys."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.limits import MAX_INTERVALS
from .bytes.sources import read_bytes
from .bytes.text import decode

MAX_BYTES = 20_000_000  # a year of 5-minute intervals, with every series given
MAX_VALUES = 1_200_000
MAX_KEYS = 20_000
_TEXTS_AND_COMMENTS = re.compile(
    r'''"""(?:[^\\"]|\\.|"(?!""))*+"{0,5}|"(?:[^\\"\n]|\\.)*+"?'''
    r"""|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*""",
    re.DOTALL,
)
_DEEP_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){8}")


def read_toml(file: Path, encoding: str | None = None) -> dict[str, Any]:
    text = decode(file, read_bytes(file, MAX_BYTES), encoding)[0]
    text = re.sub(r"\r\n?", "\n", text).replace("\xa0", " ")
    _check_size(file, _TEXTS_AND_COMMENTS.sub("_", text))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        advice = 'Each line is like calls = [40, 62], and text needs quotes, as in aht = "3min".'
        raise InputError(f"{file} is not valid TOML: {error}. {advice}") from None


def _check_size(file: Path, bare: str) -> None:
    if deep := _DEEP_KEY.search(bare):
        line = bare.count("\n", 0, deep.start()) + 1
        advice = "The longest that calltide knows is like queues.sales.calls."
        raise InputError(f"{file} has a key with too many dots, near line {line}. {advice}")
    if sum(map(bare.count, "=[{")) > MAX_KEYS:
        raise InputError(f"{file} has more keys and lists than the limit of {MAX_KEYS:,}.")
    lists = [part.count(",") for part in re.split(r"[][]", bare)]
    if max(lists) > MAX_INTERVALS or sum(lists) > MAX_VALUES:
        raise InputError(
            f"{file} has {sum(lists):,} values, above the limit of {MAX_INTERVALS:,} in one list "
            f"or {MAX_VALUES:,} in all. Use longer intervals, or split the period."
        )
