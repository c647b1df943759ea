"""A length of time that was not understood may be a part that the handle time lacks."""

from collections.abc import Callable

from ...model.arrays import Floats
from ...model.errors import InputError
from ..columns.durations import is_duration, read_durations
from ..roles.fields import terms
from ..roles.table import Table

_PARTS = {"talk": "talk", "hold": "time on hold", "wrap": "work after the call"}


def check_leftovers(table: Table, may_be_part: Callable[[Floats], object]) -> None:
    """Ask about the first, unless the user has said that the file has no such part."""
    lacking = [part for part in _PARTS if part not in table]
    if not lacking or any(map(table.is_chosen, lacking)):
        return
    for field in table.free:
        if field.said.rank or field.role in table or field.meanings & terms("NO_PART"):
            continue
        try:
            lengths = read_durations(field.column(table.rows).without(lambda c: not is_duration(c)))
        except InputError:
            continue
        is_length = field.meanings & terms("PART") or (lengths.form and field.is_short)
        if is_length and may_be_part(seconds := lengths.seconds()):
            ways = {f"{part}={field.label}": f"it is {_PARTS[part]}" for part in lacking}
            ways[f"{lacking[-1]}=none"] = "it is no part of that"
            lengths.column.ask(seconds > 0, "which may belong in the handle time.", ways)
