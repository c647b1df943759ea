"""Handle times from a table: a mean, a total shared among the calls, or the sum of their parts."""

import re
from contextlib import suppress

import numpy as np

from ....model.arrays import Floats
from ....model.errors import InputError, shown
from ...cells.grid import Column
from ...checks.calls import SLACK, agree, unit_that_fits
from ...checks.intervals import check_divisor, check_mean, is_a_sum
from ...checks.leftovers import check_leftovers
from ...columns.durations import Durations, read_durations
from ...columns.units import LONGEST, SHORTEST, in_seconds
from ...roles.fields import Field
from ...roles.table import Table

_FEW_CALLS = 5  # all of so few may have hung up, which leaves a handle time of 0
_REMEDY = "--aht-unit {}"


def read_handle_times(table: Table, calls: Floats) -> tuple[Floats, str]:
    """Seconds in each row, NaN where there is none, and the source in words if any has one."""
    if not (role := table.first("aht", "handle_total", "talk")):
        return table.nothing, ""
    name, lengths = table.named(role), _read(table[role], calls)
    counted = table.first("handled", "answered")
    handled = table.counts(counted) if counted else (calls - table.counts("abandoned")).clip(0)
    given = table.grid.choices.aht_unit or (1.0 if table.is_calltides else None)
    summed, stated, totals = role == "handle_total" or name.is_total, given or name.unit, None
    if summed is None:
        # No mean is hours long, though 3:15 typed in a spreadsheet is saved as 3 h 15 min.
        sure = lengths.seconds(stated) if stated and not lengths.form else lengths.written
        typed = role == "aht" and not np.any(lengths.written % 60 > 0) and lengths.form
        hours = not typed and bool(np.mean(sure > LONGEST) > 0.5)
        summed = hours or is_a_sum(lengths, handled, role, ask=not given)
    if role == "aht" and "handle_total" in table and not summed:
        totals = _read(table["handle_total"], calls)
        means = totals.over(handled).seconds(table.named("handle_total").unit or 1)
        plausible = np.where((means >= SHORTEST) & (means < LONGEST), means, np.nan)
        stated = stated or unit_that_fits(lengths.bare, plausible)
    seconds, unit, form = in_seconds(lengths.over(handled) if summed else lengths, stated, _REMEDY)
    if totals and (counted == "handled" or not table.vendor.name):
        check_mean(lengths.column, seconds, totals, handled)
    addable = ["hold", "wrap"] if "talk" in (role, name.role) else []
    if not addable and (wrap := _wrap_left_out(table, role, lengths, calls)):
        table.roles["wrap"], addable = wrap, ["wrap"]
    parts = [part for part in addable if part in table and part not in name.said.includes]
    for part in parts:
        each = _part(table, part, _read(table[part], calls), handled, lengths, summed)
        extra = in_seconds(each, table.named(part).unit or given, _REMEDY, beside=unit)[0]
        seconds = seconds + np.where(handled > 0, np.nan_to_num(extra), extra)
    if role == "talk":
        check_leftovers(table, lambda lengths: np.any(lengths > 0))
    if role == "talk" and "wrap" not in table:
        table.grid.note("The file gives talk time only. Work after the call is not counted.")
    advice = "but calls take time. Correct it, or give --aht for the day."
    lengths.column.refuse((seconds == 0) & (handled >= _FEW_CALLS), advice, "aht")
    if summed and not (counted or "abandoned" in table or table.is_chosen("handled")):
        check_divisor(table, calls)
    if summed:
        which = "that did not hang up" if "abandoned" in table else "offered"
        form += f", divided by the calls {f'in {table.taken[counted]}' if counted else which}"
    source = f"{' + '.join(table.taken[part] for part in (role, *parts))} ({form})"
    return np.where(seconds > 0, seconds, np.nan), source if np.any(seconds > 0) else ""


def _wrap_left_out(table: Table, role: str, lengths: Durations, calls: Floats) -> Field | None:
    """Wrap-up that comes on top: of a call's length, or of a handle time that is talk and hold."""
    free = sorted(table.free, key=lambda field: (field.is_total is False, field.rank))
    parts = {f.role: f for f in free if f.role in ("talk", "hold", "wrap") and f.sample}
    if "wrap" not in parts or table.is_chosen(role) or table.is_chosen("wrap"):
        return None
    if "talk" not in parts and table.named(role).meanings & {"call", "aht", "handle"} == {"call"}:
        return parts["wrap"]
    with suppress(InputError):
        each = {r: _read(f.column(table.rows), calls).seconds() for r, f in parts.items()}
        with_caller = each.get("talk", np.nan) + np.nan_to_num(each.get("hold", 0))
        if agree(lengths.seconds(), with_caller, each["wrap"] > 2 * SLACK):
            return parts["wrap"]
    return None


def _part(
    table: Table, role: str, lengths: Durations, handled: Floats, talk: Durations, summed: bool
) -> Durations:
    """Hold or wrap-up for each call handled, from a total or a mean."""
    name, amounts = table.named(role), lengths.seconds()
    if (is_total := name.is_total) is None:
        outlasts = np.nansum(amounts) > 2 * np.nansum(talk.seconds()) and not name.unit
        is_total = summed or bool(outlasts) or is_a_sum(lengths, handled, role, ask=False)
    if is_total:
        table.grid.note(f"{shown(name.name)} is a total, and was divided by the calls.")
        return lengths.over(handled)
    if role == "hold" and "held" in table and not name.meanings & {"'all", "answered"}:
        table.grid.note(f"{shown(name.name)} is a mean over the calls that were held.")
        return lengths.over(handled / np.where((held := table.counts("held")) > 0, held, np.nan))
    if (name.said.over or "'held" in name.meanings) and not table.is_chosen(role):
        doubt = "a mean over the calls that were held, which the file does not count."
        ways = {f"hold={name.name}": "it may go for every call", "hold=none": "it may be left out"}
        lengths.column.ask(amounts > 0, f"{doubt} Export the handle time too.", ways)
    return lengths


def _read(column: Column, calls: Floats) -> Durations:
    """An average over no calls comes out of other programs as #DIV/0! or NaN."""
    pairs = zip(column.cells, calls.tolist(), strict=True)
    cells = ("" if not n and re.match("(?i)#|nan|inf", str(cell)) else cell for cell, n in pairs)
    return read_durations(column.holding(cells))
