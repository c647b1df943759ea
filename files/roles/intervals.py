"""The roles in a table of intervals: by the user's word, or else by names that values confirm."""

import re
from collections.abc import Collection

from ...model.errors import shown
from ..cells.grid import Grid, as_text
from ..choices import listed
from ..columns.dates import same_day
from ..columns.durations import is_duration
from ..columns.labels import CONTACT_KINDS
from ..columns.numbers import is_number
from ..columns.times import is_day
from ..formats.words import folded, meanings, words
from .fields import ERRORS, RULES, SETTINGS, Field, terms
from .header import find_header
from .table import Table

_SURE_CALLS = 2  # a name of lower rank has unknown words, as "Sales calls" has
_SERIES = ("agents", "patience", "balk", "lines", *ERRORS, *SETTINGS)
_COUNTS = ("answered", "abandoned", "diverted", "handled", "outbound")
_LENGTHS = ("aht", "handle_total", "talk", "hold", "wrap")
_LEADING_COLUMNS = 4  # further right, times under an unknown name are more likely durations


def interval_table(grid: Grid, overridden: Collection[str]) -> Table:
    """The columns to read. Those for `overridden` keys are left alone, whatever they hold."""
    table = find_header(grid, "intervals").as_told()
    unused = {*overridden, *(_LENGTHS if "aht" in overridden else ())}
    by_name = {column.name: column for column in reversed(table.fields)}
    if table.is_calltides:
        by_name.setdefault("calls", by_name.get("offered", table.fields[0]))
        own = ("start", "queue", "calls", "aht", "period", "redials", *_SERIES)
        table.roles |= {r: by_name[r] for r in own if r in by_name and not table.is_chosen(r)}
    else:
        _by_names(table, unused)
    if "period_error" in table and by_name.get("period") in table.free:
        table.roles["period"] = by_name["period"]
    table.roles = {role: column for role, column in table.roles.items() if role not in unused}
    return table


def _by_names(table: Table, unused: set[str]) -> None:
    def fill(*roles: str, ask: bool = True) -> None:
        for role in (role for role in roles if role not in unused and not table.is_chosen(role)):
            _take_best(table, role, ask=ask)

    def has_mean(role: str) -> bool:
        return any(column.is_total is False for column in _fitting(table, role))

    for role in (role for role in ("queue", "media") if not table.is_chosen(role)):
        _take_divider(table, role)
    ends = _take_time(table, "end", "end")
    starts = _take_time(table, "start", "start beside end" if ends else "start")
    if not (ends or starts or table.is_chosen("start")):
        _take_time(table, "end", "end alone")
    _take_time(table, "date", "date")
    if "hour" in table.named("start").meanings:
        fill("minute", ask=False)
    fill(*_COUNTS, ask=False)
    if "calls" not in table and not table.grid.choices.map.get("answered"):
        _take_calls(table)
    if not table.first("calls", "abandoned") and not table.is_chosen("abandoned"):
        if parts := _fitting(table, "lost part"):
            table.roles |= {f"lost {column.at}": column for column in parts}
        else:
            fill("lost share")
    # Stated means of the parts are surer than a bare "Handle time".
    by_parts = has_mean("talk") and has_mean("wrap") and not has_mean("aht")
    for role in ("handle_total", "talk") if by_parts else ("aht", "handle_total", "talk"):
        if not table.first("aht", "handle_total", "talk"):
            fill(role)
    if "talk" in table or table.named("handle_total").role == "talk":
        fill("hold", "wrap")
        if "hold" in table:
            fill("held", ask=False)
    if "aht" in table and not table.is_chosen("aht"):
        fill("handle_total", ask=False)  # to check the mean by
    fill(*_SERIES)


def _fitting(table: Table, role: str) -> list[Field]:
    """The free columns whose names suit the role, unless they are blank or hold something else.

    The calls and the handle time are kept whatever they hold, so that a fault is pointed out.
    """

    def holds(column: Field) -> bool:
        if role == "agents":  # "Agent" may as well head a column of people's names
            return words(column.name) == ["agents"] or any(map(is_number, column.sample))
        if role == "redial":  # a share, and not a count
            return all(re.match(r"0?[.,]\d|0$|.*%", as_text(cell)) for cell in column.sample)
        return role not in (*_COUNTS, "held", "hold", "wrap") or any(
            map(is_duration, column.sample)
        )

    return [c for c in table.free if c.role == role and c.sample and holds(c)]


def _take_best(table: Table, role: str, *, ask: bool) -> None:
    """The column whose name fits best. "Sales AHT" goes with "Sales calls"."""
    group = {word for word in words(table.named("calls").name) if "call" not in meanings(word)}

    def merit(column: Field) -> tuple[int, ...]:
        plain = (column.known, column.is_total is False, not column.is_total)
        shared = len(group.intersection(words(column.name))) * (not table.vendor.name)
        return shared, column.rank, *(plain if role in _LENGTHS else ())

    if fitting := _fitting(table, role):
        table.roles[role] = best = max(fitting, key=merit)
        equals = [column for column in fitting if merit(column) == merit(best)]
        if ask and any(column.sample != best.sample for column in equals):
            raise table.which(role, equals)


def _take_divider(table: Table, role: str) -> None:
    """Of columns such as "Team" and "Skill", the one that has the queue, or tells rows apart."""

    def merit(column: Field) -> tuple[bool, bool, int]:
        names = {folded(as_text(cell)) for cell in column.distinct}
        return folded(wanted or "") in names, len(names) > 1, column.rank

    def is_plain(column: Field) -> bool:
        """Channels and directions are known by their words under any name, as is a chosen queue."""
        if role == "media":
            return any(column.share(kind) == 1 for kind in CONTACT_KINDS)
        return bool(wanted) and column.content == "text" and merit(column)[0]

    wanted = table.grid.choices.queue
    if fitting := [*_fitting(table, role), *filter(is_plain, table.free)]:
        table.roles[role] = max(fitting, key=merit)


def _take_time(table: Table, role: str, ways: str) -> bool:
    """Names such as "Interval" and "Date" are used loosely, so the content has the first say."""

    def is_named(column: Field, name: str) -> bool:
        vague = all(meaning.startswith("'") for meaning in column.meanings)
        timely, measures = (column.meanings & terms(kind) for kind in ("WHEN", "MEASURE"))
        possible = (vague or timely) and not measures and column.role in ("", "calls")
        return column.role == name if name else bool(possible) and column.at < _LEADING_COLUMNS

    for name, content in [] if table.is_chosen(role) else RULES["TIMES"][ways]:
        if fitting := [c for c in table.free if is_named(c, name) and c.content == content]:
            table.roles[role] = max(fitting, key=lambda column: column.rank)
            return True
    return False


def _take_calls(table: Table) -> None:
    """None is taken if the calls are to be the sum of answered and abandoned."""
    grid, roles, free = table.grid, table.roles, [column for column in table.free if column.name]
    day, queue = None if "date" in table else grid.choices.date, grid.choices.queue
    dated = [c for c in free if day and c.role in ("", "calls") and same_day(day, c.name)]
    days = [column for column in free if is_day(column.name)]
    rank = max((column.rank for column in _fitting(table, "calls")), default=0)
    if len(dated) == 1:
        roles["calls"] = dated[0]
    elif queue and "queue" not in table and any({*words(queue)} <= {*words(c.name)} for c in free):
        roles["calls"] = table.find(queue, "calls")
    elif len(names := [column.name for column in days]) > 1:
        fault = f"has a column for each day: {listed(names)}. Name one with --column."
        raise grid.error(fault, "column", names)
    elif rank >= _SURE_CALLS or (rank and "answered" not in table):
        _take_best(table, "calls", ask=True)
    elif days:
        roles["calls"] = days[0]
    elif counted := table.first("answered", "handled"):
        roles["answered"] = roles[counted]
    elif blank := [column.name for column in free if column.role == "calls"]:
        raise grid.lacks(f"a column {shown(blank[0])} that is blank all the way down. Fill it in.")
    else:
        advice = "--column NAME does the same. If each row is a call, use `calltide fit`."
        raise table.lacks("calls", "the calls", advice)
