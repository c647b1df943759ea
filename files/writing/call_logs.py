"""Writing the simulator's call log."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ...model.errors import InputError
from .atomic import check_writable, replacing

if TYPE_CHECKING:
    import pandas as pd


def check_log_path(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a file that a call log cannot be written to. Call it before long work."""
    check_writable(path, inputs)
    if path.suffix.lower() not in (".csv", ".txt", ".log", ""):
        raise InputError(f"{path}: a call log is written as CSV. End the name with .csv.")


def write_call_log(
    parts: Iterable["pd.DataFrame"], path: Path, inputs: Iterable[Path] = ()
) -> None:
    """Write the parts as one CSV file at full precision, whole or not at all."""
    from .exports import csv_bytes

    with replacing(path, inputs) as temporary, temporary.open("wb") as file:
        for number, part in enumerate(parts):
            file.write(csv_bytes(part, header=number == 0))
