"""Taking one queue, and one day, from a table that holds several."""

import numpy as np

from ....model.clock import DAY
from ....model.errors import shown, suggestion
from ...choices import listed
from ...columns.dates import same_day
from ...columns.labels import label
from ...columns.numbers import is_number
from ...formats.words import folded, words
from ...roles.table import Table
from .stamps import Stamps

_SHORTEST_NIGHT = 3 * 3600  # a shorter hole is a few quiet intervals
_CLOSED = 6 * 3600  # a hole this long surely ends a working day


def one_queue(table: Table, wanted: str | None) -> Table:
    """The rows of the chosen queue, or of the only one, and of those only the telephone's."""
    if "queue" in table:
        table = _rows_of(table, "queue", wanted)
    elif wanted is not None and "media" in table:
        return _rows_of(table, "media", wanted)
    elif not set(words(wanted or "")) <= set(words(table.named("calls").name)):
        advice = "Leave it out, or name the column with --map queue=NAME."
        raise table.grid.lacks(f"no column of queues for --queue to choose from. {advice}")
    kinds = {k: {label(k, "media"), label(k, "direction")} for k in table.names("media")}
    voice, first = [kind for kind in kinds if "inbound" in kinds[kind]], next(iter(kinds))
    if not voice and "ignored" in kinds[first]:
        table.grid.note(f"The rows are of the kind {shown(first)}, but were taken as calls.")
    return _rows_of(table, "media", voice[0]) if len(kinds) > len(voice) == 1 else table


def _rows_of(table: Table, role: str, wanted: str | None) -> Table:
    grid, cells, column = table.grid, table.names(role), shown(table[role].name)
    names = list(dict.fromkeys(cells))
    if wanted is None:
        # Numbers under "Queue" are its length, not its name, if no time comes twice.
        when = set(zip(*(table[r].cells for r in ("date", "start") if r in table), strict=True))
        if len(names) == 1 or (all(map(is_number, names)) and len(when) == len(cells)):
            return table
        fault = f"has {len(names):,} queues in column {column}: {listed(names)}."
        raise grid.error(f"{fault} Name one with --queue.", "queue", names)
    if not (matching := [name for name in names if folded(name) == folded(wanted)]):
        advice = suggestion(wanted, names[:40])
        raise grid.lacks(f"no queue {shown(wanted)} in column {column}. {advice}", "queue", names)
    if not (kept := cells == matching[0]).all():
        rows = f"{kept.sum():,} of {len(kept):,} rows"
        grid.note(f"Took the {rows} in which {column} is {shown(matching[0])}.")
    return table.take(kept)


def one_period(stamps: Stamps) -> Stamps:
    """The rows of the chosen day, or all of them if they run on without a night between."""
    grid, wall, days = stamps.table.grid, stamps.wall, stamps.labels
    keep = ~((stamps.lengths == 0) & (wall % DAY == 0) & np.any(stamps.lengths > 0))
    if not keep.all():
        grid.note(f"Left out as the total of a whole day: {stamps.column.listing(~keep)}.")
    steps, wanted = np.diff(moments := np.unique(wall[keep])), grid.choices.date
    holes = steps - (np.quantile(steps, 0.5, method="lower") if steps.size else 0)
    titles = (stamps.table.named("calls").name, grid.sheet)
    if wanted and not days and not any(same_day(wanted, title) for title in titles):
        advice = "Leave it out, or name the column of dates with --map date=NAME."
        raise grid.lacks(f"no dates for --date to choose from. {advice}")
    if not days or not (wanted or (len(days) > 1 and np.any(holes >= _SHORTEST_NIGHT))):
        return stamps.take(keep)
    first, *others = labels = list(days.values())
    held = f"{len(days):,} days from {first} to {others[-1]}" if others else f"only {first}"
    matching = [day for day in days if wanted and same_day(wanted, days[day], stamps.order)]
    example = days[matching[0]] if matching else first
    advice = f"Choose one, such as --date {shown(example) if ' ' in example else example}."
    if not wanted:
        raise grid.error(f"holds {held}, with a break between them. {advice}", "date", labels)
    if len(matching) != 1:
        fault = f"{len(matching)} days" if matching else "no day"
        fault += f" that --date {shown(wanted)} could mean. It holds {held}."
        raise grid.lacks(f"{fault} {advice}", "date", labels)
    grid.note(f"Took {example}, of {held}." * bool(others))
    # Where the center closes each day, but after midnight, a day lasts until it closes.
    firsts, lasts = (moments[np.insert(holes >= _CLOSED, at, True)] for at in (0, len(holes)))
    opens = firsts // DAY == matching[0]
    if len(firsts) > 1 and opens.any() and np.all(lasts - firsts < DAY):
        keep &= (wall >= firsts[opens][0]) & (wall <= lasts[opens][-1])
    else:
        keep &= stamps.days == matching[0]
    if not keep.any():
        raise grid.lacks(f"only a total for {example}. Choose another day.")
    return stamps.take(keep)
