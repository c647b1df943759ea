"""Which columns hold the start, the end and the date of each interval.

Names such as "Interval", "Period" and "Date" are used loosely, so the content has the first say.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from ..cells.grid import Cell
from ..columns.numbers import is_number
from ..columns.times import is_day, is_time, time_of_day
from .header import Header
from .headings import RULES

_WHEN = {"start", "end", "interval", "time", "hour", "date"}
_MEASURES = {"other", "average", "duration", "wait", "ring", "outbound", "transfer"}
_PREFERENCES = RULES["TIMES"]
_LEADING_COLUMNS = 4  # further right, times under an unknown name are more likely durations


@dataclass(frozen=True)
class _Candidate:
    index: int
    role: str  # by its name: "start", "end", "date" or ""
    rank: int
    content: str


def time_roles(header: Header, taken: Collection[int], settled: Collection[str]) -> dict[str, int]:
    """Columns other than those `taken`, for the roles that are not yet `settled`."""
    free = []
    for index, column in enumerate(header.headings):
        named = column.role in _PREFERENCES
        vague = all(meaning.startswith("'") for meaning in column.meanings)
        possible = (vague or column.meanings & _WHEN) and column.role in ("", "calls")
        leads = possible and not column.meanings & _MEASURES and index < _LEADING_COLUMNS
        if index not in taken and (named or leads):
            content = _content(header.sample(index))
            free.append(_Candidate(index, column.role if named else "", column.rank, content))
    roles: dict[str, int] = {}

    def take(role: str, preferences: list[list[str]]) -> None:
        for wanted in [] if role in settled else preferences:
            if fitting := [column for column in free if [column.role, column.content] == wanted]:
                best = max(fitting, key=lambda column: column.rank)
                free.remove(best)
                roles[role] = best.index
                return

    take("end", _PREFERENCES["end"])
    take("start", _PREFERENCES["start beside end" if "end" in roles else "start"])
    if not roles and "start" not in settled:
        take("end", _PREFERENCES["end alone"])
    take("date", _PREFERENCES["date"])
    return roles


def _content(cells: list[Cell]) -> str:
    def mostly(test: Callable[[Cell], bool]) -> bool:
        return 2 * sum(map(test, cells)) >= len(cells)

    if not cells:
        return "nothing"
    if mostly(is_time) and len({time_of_day(cell) for cell in cells} - {None}) > 1:
        return "times"
    if mostly(is_day) and not mostly(is_number):
        return "dates" if mostly(lambda cell: any(map(str.isdigit, str(cell)))) else "weekdays"
    if mostly(is_time):
        return "one time"
    if mostly(is_number):
        return "numbers" if len(set(cells)) > 1 else "one number"
    return "text"
