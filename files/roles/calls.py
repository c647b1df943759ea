"""The format of a call log, and the roles of its columns: by names that values confirm, or by
values alone where they plainly are outcomes, directions, channels or queues."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import numpy as np

from ...model.columns import CALL_LOG_COLUMNS
from ...model.errors import InputError
from ..cells.grid import Cell, Column, Grid, as_text
from ..choices import NotHereError, listed
from ..columns.durations import is_duration, read_durations
from ..columns.labels import label, share_known
from ..columns.numbers import is_number
from ..columns.times import is_day, is_time, time_of_day
from ..columns.units import LONGEST
from ..formats.vendors import VENDORS, Vendor
from ..formats.words import joined, meanings, words
from .header import Header, Roles, find_header
from .headings import heading, headings

MOMENTS = ("answer", "abandon", "transfer", "end", "free")
LENGTHS = ("wait", "queued", "ring", "handle", "talk", "hold", "wrap", "duration", "menu")
# For each kind of word, the meanings that make a column of them matter.
_TELLING = {"direction": {"ignored"}, "outcome": {"abandoned", "diverted"}, "media": {"ignored"}}


def log_header(grid: Grid) -> Header:
    """The names of a log's columns, whatever its format. A table that is no log is refused."""
    if header := _of_a_vendor(grid):
        return header
    header = find_header(grid, "calls")
    if is_simulated(header.names):
        return header
    roles = call_roles(header)
    for role, meaning in _lacking(roles):
        raise NotHereError(
            f"{header.place}, names no column for {meaning}. It has {listed(header.names, 25)}. "
            f"Say which it is with --map {role}=NAME. A log has a row for each call; a table of "
            "intervals goes to `calltide solve` instead.",
            *header.way_out(role, header.unused(roles.values())),
        )
    if _counts_by_interval(header):
        raise InputError(
            f"{header.place}, counts the calls of each interval. A log has a row for each call; "
            "a table of intervals goes to `calltide solve` instead."
        )
    return header


def is_call_log(grid: Grid) -> bool:
    """Whether the rows are calls or events."""
    with suppress(InputError):
        return bool(log_header(grid))
    return False


def is_simulated(names: Iterable[object]) -> bool:
    """Whether these are the names of a simulator's call log."""
    return {"released", *(w for n in names for w in words(str(n))[:1])} >= set(CALL_LOG_COLUMNS)


def event_column(grid: Grid, vendor: Vendor) -> int | None:
    """Where the events stand. A table of calls may say ABANDON too, but never that one entered."""
    telltale = {
        name for name, said in vendor.events.items() if said[0] in ("enter", "login", "start")
    }
    line = grid.separator.join(map(as_text, [*grid.rows[0], ""]))
    if vendor.unquoted and re.match(vendor.unquoted, line):
        return 4
    found = (at for row in grid.rows[:3000] for at, cell in enumerate(row) if cell in telltale)
    return next(found, None) if telltale and len(grid.rows[0]) > 4 else None


def _of_a_vendor(grid: Grid) -> Header | None:
    """A format that is known by its rows, since it may have no names, or any."""
    tops = [[as_text(cell) for cell in row] for row in grid.rows[:30]]
    texts = [joined(" ".join(row)) for row in tops]
    for vendor in VENDORS.values():
        if event_column(grid, vendor) is not None:
            timed = (any(is_time(c) or is_number(c) for c in row) and all(row[:1]) for row in tops)
            first = next((at for at, is_event in enumerate(timed) if is_event), 0)
            names = tops[first - 1] if first else []
        elif vendor.rows == "bank":  # whose rows may have spaces in place of tabs
            first = next((at for at, text in enumerate(texts, 1) if "vruentry" in text), 0)
            if not first and not vendor.is_row(" ".join(tops[0]).split()):
                continue
            names = []
        elif any(map(vendor.is_row, tops)) and not any(
            sum(joined(name) in text for name in vendor.heading) > 4 for text in texts
        ):
            first, names = 0, list(vendor.heading)
        else:
            continue
        names, rows = (names + [""] * len(tops[0]))[: len(tops[0])], range(max(first - 1, 0), first)
        return Header(grid, vendor.rows, rows, headings(names, "calls", vendor), vendor)
    return None


def call_roles(header: Header) -> Roles:
    """The user's word comes first, then the vendor's, then the names, then the values alone."""
    named = header.grid.choices.map
    roles = {role: header.find(name, role) for role, name in named.items() if name}
    claims = sorted(
        (-rank, at, role)
        for at, column in enumerate(header.headings)
        for role, rank in column.ranks.items()
        if role not in named
    )
    for rank, at, role in claims:
        if at in roles.values() or not _fits(header, at, role):
            continue
        if role not in roles:
            roles[role] = at
        elif role in ("wait", "queued", "talk", "handle") and (rank, roles[role], role) in claims:
            ours, theirs = (header.sample(index)[:5] for index in (roles[role], at))
            if ours != theirs and header.headings[at].unit == header.headings[roles[role]].unit:
                raise header.which(role, [roles[role], at])
    for at in range(len(header.headings)):
        if at not in roles.values() and not header.headings[at].said.rank:
            _by_values(header, at, roles)
    # A column that is needed and holds the wrong thing is taken, so that its fault is pointed out.
    for _, at, role in claims:
        needed = len(list(_lacking(roles | {role: at}))) < len(list(_lacking(roles)))
        if needed and at not in roles.values():
            roles[role] = at
    return roles


def _fits(header: Header, at: int, role: str) -> bool:
    cells, column = header.sample(at), header.headings[at]

    def mostly(test: Callable[[Cell], bool]) -> bool:
        return 2 * sum(map(test, cells)) >= len(cells)

    def short() -> bool:
        """Whether they are lengths of time, and too small for times of day."""
        with suppress(InputError):
            lengths = read_durations(Column(header.grid, "", cells, [0] * len(cells)))
            return bool(np.median(lengths.seconds()) < LONGEST)
        return False

    if not cells:
        return False
    if role == "date":
        return mostly(lambda cell: is_day(cell) or is_time(cell) or is_number(cell))
    if role in ("arrival", *MOMENTS):
        if share_known(cells, "flag") == 1:
            return role in ("answer", "abandon")
        if (role == "transfer" or column.ranks.keys() & LENGTHS) and short():
            return False
        return mostly(lambda cell: is_time(cell) or is_duration(cell))
    if role == "voicemail" or (role == "direction" and "direction" not in column.meanings):
        return share_known(cells, "flag") == 1 or bool(column.said.role)
    if role in LENGTHS:
        return mostly(is_duration) and (short() or mostly(is_number))
    if role in ("agent", "caller", "id") and len(set(cells)) > 1 and not any(map(is_number, cells)):
        told = max(share_known(cells, kind) for kind in _TELLING)
        if told > 0.9:  # "Source" may as well head a column of channels
            return False
    if role in ("agent", "queue", "caller"):
        return not mostly(lambda cell: ":" in str(cell) and (is_duration(cell) or is_time(cell)))
    return role != "media" or share_known(cells, "media") > 0


def _by_values(header: Header, at: int, roles: Roles) -> None:
    cells, named = header.sample(at), header.grid.choices.map
    role = max(
        _TELLING,
        key=lambda k: (share_known(cells, k), any(label(c, k) in _TELLING[k] for c in cells)),
    )
    # "Answered" or "Inbound" beside unknown words is a question. "Agent" or "OK" is not.
    plain = any(meanings(as_text(cell)) & {"answered", "received"} for cell in cells)
    if share_known(cells, role) >= (0.3 if plain else 0.5) and role not in named:
        distinct = {row[at] for row in header.grid.rows[header.rows.stop :]} - {header.name(at)}
        said = {label(cell, role) for cell in distinct}
        if said & _TELLING[role] or (plain and len(said - {""}) > 1):
            if role == "outcome" and role in roles:
                known = header.headings[roles[role]].said.words or header.grid.choices.outcomes
                role = "reason" if known or share_known(header.sample(roles[role]), role) else role
            if role == "outcome" or role not in {*roles, *named}:
                roles[role] = at
        return
    names = {as_text(cell) for cell in cells}
    queues = [n for n in names if meanings(n) & {"queue", "department"} or words(n)[:1] == ["q"]]
    if "queue" not in {*roles, *named} and 2 * len(queues) > len(names) > 1:
        blanks = sum(row[at] == "" for row in header.grid.rows)
        roles.update({"queue": at} if blanks < len(header.grid.rows) / 20 + 1 else {})


def _lacking(roles: Roles) -> Iterator[tuple[str, str]]:
    has = roles.keys()
    if not has & {"arrival", "date"}:
        yield "arrival", "when each call came"
    # Beside talk and wrap-up, a hold is no wait.
    waits = {"wait", "queued", "answer", "ring", *(() if "wrap" in has else ("hold",))}
    if not has & waits and not (has & {"talk", "handle"} and has & {"duration", "end"}):
        yield "wait", "how long each caller waited, or when the call was answered"
    if not has & {"handle", "talk", "duration", "end"}:
        yield "handle", "how long each call took, or when it ended"


def _counts_by_interval(header: Header) -> bool:
    """Whether a column of round times stands beside a count of calls."""
    timed = counted = False
    for at, name in enumerate(column.name for column in header.headings):
        said, cells = heading(name), header.sample(at)
        if said.role in ("start", "date", "end") and len(times := set(map(time_of_day, cells))) > 1:
            timed |= all(time is not None and time % 300 == 0 for time in times)
        elif said.role in ("calls", "answered") and said.known and share_known(cells, "flag") < 1:
            small = all(is_number(cell) and len(as_text(cell)) < 8 for cell in cells)
            counted |= bool(cells) and small and said.meanings.isdisjoint({"'nr", "'number"})
    return timed and counted
