"""A column that was not understood may hold a part of the handle time, or mark outbound calls."""

from collections.abc import Callable
from contextlib import suppress

from ...model.arrays import Floats
from ...model.errors import InputError
from ..choices import listed
from ..columns.durations import is_duration, read_durations
from ..columns.labels import read_names
from ..formats.words import meanings
from ..roles.fields import terms
from ..roles.table import Table

_PARTS = {"talk": "talk", "hold": "time on hold", "wrap": "work after the call"}


def check_leftovers(table: Table, may_be_part: Callable[[Floats], object]) -> None:
    """Ask about the likeliest, unless the user has said that the file has no such part."""
    lacking, doubts = [part for part in _PARTS if part not in table], []
    if not lacking or any(map(table.is_chosen, lacking)):
        return
    for field in table.free:
        if field.said.rank or field.role in table or field.meanings & terms("NO_PART"):
            continue
        named = field.meanings & terms("PART")
        if not (named or field.is_short):
            continue
        with suppress(InputError):
            lengths = read_durations(field.column(table.rows).without(lambda c: not is_duration(c)))
            if (named or lengths.form) and may_be_part(lengths.seconds()):
                doubts.append(lengths)
    for lengths in sorted(doubts, key=lambda d: meanings(d.column.name).isdisjoint(lacking)):
        ways = {f"{part}={lengths.column.name}": f"it is {_PARTS[part]}" for part in lacking}
        others = [doubt.column.name for doubt in doubts if doubt is not lengths]
        nor = f", and nor is {listed(others)}" * bool(others)
        ways[f"{lacking[-1]}=none"] = f"it is no part of that{nor}"
        lengths.column.ask(lengths.seconds() > 0, "which may belong in the handle time.", ways)


def check_kinds(table: Table, wait: Floats, handle: Floats) -> None:
    """Two or three labels may part the calls into kinds too unlike to be of one queue."""
    if table.is_chosen("direction"):
        return
    for field in table.free:
        if not 1 < len(set(field.sample)) < 4:
            continue
        names = read_names(column := field.column(table.rows))
        kinds = [k for name in set(names) if (k := (names == name) & (handle > 0)).sum() > 2]
        means = [handle[kind].mean() for kind in kinds]
        unlike = bool(means) and max(means) > 3 * min(means)
        unqueued = {not (wait[kind] > 0).any() for kind in kinds if kind.sum() > 9}
        if field.meanings & terms("TYPE") and (unlike or len(unqueued) > 1):
            ways = {f"direction={field.label}": "it does", "direction=none": "all are incoming"}
            column.ask(names != "", "and may tell incoming calls from others.", ways)
        elif unlike:
            table.grid.note(
                f"Handle time differs over threefold by {field.quoted}, which was not used. If "
                f"some of those are not incoming calls, give --map direction={field.quoted}."
            )
