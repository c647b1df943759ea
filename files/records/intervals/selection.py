"""Taking one queue, and one day, from a table that holds several."""

import numpy as np

from ....model.arrays import Flags
from ....model.clock import DAY
from ....model.errors import shown, suggestion
from ...cells.grid import as_text
from ...choices import ChoiceError, NotHereError, listed
from ...columns.dates import same_day
from ...columns.labels import label, read_names
from ...columns.numbers import is_number
from ...formats.words import folded, words
from .body import Body
from .stamps import Stamps

_SHORTEST_NIGHT = 3 * 3600  # a shorter hole is a few quiet intervals
_CLOSED = 6 * 3600  # a hole this long surely ends a working day


def one_queue(body: Body, wanted: str | None) -> Body:
    """The rows of the chosen queue, or of the only one, and of those only the telephone's."""
    grid = body.header.grid
    if "queue" in body.columns:
        body = _rows_of(body, "queue", wanted)
    elif wanted is not None:
        calls = body.columns.get("calls")
        if "media" in body.columns:
            return _rows_of(body, "media", wanted)
        if calls is None or not set(words(wanted)) <= set(words(calls.name)):
            raise NotHereError(
                f"{grid.label} has no column of queues, so --queue has nothing to choose from. "
                "Leave it out, or name the column with --map queue=NAME."
            )
    if "media" not in body.columns:
        return body
    kinds = list(dict.fromkeys(map(as_text, body.columns["media"].cells)))
    voice = [
        kind for kind in kinds if "inbound" in (label(kind, "media"), label(kind, "direction"))
    ]
    if len(kinds) > 1 and len(voice) == 1:
        return _rows_of(body, "media", voice[0])
    if not voice and "ignored" in (label(kinds[0], "media"), label(kinds[0], "direction")):
        grid.note(f"The rows are of the kind {shown(kinds[0])}, and were taken as incoming calls.")
    return body


def _rows_of(body: Body, role: str, wanted: str | None) -> Body:
    column = body.columns[role]
    cells = read_names(column).tolist()
    names = list(dict.fromkeys(cells))
    if wanted is None:
        # Numbers under "Queue" are its length, not its name, if no time comes twice.
        when = [body.columns[part].cells for part in ("date", "start") if part in body.columns]
        measured = all(map(is_number, names)) and len(set(zip(*when, strict=True))) == len(cells)
        if measured or len(names) == 1:
            return body
        raise ChoiceError(
            f"{column.grid.label} has {len(names):,} queues in column {shown(column.name)}: "
            f"{listed(names)}. Name one with --queue.",
            *("queue", names),
        )
    matching = {name for name in names if folded(name) == folded(wanted)}
    if not matching:
        raise NotHereError(
            f"{column.grid.label} has no queue {shown(wanted)} in column {shown(column.name)}. "
            f"{suggestion(wanted, names[:40])}",
            *("queue", names),
        )
    kept = [index for index, cell in enumerate(cells) if cell in matching]
    if len(kept) < len(cells):
        column.grid.note(
            f"Took the {len(kept):,} of {len(cells):,} rows in which {shown(column.name)} is "
            f"{shown(cells[kept[0]])}."
        )
    return body.take(kept)


def one_period(stamps: Stamps, wanted: str | None) -> Flags:
    """The rows of the chosen day, or all of them if they run on without a night between."""
    grid = stamps.column.grid
    keep: Flags = ~((stamps.lengths == 0) & (stamps.wall % DAY == 0) & np.any(stamps.lengths > 0))
    if not keep.all():
        grid.note(f"Left out as the total of a whole day: {stamps.column.listing(~keep)}.")
    days = stamps.day_labels()
    moments = np.unique(stamps.wall[keep])
    steps = np.diff(moments)
    holes = steps - (np.quantile(steps, 0.5, method="lower") if steps.size else 0)
    if wanted is None:
        if len(days) > 1 and np.any(holes >= _SHORTEST_NIGHT):
            raise ChoiceError(
                f"{grid.label} holds {_several(days)}, with a break between them. "
                f"Choose one, such as --date {_quoted(next(iter(days.values())))}.",
                *("date", days.values()),
            )
        return keep
    if not days:
        if same_day(wanted, stamps.calls_name) or same_day(wanted, grid.sheet):
            return keep
        raise NotHereError(
            f"{grid.label} has no dates, so --date has nothing to choose from. Leave it out, or "
            "name the column of dates with --map date=NAME."
        )
    day = _wanted_day(stamps, days, wanted)
    if len(days) > 1:
        grid.note(f"Took {days[day]}, of {_several(days)}.")
    # Where the center closes each day, but after midnight, a day lasts until it closes.
    firsts = moments[np.append(True, holes >= _CLOSED)]
    lasts = moments[np.append(holes >= _CLOSED, True)]
    opening = firsts // DAY == day
    if len(firsts) > 1 and opening.any() and np.all(lasts - firsts < DAY):
        keep &= (stamps.wall >= firsts[opening][0]) & (stamps.wall <= lasts[opening][-1])
    else:
        keep &= stamps.days == day
    if not keep.any():
        raise NotHereError(f"{grid.label} has only a total for {days[day]}. Choose another day.")
    return keep


def _wanted_day(stamps: Stamps, days: dict[int, str], wanted: str) -> int:
    matching = [day for day, label in days.items() if same_day(wanted, label, stamps.order)]
    if len(matching) == 1:
        return matching[0]
    fault = f"has {len(matching)} days" if matching else "has no day"
    example = _quoted(days[(matching or list(days))[0]])
    raise NotHereError(
        f"{stamps.column.grid.label} {fault} that --date {shown(wanted)} could mean. It holds "
        f"{_several(days)}. Choose one, such as --date {example}.",
        *("date", days.values()),
    )


def _quoted(label: str) -> str:
    return shown(label) if " " in label else label


def _several(days: dict[int, str]) -> str:
    first, *others = days.values()
    return f"{len(days):,} days from {first} to {others[-1]}" if others else f"only {first}"
