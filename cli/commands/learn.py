"""`calltide learn`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..console import say
from ..serving.options import Browser, Port, require_marimo


def learn(
    export: Annotated[
        str | None,
        Option(metavar="DIR", help="Write each lesson to this folder, as a page without sliders."),
    ] = None,
    port: Port = None,
    browser: Browser = True,
) -> None:
    """Open the interactive lessons on queues, simulation and staffing."""
    require_marimo("learn")
    if export is None:
        from ..serving.sites import serve_lessons

        serve_lessons(port, browser)
    else:
        from ..serving.lesson_pages import export_lessons

        index, *lessons = export_lessons(Path(export).expanduser())
        say(f"Wrote {index} and {len(lessons)} lessons beside it. They open without a network.")
        say("Their pictures show the starting values. For sliders that move, run: calltide learn")
