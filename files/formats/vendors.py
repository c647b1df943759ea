"""The exports that `vendors.toml` declares, and how a table is known to be one of them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .words import declared, joined


@dataclass(frozen=True, eq=False)
class Declared:
    """What a vendor says of one column. The head of `vendors.toml` explains each field."""

    role: str = ""
    rank: int = 0  # higher for an earlier entry
    unit: str = ""
    total: bool = False
    over: str = ""
    includes: Sequence[str] = ()
    keep: str = ""
    words: Mapping[str, str] = field(default_factory=dict)
    optional: bool = False
    blank: str = ""


@dataclass(frozen=True, eq=False)
class Vendor:
    """One entry. The default stands for a table from nobody in particular."""

    name: str = ""
    source: str = ""
    rows: str = ""
    known_by: Sequence[Sequence[str]] = ()
    heading: Sequence[str] = ()
    looks: Mapping[str, str] = field(default_factory=dict)
    note: str = ""
    columns: Mapping[str, Declared] = field(default_factory=dict)  # by `plain_name`
    legs: Mapping[str, str] = field(default_factory=dict)
    unquoted: str = ""
    events: Mapping[str, Sequence[str | int]] = field(default_factory=dict)

    def is_row(self, cells: Sequence[str]) -> bool:
        """Whether this is a row of the vendor's file that has no heading."""
        named = dict(zip(self.heading, cells, strict=False))
        fits = [re.fullmatch(p, named.get(name, ""), re.I) for name, p in self.looks.items()]
        return bool(fits) and all(fits)


def plain_name(name: str) -> str:
    """Without case, spaces, punctuation, or a unit at the end."""
    return joined(re.sub(r"(?i)[(\[_](ms|s|secs?|seconds|mins?|minutes|[hms:]+)[)\]]?$", "", name))


def vendor_from(entry: Mapping[str, Any]) -> Vendor:
    columns = {
        plain_name(name): Declared(**({"role": said} if isinstance(said, str) else said), rank=-at)
        for at, (name, said) in enumerate(entry.get("columns", {}).items(), -1000)
    }
    return Vendor(**{**entry, "columns": columns})


VENDORS = {key: vendor_from(entry) for key, entry in declared("vendors").items()}


def vendor_of(names: Iterable[str], rows: str) -> Vendor:
    """The first vendor with such rows whose telltale columns are all there."""
    there = set(map(plain_name, names))
    for vendor in VENDORS.values():
        if vendor.rows == rows and any(there >= set(map(plain_name, s)) for s in vendor.known_by):
            return vendor
    return Vendor()
