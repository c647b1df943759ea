"""The format of a call log, and the roles of its columns: by names that values confirm, or by
values alone where they plainly are outcomes, directions, channels or queues."""

import re
from collections.abc import Collection
from contextlib import suppress

from ...model.errors import InputError
from ..cells.grid import Grid, as_text
from ..columns.durations import is_duration
from ..columns.labels import label
from ..columns.numbers import is_number
from ..columns.times import is_day, is_time, time_of_day
from ..formats.vendors import VENDORS, Vendor
from ..formats.words import joined, meanings, words
from .fields import Field, fields_of, weighed
from .header import find_header
from .table import Table

MOMENTS = ("answer", "abandon", "transfer", "end", "free")
_LENGTHS = ("wait", "queued", "ring", "handle", "talk", "hold", "wrap", "duration", "menu")
# For each kind of word, the meanings that make a column of them matter.
_TELLING = {"direction": {"ignored"}, "outcome": {"abandoned", "diverted"}, "media": {"ignored"}}
_INSTEAD = "A log has a row for each call, not each step. For intervals, use `calltide solve`."


def log_table(grid: Grid) -> Table:
    """The columns of a log, whatever its format. A table that is no log is refused."""
    table = _of_a_vendor(grid) or find_header(grid, "calls")
    if table.kind == "calls":
        _assign(table.as_told())
        for role, meaning in _lacking(table.roles).items():
            raise table.lacks(role, meaning, _INSTEAD)
        if _counts_by_interval(table):
            raise InputError(f"{table.place}, counts the calls of each interval. {_INSTEAD}")
    return table


def is_call_log(grid: Grid) -> bool:
    with suppress(InputError):
        return bool(log_table(grid))
    return False


def event_column(grid: Grid, vendor: Vendor) -> int | None:
    """Where the events stand. A table of calls may say ABANDON too, but never that one entered."""
    signs = {name for name, said in vendor.events.items() if said[0] in ("enter", "login", "start")}
    line = grid.separator.join(map(as_text, [*grid.rows[0], ""]))
    if vendor.unquoted and re.match(vendor.unquoted, line):
        return 4
    found = (at for row in grid.rows[:3000] for at, cell in enumerate(row) if cell in signs)
    return next(found, None) if signs and len(grid.rows[0]) > 4 else None


def _of_a_vendor(grid: Grid) -> Table | None:
    """A format that is known by its rows, since it may have no names, or any."""
    tops = [[as_text(cell) for cell in row] for row in grid.rows[:30]]
    texts = [joined(" ".join(row)) for row in tops]
    for vendor in VENDORS.values():
        named = [sum(joined(name) in text for name in vendor.heading) > 4 for text in texts]
        first, names = 0, list(vendor.heading)
        if event_column(grid, vendor) is not None:
            timed = (row[0] and any(is_time(c) or is_number(c) for c in row) for row in tops)
            first = next((at for at, is_event in enumerate(timed) if is_event), 0)
            names = tops[first - 1] if first else []
        elif vendor.rows == "bank":  # whose rows may have spaces in place of tabs
            first = next((at for at, text in enumerate(texts, 1) if "vruentry" in text), 0)
            if not first and not vendor.is_row(" ".join(tops[0]).split()):
                continue
        elif any(named) or not any(map(vendor.is_row, tops)):
            continue
        names = (names + [""] * len(tops[0]))[: len(tops[0])]
        fields = fields_of(grid, first, names, "calls", vendor)
        return Table(grid, vendor.rows, range(max(first - 1, 0), first), fields, vendor)
    return None


def _assign(table: Table) -> None:
    """After the user's word comes the vendor's, then the names, then the values alone."""
    roles, every = table.roles, ((c, role) for c in table.fields for role in c.ranks)
    claims = [(column, role) for column, role in every if not table.is_chosen(role)]
    claims.sort(key=lambda claim: -claim[0].ranks[claim[1]])
    for column, role in claims:
        if column in roles.values() or not column.sample or not _fits(column, role):
            continue
        rival = roles.setdefault(role, column)
        tied = (rival.ranks[role], rival.unit) == (column.ranks[role], column.unit)
        differs = rival.sample[:5] != column.sample[:5]
        if tied and differs and role in ("wait", "queued", "talk", "handle"):
            raise table.which(role, [rival, column])
    for column in (column for column in table.free if not column.said.rank):
        _by_values(table, column)
    # A column that is needed and holds the wrong thing is taken, so that its fault is pointed out.
    for column, role in claims:
        needed = len(_lacking({*roles, role})) < len(_lacking(roles))
        if needed and column in table.free and column.share("flag") < 1:
            roles[role] = column


def _fits(column: Field, role: str) -> bool:
    if role == "date":
        return column.mostly(is_day, is_time, is_number)
    if role in ("arrival", *MOMENTS):
        if column.share("flag") == 1:
            return role in ("answer", "abandon")
        is_length = (role == "transfer" or column.ranks.keys() & _LENGTHS) and column.is_short
        if "caller" in column.ranks:  # "From" may as well head a column of phone numbers
            return column.mostly(is_time)
        return not is_length and column.mostly(is_time, is_duration)
    if role == "voicemail" or (role == "direction" and "direction" not in column.meanings):
        return column.share("flag") == 1 or bool(column.said.role)
    if role in _LENGTHS:
        return column.mostly(is_duration) and (column.is_short or column.mostly(is_number))
    varied = len(set(column.sample)) > 1 and not any(map(is_number, column.sample))
    if role in ("agent", "caller", "id") and varied and max(map(column.share, _TELLING)) > 0.9:
        return False  # "Source" may as well head a column of channels
    if role in ("agent", "queue", "caller"):
        return not column.mostly(lambda c: ":" in str(c) and (is_duration(c) or is_time(c)))
    return role != "media" or column.share("media") > 0


def _by_values(table: Table, column: Field) -> None:
    roles, names = table.roles, {as_text(cell) for cell in column.sample}
    tells = {kind: any(label(name, kind) in _TELLING[kind] for name in names) for kind in _TELLING}
    role = max(_TELLING, key=lambda kind: (column.share(kind), tells[kind]))
    # "Answered" or "Inbound" beside unknown words is a question. "Agent" or "OK" is not.
    plain = any(meanings(name) & {"answered", "received"} for name in names)
    queues = [n for n in names if meanings(n) & {"queue", "department"} or words(n)[:1] == ["q"]]
    if column.share(role) >= (0.3 if plain else 0.5) and not table.is_chosen(role):
        said = {label(cell, role) for cell in column.distinct} - {""}
        if said & _TELLING[role] or (plain and len(said) > 1):
            if role == "outcome" and (other := roles.get(role)):
                known = other.said.words or table.grid.choices.outcomes or other.share(role)
                role = "reason" if known and len(other.distinct) > 1 else role
            if role == "outcome" or not (role in table or table.is_chosen(role)):
                roles[role] = column
    elif 2 * len(queues) > len(names) > 1 and "queue" not in table and not table.is_chosen("queue"):
        blanks = sum(row[column.at] == "" for row in table.grid.rows)
        roles |= {"queue": column} if blanks < len(table.grid.rows) / 20 + 1 else {}


def _lacking(roles: Collection[str]) -> dict[str, str]:
    has = set(roles)
    # Beside talk and wrap-up, a hold is no wait.
    waits = {"wait", "queued", "answer", "ring", *(() if "wrap" in has else ("hold",))}
    waits |= {"duration", "end"} if has & {"talk", "handle"} else set()
    needs = (
        ("arrival", {"arrival", "date"}, "when each call came"),
        ("wait", waits, "how long each caller waited, or when the call was answered"),
        ("handle", {"handle", "talk", "duration", "end"}, "how long each call took, or its end"),
    )
    return {role: meaning for role, sources, meaning in needs if not has & sources}


def _counts_by_interval(table: Table) -> bool:
    """Whether a column of round times stands beside a count of calls."""
    timed = counted = False
    for column in table.fields:
        name, cells = weighed(column.name), column.sample
        if name.role in ("start", "date", "end") and column.content == "times":
            timed |= not any((time_of_day(cell) or 0) % 300 for cell in cells)
        elif name.role in ("calls", "answered") and name.known and column.share("flag") < 1:
            small = all(is_number(cell) and len(as_text(cell)) < 8 for cell in cells)
            counted |= bool(cells) and small and name.meanings.isdisjoint({"'nr", "'number"})
    return timed and counted
