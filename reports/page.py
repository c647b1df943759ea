"""The parts of a report, and their rendering as one HTML file that works offline."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .style import NARROW, WIDE, Draw, svg

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 2000  # more would make a page too heavy to open; the JSON and the CSV hold them all
_LIBRARIES = ("calltide", "numpy", "scipy", "numba", "simpy", "pandas")


@dataclass(frozen=True)
class Chart:
    """A figure, drawn once for a desktop and once for a phone. The caption says how to read it."""

    draw: Draw
    caption: str
    height: float = 3.2


@dataclass(frozen=True)
class Table:
    """Columns of a frame: each name maps to a heading and to a format, such as "{:.1%}"."""

    frame: pd.DataFrame
    columns: Mapping[str, tuple[str, str | Callable[[Any], str]]]
    caption: str = ""

    def rows(self) -> list[list[str]]:
        """The cells as text, blank where a value is missing."""
        from pandas import isna

        forms = [
            form.format if isinstance(form, str) else form for _, form in self.columns.values()
        ]
        return [
            [
                "" if isna(value) is True else form(value)
                for form, value in zip(forms, row, strict=True)
            ]
            for row in self.frame[list(self.columns)].head(MAX_ROWS).itertuples(index=False)
        ]

    def alignments(self) -> list[str]:
        """For each column, the class that sets numbers to the right and words to the left."""
        from pandas.api.types import is_numeric_dtype as numeric

        return ["number" if numeric(self.frame[name]) else "words" for name in self.columns]


@dataclass(frozen=True)
class Bullets:
    """A list of sentences."""

    items: Sequence[str]


@dataclass(frozen=True)
class Facts:
    """Labelled values, one to a line."""

    values: Mapping[str, str]


@dataclass(frozen=True)
class Code:
    """Text to copy."""

    text: str


Block = str | Chart | Table | Bullets | Facts | Code


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it. A bare string is a paragraph."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """A report: first the finding in plain words, then a few big figures, then the evidence."""

    title: str
    headline: str
    lead: Sequence[Block]
    sections: Sequence[Section]
    subtitle: str = ""
    verdict: str = ""  # "agree", "disagree" or "inconclusive" marks the headline
    tiles: Mapping[str, str] = field(default_factory=dict)


def render(page: Page, command: str = "") -> str:
    """The page as HTML. All text is escaped, and nothing is fetched."""
    import platform
    from importlib.metadata import version
    from importlib.resources import files

    import jinja2

    folder = files(__package__)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    template = environment.from_string(folder.joinpath("page.html").read_text("utf-8"))
    return template.render(
        page=page,
        css=folder.joinpath("page.css").read_text("utf-8"),
        kind=lambda block: type(block).__name__,
        wide=lambda chart: _image(chart, WIDE),
        narrow=lambda chart: _image(chart, NARROW),
        max_rows=MAX_ROWS,
        command=command,
        versions=", ".join(f"{name} {version(name)}" for name in _LIBRARIES),
        python=platform.python_version(),
    )


def _image(chart: Chart, width: float) -> str:
    drawing = svg(chart.draw, chart.height, width)
    return "data:image/svg+xml;base64," + base64.b64encode(drawing).decode()
