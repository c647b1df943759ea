"""The paper's tables, with printed and recomputed values side by side."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ...validation.paper.printed import TOLERANCES
from ...validation.paper.reproduce import Paper
from ..page import Table

_DETECTING = [f"ε_T = {tolerance:g}" for tolerance in TOLERANCES]
_SETTINGS = ["No detection", *_DETECTING, "auto"]
_CELL = {"joining": ("γ", "{:g}"), "patience": ("1/η (min)", "{:g}"), "lines": ("Size", "{:,}")}


def three_digits(value: float) -> str:
    """A time as the paper prints it: 4.25, 90.1, 5,996."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def times(paper: Paper) -> Table:
    """Table 1."""

    def cell(prefix: str) -> Callable[[Any], str]:
        def text(row: Any) -> str:
            time, scaled = getattr(row, f"{prefix}milliseconds"), getattr(row, f"{prefix}per_n2")
            return "" if pd.isna(time) else f"{three_digits(time)} ({scaled:#.2g})"

        return text

    caption = "Processor time in milliseconds. In brackets, t/n² in microseconds."
    return _by_size(paper, {"Printed": cell("printed_"), "Here": cell("")}, caption)


def products(paper: Paper) -> Table:
    """Table 1 again, in a unit that no machine changes."""

    def text(row: Any) -> str:
        solves = f" + {row.solves:,} solves" if row.solves else f" ({row.products_share:.0%})"
        return f"{row.products:,}{solves}"

    caption = (
        "Matrix-vector products in the day. In brackets, as a share of those with no detection. "
        "auto keeps only the states that matter, and crosses most steps by tridiagonal solves."
    )
    return _by_size(paper, {"Products": text}, caption)


def tails(paper: Paper, number: int) -> Table:
    """Table 2 or 3."""
    columns: dict[str, Any] = {
        "printed": ("Printed max p_n", "{:.1e}"),
        "exact": ("Exact", "{:.2e}"),
        "deviation": ("Printed is off by", "{:+.1%}"),
        "burak": ("With detection", "{:.2e}"),
        "stationary": ("Stationary at the peak", "{:.2e}"),
        "printed_milliseconds": ("Printed time (ms)", three_digits),
        "milliseconds": ("Time here (ms)", three_digits),
        "products": ("Products", "{:,}"),
    }
    return Table(paper.tails[paper.tails["table"] == number], _CELL | columns)


def errors(paper: Paper) -> Table:
    """The true errors of Table 1's settings."""
    rows = paper.settings[paper.settings["method"] != "forgetful"]
    columns = {
        "lines": ("Size", "{:,}"),
        "method": ("Method", "{}"),
        "tolerance": ("ε_T, or tolerance", "{:g}"),
        "detected": ("Steps detected", "{:,}"),
        "state_error": ("One state", "{:.1e}"),
        "relative_error": ("Eq. 18's norm", "{:.1e}"),
        "l1_error": ("All states (L1)", "{:.1e}"),
        "error_bound": ("Proven L1 bound", "{:.1e}"),
        "mean_error": ("Mean, relative", "{:.1e}"),
    }
    return Table(rows, columns, "Each is the worst of the day. The bound includes the reference's.")


def two_readings(paper: Paper) -> list[Table]:
    """Eq. 20 with and without ε_m, beside the printed times."""
    rows = paper.settings.set_index(["lines", "tolerance"])
    burak, forgetful = (rows[rows["method"] == method] for method in ("burak", "forgetful"))
    both = burak.join(forgetful.add_suffix("_forgetful"), how="inner").reset_index()
    in_table_1 = {
        "lines": ("Size", "{:,}"),
        "tolerance": ("ε_T", "{:g}"),
        "printed_time_share": ("Printed time", "{:.0%}"),
        "products_share": ("Products, with ε_m", "{:.0%}"),
        "products_share_forgetful": ("Products, without", "{:.0%}"),
        "relative_error": ("Error, with ε_m", "{:.4f}"),
        "relative_error_forgetful": ("Error, without", "{:.4f}"),
    }
    in_table_3 = {
        "printed_milliseconds_share": ("Printed time", "{:.0%}"),
        "products_share": ("Products, with ε_m", "{:.0%}"),
        "forgetful_products_share": ("Products, without", "{:.0%}"),
    }
    return [
        Table(both, in_table_1, "Work as a share of no detection. Errors are in eq. 18's norm."),
        Table(paper.steadier_load.dropna(), _CELL | in_table_3, "Table 3 as a share of Table 2."),
    ]


def _by_size(paper: Paper, kinds: dict[str, Callable[[Any], str]], caption: str) -> Table:
    """A row for each size and kind of figure, and a column for each setting."""
    settings = paper.settings[paper.settings["method"] != "forgetful"]
    rows = [
        [f"{size['lines'].max():,}", kind] + [text(row) for row in size.itertuples()]
        for _, size in settings.groupby("lines")
        for kind, text in kinds.items()
    ]
    frame = pd.DataFrame(rows, columns=["Size", "From", *_SETTINGS])
    shown = [name for name in frame.columns if name != "From" or len(kinds) > 1]
    return Table(frame, {name: (name, "{}") for name in shown}, caption)
