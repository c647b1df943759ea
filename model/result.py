"""What every result offers, so that any of them can be written, printed or shown in a notebook."""

from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """The base of the results, which are frozen dataclasses with `repr=False`."""

    @property
    def summary(self) -> dict[str, Any]:
        """The headline figures, as plain values."""
        raise NotImplementedError

    @property
    def table(self) -> "pd.DataFrame":
        """The main table: what a CSV file holds, and "intervals" in JSON."""
        raise NotImplementedError

    @property
    def details(self) -> dict[str, Any]:
        """Further top-level entries of the JSON. A DataFrame here also gets a workbook sheet."""
        return {}

    @property
    def inputs(self) -> tuple[Path, ...]:
        """The files that the result came from, which must never be written over."""
        return ()

    def _headlines(self) -> dict[str, str]:
        return {
            key: f"{value:.6g}" if isinstance(value, float) else str(value)
            for key, value in self.summary.items()
            if isinstance(value, str | int | float)
            and value != ""
            and not key.endswith(("_low", "_high"))
        }

    def __repr__(self) -> str:
        figures = ", ".join(f"{key}={value}" for key, value in self._headlines().items())
        return f"{type(self).__name__}({figures})"

    def _repr_html_(self) -> str:
        figures = " · ".join(
            f"{escape(key)} <b>{escape(value)}</b>" for key, value in self._headlines().items()
        )
        rows = self.table.to_html(max_rows=12, index=False, na_rep="", float_format="{:.4g}".format)
        return f"<p><b>{type(self).__name__}</b>: {figures}</p>{rows}"
