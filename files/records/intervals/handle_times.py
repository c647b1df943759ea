"""Handle times from a table: a mean, a total shared among the calls, or the sum of their parts."""

from dataclasses import replace

import numpy as np

from ....model.arrays import Floats
from ....model.errors import shown
from ...cells.grid import Column, as_text
from ...checks.calls import unit_that_fits
from ...checks.intervals import check_mean, is_a_sum
from ...columns.durations import Durations, read_durations
from ...columns.units import LONGEST, SHORTEST, Units
from .body import Body

_FEW_CALLS = 5  # all of so few may have hung up, which leaves a handle time of 0


def read_handle_times(body: Body, calls: Floats) -> tuple[Floats, str] | None:
    """Seconds in each row, NaN where there is none, and the source in words."""
    columns, grid = body.columns, body.header.grid
    role = next((role for role in ("aht", "handle_total", "talk") if role in columns), None)
    if role is None:
        return None
    counted = next((role for role in ("handled", "answered") if role in columns), None)
    handled = body.counts(counted) if counted else (calls - body.counts("abandoned")).clip(0)
    given = grid.choices.aht_unit or (1.0 if body.header.is_calltides else None)
    column, durations = _read(body, role, calls)
    summed = True if role == "handle_total" else body.heading(role).is_total
    stated, total = given or body.heading(role).unit, None
    if summed is None:
        # No mean is hours long, though 3:15 typed in a spreadsheet is saved as 3 h 15 min.
        sure = durations.seconds(stated) if stated and not durations.form else durations.written
        typed = role == "aht" and not np.any(durations.written % 60 > 0) and bool(durations.form)
        hours = not typed and np.mean(sure > LONGEST) > 0.5
        summed = bool(hours or is_a_sum(column, durations.seconds(), handled, role, ask=not given))
    if role == "aht" and "handle_total" in columns and not summed:
        total, amounts = _read(body, "handle_total", calls)
        means = _shared(amounts, handled).seconds(body.heading("handle_total").unit or 1)
        plausible = np.where((means >= SHORTEST) & (means < LONGEST), means, np.nan)
        stated = stated or unit_that_fits(durations.bare, plausible)
    units = Units(column, stated, "--aht-unit {}", "aht_unit")
    seconds, unit, form = units.of_calls(_shared(durations, handled) if summed else durations)
    names = [column.name]
    if total and (counted == "handled" or not body.header.vendor.name):
        check_mean(column, seconds, total, amounts.seconds(), handled)
    for part in ("hold", "wrap") if role == "talk" or body.heading(role).role == "talk" else ():
        if part in columns and part not in body.heading(role).said.includes:
            each = _part(body, part, calls, handled, durations.seconds(), summed)
            stated = body.heading(part).unit or given
            extra = Units(columns[part], stated, "--aht-unit {}", "aht_unit").of_parts(each, unit)
            seconds = seconds + np.where(handled > 0, np.nan_to_num(extra[0]), extra[0])
            names.append(columns[part].name)
    if role == "talk" and "wrap" not in columns:
        grid.note("The file gives talk time only. Work after the call is not counted.")
    advice = "but calls take time. Correct it, or give --aht for the day."
    column.refuse((seconds == 0) & (handled >= _FEW_CALLS), advice, "aht")
    if not np.any(seconds > 0):
        return None
    divided = ", divided by the calls" + (f" in {shown(columns[counted].name)}" if counted else "")
    source = f"{' + '.join(map(shown, names))} ({form}{divided * summed})"
    return np.where(seconds > 0, seconds, np.nan), source


def _part(
    body: Body, role: str, calls: Floats, handled: Floats, talk: Floats, talk_summed: bool
) -> Durations:
    """Hold or wrap-up for each call handled, from a total or a mean."""
    (column, amounts), stated = _read(body, role, calls), body.heading(role)
    summed = stated.is_total
    if summed is None:
        outlasts = np.nansum(amounts.seconds()) > 2 * np.nansum(talk) and not stated.unit
        summed = (
            talk_summed or outlasts or is_a_sum(column, amounts.seconds(), handled, role, ask=False)
        )
    if summed:
        column.grid.note(f"{shown(column.name)} is a total, and was divided by the calls.")
        return _shared(amounts, handled)
    if role == "hold" and "held" in body.columns and "'all" not in stated.meanings:
        column.grid.note(f"{shown(column.name)} is a mean over the calls that were held.")
        return _shared(amounts, handled / np.where((held := body.counts("held")) > 0, held, np.nan))
    if stated.said.over and role not in column.grid.choices.map:
        column.refuse(
            amounts.seconds() > 0,
            "a mean over the calls that were held, and the file does not count those. Export the "
            f"handle time too. Or give --map hold={shown(column.name)} to add it to every call, "
            "or --map hold=none to leave it out.",
            *("map", f"hold={column.name}", "hold=none"),
        )
    return amounts


def _read(body: Body, role: str, calls: Floats) -> tuple[Column, Durations]:
    """An average over no calls comes out of other programs as #DIV/0! or NaN."""
    column = body.columns[role]
    column = column.holding(
        "" if not count and as_text(cell).lower().startswith(("#", "nan", "inf")) else cell
        for cell, count in zip(column.cells, calls.tolist(), strict=True)
    )
    return column, read_durations(column)


def _shared(totals: Durations, counts: Floats) -> Durations:
    divisor = np.where(counts > 0, counts, np.nan)
    return replace(totals, written=totals.written / divisor, bare=totals.bare / divisor)
