"""A column of words: outcomes, directions, channels, yes and no, or names."""

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Flags
from ..cells.grid import Cell, Column, as_text
from ..formats.words import LABELS, MEANINGS, folded, joined, meanings, words
from .numbers import is_blank

UNKNOWN = "?"
Labels = NDArray[np.object_]
CONTACT_KINDS = ("direction", "media")  # one column may tell both: "Outbound call", "Chat"
_PADDING = {"filler", "call", "queue", "caller", "agent"}  # "Call abandoned in queue"


@lru_cache(maxsize=4096)
def label(cell: Cell, kind: str) -> str:
    """What a cell means in one of the lists of `languages.toml`: "" if blank, or `UNKNOWN`."""
    if is_blank(cell):
        return ""
    tokens, known = words(_plain(cell)), LABELS.get(kind, {})
    for at, token in enumerate(tokens[:-1] if kind == "outcome" else ()):
        if token == "no" or "not" in MEANINGS.get(token, ()):
            return "abandoned" if label(" ".join(tokens[at + 1 :]), kind) == "answered" else UNKNOWN
    core = [t for t in tokens if t != "by" and not MEANINGS.get(t, frozenset()) & _PADDING]
    for phrase in ("".join(tokens), "".join(core)):
        if phrase in known:
            return min(known[phrase])
    # "Outbound (manual)" is still outbound, but "Answered by voicemail" is no answer.
    found = {min(known[token]) for token in tokens if token in known and len(token) > 3}
    return found.pop() if len(found) == 1 and kind in CONTACT_KINDS else UNKNOWN


def read_labels(column: Column, kind: str, patterns: Mapping[str, str]) -> Labels:
    """Each cell's meaning: as the user says, or a vendor's `patterns`, or else the languages."""
    given = {joined(word): meaning for word, meaning in column.grid.choices.outcomes.items()}

    def meaning(cell: Cell) -> str:
        text = _plain(cell)
        fitting = (m for pattern, m in patterns.items() if re.fullmatch(pattern, text, re.I))
        if stated := given.get(joined(text)) or next(fitting, ""):
            return stated
        if kind in CONTACT_KINDS and any(label(cell, k) == "ignored" for k in CONTACT_KINDS):
            return "ignored"
        return label(cell, kind)

    return np.array(column.parsed(lambda cell: "" if is_blank(cell) else meaning(cell)), object)


def ask_meaning(column: Column, where: Flags, doubt: str, *options: str) -> None:
    for index in np.flatnonzero(where):
        # Words are matched without these, which a terminal or a shell would act on.
        word = re.sub(r'[\x00-\x1f\x7f-\x9f"`$\\!]', " ", as_text(column.cells[index])[:40])
        meant = ", ".join(options)
        advice = f'Give --outcome "{word}=MEANING", where MEANING is one of: {meant}.'
        raise column.error(
            index, doubt.format(advice), "outcomes", *(f"{word}={o}" for o in options)
        )


def read_names(column: Column, keep: str = "") -> Labels:
    """Names, or the part of each that fits `keep`. Each is spelt as at its first mention."""
    first: dict[str, str] = {}

    def name(cell: Cell) -> str:
        part = re.search(keep or "(?s).*", "" if is_blank(cell) else _plain(cell))
        text = part[0].strip() if part else ""
        return first.setdefault(folded(text).rstrip("."), text)

    return np.array(column.parsed(name), object)


def _plain(cell: Cell) -> str:
    """A code that has been through a spreadsheet, as 2.0 or 2E+00, is still 2."""
    is_code = re.fullmatch(r"\d{1,12}[.,]0|\d(\.\d+)?E\+0\d", text := as_text(cell))
    return as_text(float(text.replace(",", "."))) if is_code else text


def is_total(cell: Cell) -> bool:
    has_word = isinstance(cell, str) and re.search(r"[^\W\d]{3}", cell)
    return bool(has_word and meanings(str(cell)) & {"total", "average", "summary"})


def filled_down(column: Column) -> Column:
    """Reports print a date or a queue once, and workbooks merge its cells."""
    return column.holding(accumulate(column.cells, lambda above, c: above if c == "" else c))
