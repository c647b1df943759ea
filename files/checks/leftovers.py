"""A length of time that was not understood may be a part that the handle time lacks."""

from collections.abc import Callable
from contextlib import suppress

from ...model.arrays import Floats
from ...model.errors import InputError
from ..choices import listed
from ..columns.durations import is_duration, read_durations
from ..formats.words import meanings
from ..roles.fields import terms
from ..roles.table import Table

_PARTS = {"talk": "talk", "hold": "time on hold", "wrap": "work after the call"}


def check_leftovers(table: Table, may_be_part: Callable[[Floats], object]) -> None:
    """Ask about the likeliest, unless the user has said that the file has no such part."""
    lacking, doubts = [part for part in _PARTS if part not in table], []
    for field in table.free if lacking and not any(map(table.is_chosen, lacking)) else ():
        if field.said.rank or field.role in table or field.meanings & terms("NO_PART"):
            continue
        with suppress(InputError):
            lengths = read_durations(field.column(table.rows).without(lambda c: not is_duration(c)))
            is_length = field.meanings & terms("PART") or (lengths.form and field.is_short)
            doubts += [lengths] if is_length and may_be_part(lengths.seconds()) else []
    for lengths in sorted(doubts, key=lambda d: meanings(d.column.name).isdisjoint(lacking)):
        ways = {f"{part}={lengths.column.name}": f"it is {_PARTS[part]}" for part in lacking}
        others = [doubt.column.name for doubt in doubts if doubt is not lengths]
        nor = f", and nor is {listed(others)}" * bool(others)
        ways[f"{lacking[-1]}=none"] = f"it is no part of that{nor}"
        lengths.column.ask(lengths.seconds() > 0, "which may belong in the handle time.", ways)
