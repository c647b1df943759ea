"""What a table of intervals says twice: counts that must add up, and means beside totals."""

from collections.abc import Iterable, Mapping

import numpy as np

from ...model.arrays import Floats
from ...model.errors import shown
from ..cells.grid import Column
from ..columns.numbers import is_number, read_numbers
from ..columns.units import LONGEST, SHORTEST


def check_offered(
    columns: Mapping[str, Column], calls: Floats, answered: Floats, abandoned: Floats
) -> None:
    """Offered is at least answered plus abandoned, bar the calls that cross an interval's end."""
    parts, name = answered.sum() + abandoned.sum(), columns["calls"].name
    short = calls.sum() < 0.9 * parts - 5 or (abandoned.any() and np.array_equal(calls, answered))
    if short and (other := columns.get("answered")):
        raise columns["calls"].error(
            int(np.argmax(answered + abandoned - calls)),
            f"and adds up to {calls.sum():,.0f} calls, but {parts:,.0f} were answered or lost. "
            f"If it is right, give --column {shown(name)}. To add up the answered and the lost, "
            f"give --map answered={shown(other.name)}.",
            *("map", f"calls={name}", f"answered={other.name}"),
        )


def check_mean(
    mean: Column, seconds: Floats, total: Column, totals: Floats, counts: Floats
) -> None:
    """A mean times its count is the total, in one of the usual units."""
    both = (seconds > 0) & (totals > 0) & (counts > 0)
    each = totals[both] / counts[both]
    for unit in (1, 0.001, 60, 86400) if both.any() else ():
        if 0.75 < np.median(each * unit / seconds[both]) < 1 / 0.75:
            return
    if both.any() and SHORTEST <= np.median(each) <= LONGEST:
        raise mean.error(
            int(np.argmax(both)),
            f"but {shown(total.name)} comes to {each[0]:,.0f} for each call. Say which is right, "
            f"with --map aht={shown(mean.name)} or --map handle_total={shown(total.name)}.",
            *("map", f"aht={mean.name}", f"handle_total={total.name}"),
        )


def is_a_sum(column: Column, amounts: Floats, counts: Floats, role: str, *, ask: bool) -> bool:
    """A time that rises and falls in step with the calls is their sum, not their mean."""
    if not (both := (amounts > 0) & (counts > 0)).any():
        return False
    sizes, each = np.log(amounts[both]), np.log(amounts[both] / counts[both])
    typical, per_call = np.median(amounts[both]), np.exp(np.median(each))
    # Dividing a sum by the calls takes away much of its spread, and the more rows, the surer.
    narrower = np.std(each) <= np.std(sizes) * (0.5 if both.sum() < 8 else 0.85)
    rises = both.sum() >= 4 and np.std(sizes) >= 0.2 and narrower
    if rises and (role in ("hold", "wrap") or (typical > 3600 and per_call >= SHORTEST)):
        return True
    # As a mean, it would be over an hour in seconds, and under a minute in milliseconds.
    if ask and (rises or (3600 < typical < 60_000 and SHORTEST <= per_call <= LONGEST)):
        raise column.error(
            int(np.argmax(both)),
            "and looks like a total. If it is the time of all calls together, "
            f"give --map handle_total={shown(column.name)}. If it is the mean of one call, "
            "give its unit with --aht-unit.",
            *("map", f"handle_total={column.name}"),
        )
    return False


def check_total_row(counts: Column, totals: Iterable[Column]) -> None:
    """The rows add up to a table's only total, unless some were lost from the export."""
    found = [total for total in totals if is_number(total.cells[0])]
    if len(found) == 1 and all(is_number(cell) or cell == "" for cell in counts.cells):
        stated, summed = read_numbers(found[0], signed=True)[0], np.nansum(read_numbers(counts))
        if abs(stated - summed) > 0.01 * summed + 1:
            counts.grid.note(
                f"The total in {found[0].listing([True])} is {stated:,.0f}, but the rows of "
                f"{shown(counts.name)} add up to {summed:,.0f}. Check that none is missing."
            )
