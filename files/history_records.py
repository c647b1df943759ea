"""Moved."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class LogOptions:
    """How to read a log, where the log itself does not say."""

    queue: str | None = None
    sheet: str | None = None
    map: Mapping[str, str] = field(default_factory=dict)
    outcomes: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    timezone: str | None = None
    date_order: str | None = None
    decimal: str | None = None
