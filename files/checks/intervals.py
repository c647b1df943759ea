"""What a table of intervals says twice: counts that must add up, and means beside totals."""

import numpy as np

from ...model.arrays import Floats
from ...model.errors import shown
from ..cells.grid import Column, as_text
from ..columns.durations import Durations
from ..columns.numbers import is_number, read_numbers
from ..columns.units import LONGEST, SHORTEST
from ..roles.fields import terms
from ..roles.table import Table


def check_offered(table: Table, calls: Floats, answered: Floats) -> None:
    """Offered is at least answered plus abandoned, bar the calls that cross an interval's end."""
    parts = answered + (lost := table.counts("abandoned"))
    short = calls.sum() < 0.9 * parts.sum() - 5 or (lost.any() and np.array_equal(calls, answered))
    if short and "answered" in table:
        doubt = f"and adds up to {calls.sum():,.0f}, but {parts.sum():,.0f} were answered or lost."
        ways = {f"calls={table['calls'].name}": "it is right"}
        ways[f"answered={table['answered'].name}"] = "the answered and the lost are to be added up"
        table["calls"].ask(parts - calls == np.max(parts - calls), doubt, ways)


def check_divisor(table: Table, calls: Floats) -> None:
    """A total time is that of the answered calls, which an unused column may count."""
    for field in (f for f in table.free if not f.role and not f.meanings & terms("MEASURE")):
        column = field.column(table.rows).without(lambda cell: not as_text(cell).isdecimal())
        counts = np.nan_to_num(read_numbers(column))
        if np.all(counts <= 1.1 * calls + 2) and 0.6 * calls.sum() < counts.sum() < calls.sum():
            ways = {f"handled={field.label}": "it does", "handled=none": "not"}
            column.ask(counts > 0, "and may count the calls that were answered.", ways)


def check_mean(mean: Column, seconds: Floats, totals: Durations, counts: Floats) -> None:
    """A mean times its count is the total, in one of the usual units."""
    each, name = totals.over(counts).seconds(), totals.column.name
    if not (both := (seconds > 0) & (each > 0)).any():
        return
    ratio, typical = np.median(each[both] / seconds[both]), np.median(each[both])
    fits = any(0.75 < ratio * unit < 1 / 0.75 for unit in (1, 0.001, 60, 86400))
    if not fits and SHORTEST <= typical <= LONGEST:
        ways = {f"aht={mean.name}": "the mean is right", f"handle_total={name}": "the total is"}
        mean.ask(both, f"but {shown(name)} comes to {each[both][0]:,.0f} for each call.", ways)


def is_a_sum(lengths: Durations, counts: Floats, role: str, *, ask: bool) -> bool:
    """A time that rises and falls in step with the calls is their sum, not their mean."""
    if not (both := ((amounts := lengths.seconds()) > 0) & (counts > 0)).any():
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
        doubt = "and looks like a total. If it is a call's mean, give its unit with --aht-unit."
        way = f"handle_total={lengths.column.name}"
        lengths.column.ask(both, doubt, {way: "it is the time of all calls together"})
    return False


def check_total_row(counts: Column, totals: Column) -> None:
    """The rows add up to a table's only total, unless some were lost from the export."""
    total = totals.take([at for at, cell in enumerate(totals.cells) if is_number(cell)])
    if len(total.cells) == 1 and all(is_number(cell) or cell == "" for cell in counts.cells):
        stated, summed = read_numbers(total, signed=True)[0], np.nansum(read_numbers(counts))
        if abs(stated - summed) > 0.01 * summed + 1:
            counts.grid.note(
                f"The total in {total.listing([True])} is {stated:,.0f}, but the rows of "
                f"{shown(counts.name)} add up to {summed:,.0f}. Check that none is missing."
            )
