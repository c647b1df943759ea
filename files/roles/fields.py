"""A column: what its name says, by a vendor's entry or `roles.toml`, and what its values show."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain, islice
from os.path import commonprefix
from typing import Any

import numpy as np

from ...model.errors import InputError, shown
from ..cells.grid import Cell, Column, Grid
from ..choices import UNITS
from ..columns.durations import read_durations
from ..columns.labels import UNKNOWN, label
from ..columns.numbers import is_blank, is_number
from ..columns.times import is_day, is_time, time_of_day
from ..columns.units import LONGEST
from ..formats.vendors import Declared, Vendor, plain_name
from ..formats.words import MEANINGS, declared, known_parts, words

RULES = declared("roles")
SETTINGS, ERRORS = RULES["SETTINGS"], RULES["ERRORS"]
_UNITS = {"ms": 0.001, "min": 60.0, "s": 1.0, "hour": 3600.0}
Terms = frozenset[str]


@dataclass(frozen=True, eq=False)
class Name:
    """The roles that a name suggests, the likeliest first. A higher rank is a better fit."""

    name: str
    ranks: Mapping[str, int]
    meanings: Terms  # of its words, and the words themselves after an apostrophe
    known: bool  # every word has a meaning
    said: Declared  # by the vendor

    @property
    def role(self) -> str:
        return next(iter(self.ranks), "")

    @property
    def rank(self) -> int:
        return self.ranks.get(self.role, 0)

    @property
    def is_total(self) -> bool | None:
        """Whether it is a sum over calls and not a mean for one. None if the name does not say."""
        total = self.said.total or self.role == "handle_total" or "total" in self.meanings
        return False if self.meanings & {"aht", "average"} else total or None

    @property
    def unit(self) -> float | None:
        """The seconds in the unit that the name or the vendor states. "mm:ss" gives a minute."""
        stated = [size for unit, size in _UNITS.items() if unit in self.meanings]
        if self.meanings >= {"hour", "min"}:
            return None if "s" in self.meanings else _UNITS["hour"]  # h:mm:ss speaks for itself
        return stated[0] if stated else UNITS.get(self.said.unit)


@dataclass(frozen=True, eq=False)
class Field(Name):
    grid: Grid
    at: int
    first: int  # of the rows below the name

    @property
    def label(self) -> str:
        return self.name or str(self.at + 1)

    @property
    def quoted(self) -> str:
        return shown(self.label)

    def column(self, rows: list[int]) -> Column:
        return Column(self.grid, self.label, [self.grid.rows[row][self.at] for row in rows], rows)

    @cached_property
    def distinct(self) -> set[Cell]:
        return {row[self.at] for row in self.grid.rows[self.first :]} - {"", self.name}

    @cached_property
    def sample(self) -> list[Cell]:
        """Enough of the filled cells to tell their kind."""
        rows, at, first = self.grid.rows, self.at, self.first
        parts = (islice(rows, first, None), rows[first + 60 :: len(rows) // 60 + 1])
        filled = (islice((row[at] for row in part if not is_blank(row[at])), 60) for part in parts)
        return [cell for cell in chain(*filled) if not first or cell != rows[first - 1][at]]

    def mostly(self, *tests: Callable[[Cell], object]) -> bool:
        return 2 * sum(any(test(c) for test in tests) for c in self.sample) >= len(self.sample)

    def share(self, kind: str) -> float:
        """Of the cells, those that are known words of this kind."""
        return sum(label(cell, kind) != UNKNOWN for cell in self.sample) / max(len(self.sample), 1)

    @cached_property
    def is_short(self) -> bool:
        """Whether it holds lengths of time that are too small for times of day."""
        with suppress(InputError):
            lengths = read_durations(Column(self.grid, "", self.sample, [0] * len(self.sample)))
            return bool(self.sample and np.median(lengths.seconds()) < LONGEST)
        return False

    @cached_property
    def content(self) -> str:
        """As the `TIMES` of `roles.toml` call it."""
        if self.mostly(is_time) and len(set(map(time_of_day, self.sample)) - {None}) > 1:
            return "times"
        if self.mostly(is_day) and not self.mostly(is_number):
            return "dates" if self.mostly(lambda c: any(map(str.isdigit, str(c)))) else "weekdays"
        if self.mostly(is_time):
            return "one time" if self.sample else "nothing"
        if self.mostly(is_number):
            return "numbers" if len(set(self.sample)) > 1 else "one number"
        return "text"


@lru_cache(maxsize=1024)
def terms(text: str) -> Terms:
    names = text.replace("|", " ").split()
    return frozenset().union(*(terms(RULES["SETS"][n]) if n.isupper() else {n} for n in names))


def _fits(rule: Mapping[str, Any], parts: list[Terms], every: Terms) -> bool:
    needed, barred = map(terms, rule["has"].split()), terms(rule.get("not", ""))
    if every & barred or not all(every & group for group in needed):
        return False
    allowed = terms(f"{rule.get('only', '')} {rule['has']} filler")
    return "only" not in rule or all(part & allowed for part in parts)


@lru_cache(maxsize=4096)
def weighed(name: str, kind: str = "intervals") -> Name:
    """What the words of a name add up to, in a table whose rows are of this kind."""
    tokens = [part for w in words(name) if not w.isdecimal() for part in known_parts(w) or [w]]
    parts = [MEANINGS.get(token, frozenset()) | {f"'{token}"} for token in tokens]
    least = tokens[:1] == ["min"] and len(tokens) > 1  # and not minutes
    every, ranks = frozenset(["other"] * least).union(*parts), dict[str, int]()
    for place, rule in enumerate(RULES[kind]):
        if (kind == "calls" or not ranks) and _fits(rule, parts, every):
            ranks.setdefault(rule["role"], -place if kind == "calls" else rule.get("rank", 1))
    # "Short abandons" is a count in an export, and a setting only as calltide spells it.
    key = "_".join(words(name)) if "abandoned" not in every else name.lower()
    if kind == "intervals" and key in SETTINGS + ERRORS:
        ranks = {key: 1}
    ranks.pop("", None)
    return Name(name, ranks, every, all(token in MEANINGS for token in tokens), Declared())


def fields_of(grid: Grid, first: int, names: list[str], kind: str, vendor: Vendor) -> list[Field]:
    """A prefix that all the names share, as in a database, says nothing."""
    named, found = [name.lower() for name in names if name], []
    shared = len(commonprefix(named)) if len(named) > 2 else 0  # noqa: RUF071  (not paths)
    for at, text in enumerate(names):
        name = weighed(text, kind)
        if said := vendor.columns.get(plain_name(text)):
            name = replace(name, ranks={said.role: said.rank} if said.role else {}, said=said)
        elif shared > 2 and (rest := weighed(text[shared:], kind)).ranks:
            # In a log, "Queue time" beside "Queue entry" needs its first word.
            name = name if kind == "calls" and name.ranks else replace(rest, name=text)
        found.append(Field(**vars(name), grid=grid, at=at, first=first))
    return found
