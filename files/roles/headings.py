"""What a column's name says that it holds: by a vendor's entry, or by the rules of `roles.toml`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from ..choices import UNITS
from ..formats.vendors import Declared, Vendor, plain_name
from ..formats.words import MEANINGS, declared, known_parts, words

# Columns of a staffing plan, named after a scenario's keys, that hold one value for the whole day.
SETTINGS = (
    "shift_end", "answer_within", "count_abandons", "short_abandons", "initial", "interval_seconds",
    "redial", "redial_after",
)  # fmt: skip
ERRORS = ("volume_error", "period_error")
RULES = declared("roles")
_UNITS = {"ms": 0.001, "min": 60.0, "s": 1.0, "hour": 3600.0}
Terms = frozenset[str]


class _Rule(NamedTuple):
    role: str
    rank: int
    has: list[Terms]
    never: Terms
    only: Terms | None

    def fits(self, parts: list[Terms], every: Terms) -> bool:
        if every & self.never or not all(every & group for group in self.has):
            return False
        return self.only is None or all(part & self.only for part in parts)


def _terms(text: str) -> Terms:
    names = text.replace("|", " ").split()
    return frozenset().union(*(_terms(RULES["SETS"][n]) if n.isupper() else {n} for n in names))


@lru_cache
def _rules(rows: str) -> list[_Rule]:
    return [
        _Rule(
            rule["role"],
            rule.get("rank", 1) if rows == "intervals" else -place,
            [_terms(group) for group in rule["has"].split()],
            _terms(rule.get("not", "")),
            _terms(f"{rule['only']} {rule['has']} filler") if "only" in rule else None,
        )
        for place, rule in enumerate(RULES[rows])
    ]


@dataclass(frozen=True)
class Heading:
    """A column's name, and the roles that it could have. A higher rank is a better fit."""

    name: str
    ranks: dict[str, int]  # by role, the likeliest first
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
        if self.meanings & {"aht", "average"}:
            return False
        return (
            True
            if self.said.total or self.role == "handle_total" or "total" in self.meanings
            else None
        )

    @property
    def unit(self) -> float | None:
        """The seconds in the unit that the name or the vendor states. "mm:ss" gives a minute."""
        stated = [size for unit, size in _UNITS.items() if unit in self.meanings]
        if "hour" in self.meanings and "min" in self.meanings:
            return None if "s" in self.meanings else _UNITS["hour"]  # h:mm:ss speaks for itself
        return stated[0] if stated else UNITS.get(self.said.unit)


@lru_cache(maxsize=4096)
def heading(name: str, rows: str = "intervals") -> Heading:
    """Weigh the words of a name, in a table whose rows are "intervals" or "calls"."""
    tokens = [
        p for word in words(name) if not word.isdecimal() for p in known_parts(word) or [word]
    ]
    parts = [MEANINGS.get(token, frozenset()) | {f"'{token}"} for token in tokens]
    every = frozenset().union(*parts)
    if tokens[:1] == ["min"] and len(tokens) > 1:  # the least, not minutes
        every |= {"other"}
    ranks: dict[str, int] = {}
    for rule in (rule for rule in _rules(rows) if rule.fits(parts, every)):
        ranks.setdefault(rule.role, rule.rank)
        if rows == "intervals":
            break
    if rows == "intervals" and (key := "_".join(words(name))) in (*SETTINGS, *ERRORS):
        ranks = {key: 1}
    ranks.pop("", None)
    return Heading(name, ranks, every, all(token in MEANINGS for token in tokens), Declared(""))


def headings(names: Sequence[str], rows: str, vendor: Vendor) -> list[Heading]:
    """All of a table's names. A prefix that they all share, as in a database, says nothing."""
    named = [name.lower() for name in names if name]
    prefix = takewhile(lambda firsts: len(set(firsts)) == 1, zip(*named, strict=False))
    shared = len(list(prefix)) if len(named) > 2 else 0
    found = []
    for name in names:
        column = heading(name, rows)
        if said := vendor.columns.get(plain_name(name)):
            column = replace(column, ranks={said.role: said.rank} if said.role else {}, said=said)
        elif shared > 2 and (rest := heading(name[shared:], rows)).ranks:
            # In a log, "Queue time" beside "Queue entry" needs its first word.
            column = column if rows == "calls" and column.ranks else replace(rest, name=name)
        found.append(column)
    return found
