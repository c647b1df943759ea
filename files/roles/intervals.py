"""The roles in a table of intervals: by the user's word, or else by names that values confirm."""

import re
from collections.abc import Collection

from ...model.errors import shown
from ..cells.grid import as_text
from ..choices import ChoiceError, NotHereError, listed
from ..columns.dates import same_day
from ..columns.durations import is_duration
from ..columns.labels import share_known
from ..columns.numbers import is_number
from ..columns.times import is_day
from ..formats.words import folded, meanings, words
from .header import Header, Roles
from .headings import ERRORS, SETTINGS
from .interval_times import time_roles

_SURE_CALLS = 2  # a name of lower rank has unknown words, as "Sales calls" has
_SERIES = ("agents", "patience", "balk", "lines", *ERRORS)
_COUNTS = ("answered", "abandoned", "diverted", "handled", "held", "outbound")
_LENGTHS = ("aht", "handle_total", "talk", "hold", "wrap")


def assign_roles(header: Header, overridden: Collection[str]) -> Roles:
    """The columns to read. Those for `overridden` keys are left alone, whatever they hold."""
    named, names = header.grid.choices.named, [column.name for column in header.headings]
    roles = {role: header.find(name, role) for role, name in named.items() if name}
    unused = {*overridden, *(_LENGTHS if "aht" in overridden else ())}

    def fill(*wanted: str, ask: bool = True) -> None:
        for role in wanted:
            if role not in named and role not in unused:
                roles.update(_best(header, role, roles, ask=ask))

    if header.is_calltides:
        own = {
            role: role
            for role in ("start", "queue", "aht", "period", "redials", *_SERIES, *SETTINGS)
        }
        own["calls"] = "calls" if "calls" in names else "offered"
        roles = {r: names.index(n) for r, n in own.items() if n in names and r not in named} | roles
        return {role: index for role, index in roles.items() if role not in unused}
    for role in ("queue", "media"):
        if role not in named:
            roles |= _divider(header, role, roles)
    roles |= time_roles(header, set(roles.values()), named)
    if "start" in roles and "hour" in header.headings[roles["start"]].meanings:
        fill("minute", ask=False)
    fill(*_COUNTS, ask=False)
    if "calls" not in roles:
        roles |= _calls(header, roles)
    for source in _handle_time_sources(header, roles):
        fill(*source)
        if source[0] in roles:
            break
    if named.get("handle_total") and header.headings[roles["handle_total"]].role == "talk":
        fill("hold", "wrap")
    if "aht" in roles and "aht" not in named:
        fill("handle_total", ask=False)  # to check the mean by
    fill(*_SERIES, *SETTINGS)
    if (
        "period_error" in roles
        and "period" in names
        and names.index("period") not in roles.values()
    ):
        roles["period"] = names.index("period")
    return {role: index for role, index in roles.items() if role not in unused}


def _handle_time_sources(header: Header, roles: Roles) -> list[tuple[str, ...]]:
    """The better source first. Stated means of the parts are surer than a bare "Handle time"."""

    def has_mean(role: str) -> bool:
        return any(header.headings[at].is_total is False for at in _fitting(header, role, roles))

    sources = [("aht",), ("handle_total",), ("talk", "hold", "wrap")]
    by_parts = has_mean("talk") and has_mean("wrap") and not has_mean("aht")
    return [source for source in sources if source[0] in roles] or sources[by_parts:]


def _fitting(header: Header, role: str, roles: Roles) -> list[int]:
    """The free columns whose names suit the role, unless they are blank or hold something else.

    The calls and the handle time are kept whatever they hold, so that a fault is pointed out.
    """

    def holds(index: int) -> bool:
        cells = header.sample(index)
        if role == "agents":  # "Agent" may as well head a column of people's names
            return words(header.name(index)) == ["agents"] or any(map(is_number, cells))
        if role == "redial":  # a share, and not a count
            return all(re.match(r"0?[.,]\d|0$|.*%", as_text(cell)) for cell in cells)
        return role not in (*_COUNTS, "hold", "wrap") or any(map(is_duration, cells))

    named = (at for at, column in enumerate(header.headings) if column.role == role)
    return [at for at in named if at not in roles.values() and header.sample(at) and holds(at)]


def _best(header: Header, role: str, roles: Roles, *, ask: bool) -> Roles:
    """The column whose name fits best. "Sales AHT" goes with "Sales calls"."""
    calls = header.name(roles["calls"]) if "calls" in roles else ""
    group = {word for word in words(calls) if "call" not in meanings(word)}

    def merit(index: int) -> tuple[int, ...]:
        column = header.headings[index]
        plain = (column.known, column.is_total is False, not column.is_total)
        shared = len(group.intersection(words(column.name))) * (not header.vendor.name)
        return shared, column.rank, *(plain if role in _LENGTHS else ())

    merits = {index: merit(index) for index in _fitting(header, role, roles)}
    best = [index for index in merits if merits[index] == max(merits.values())]
    if ask and any(header.sample(index) != header.sample(best[0]) for index in best):
        raise header.which(role, best)
    return {role: best[0]} if best else {}


def _divider(header: Header, role: str, roles: Roles) -> Roles:
    """Of columns such as "Team" and "Skill", the one that has the queue, or tells rows apart."""

    def merit(index: int) -> tuple[bool, bool, int]:
        cells = {row[index] for row in header.grid.rows[header.rows.stop :]} - {""}
        names = {folded(as_text(cell)) for cell in cells}
        return (
            folded(header.grid.choices.queue or "") in names,
            len(names) > 1,
            header.headings[index].rank,
        )

    fitting = _fitting(header, role, roles)
    if role == "media":  # channels and directions are known by their words, under any name
        free = (at for at in range(len(header.headings)) if at not in roles.values())
        kinds = ("media", "direction")
        fitting += [at for at in free if any(share_known(header.sample(at), k) == 1 for k in kinds)]
    return {role: max(fitting, key=merit)} if fitting else {}


def _calls(header: Header, roles: Roles) -> Roles:
    """The column of calls. Empty if they are to be the sum of answered and abandoned."""
    choices = header.grid.choices
    if choices.named.get("answered"):
        return {}
    free = [i for i, c in enumerate(header.headings) if c.name and i not in roles.values()]
    if choices.date is not None and "date" not in roles:
        counts = (index for index in free if header.headings[index].role in ("", "calls"))
        dated = [index for index in counts if same_day(choices.date, header.name(index))]
        if len(dated) == 1:
            return {"calls": dated[0]}
    if choices.queue and "queue" not in roles:
        wanted = set(words(choices.queue))
        if any(wanted <= set(words(header.name(index))) for index in free):
            return {"calls": header.find(choices.queue, "calls")}
    days = [index for index in free if is_day(header.name(index))]
    rank = max((header.headings[i].rank for i in _fitting(header, "calls", roles)), default=0)
    if len(days) > 1:
        names = [header.name(index) for index in days]
        message = f"{header.grid.label} has a column for each day: {listed(names)}."
        raise ChoiceError(f"{message} Name one with --column.", "column", names)
    if rank >= _SURE_CALLS or (rank and "answered" not in roles):
        return _best(header, "calls", roles, ask=True)
    if days or "answered" in roles:
        return {"calls": days[0]} if days else {}
    if "handled" in roles:
        return {"answered": roles["handled"]}
    for index in (index for index in free if header.headings[index].role == "calls"):
        name = shown(header.name(index))
        raise NotHereError(f"{header.place}, column {name}, is blank all the way down. Fill it in.")
    raise NotHereError(
        f"{header.place}, has no column that is known to hold the calls. Its columns are "
        f"{listed(header.names)}. Name one with --column NAME, or --map calls=NAME. "
        "If each row is a single call, use `calltide fit` on this file.",
        *header.way_out("calls", map(header.name, free)),
    )
