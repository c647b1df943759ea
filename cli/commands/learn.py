"""`calltide learn`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Option

from ...model.errors import InputError
from ..console import say


def learn(
    export: Annotated[
        str | None,
        Option(metavar="DIR", help="Write each lesson to this folder, as a page without sliders."),
    ] = None,
    port: Annotated[
        int | None, Option(help="The port on this computer.", show_default="any free one")
    ] = None,
    browser: Annotated[bool, Option(help="Open the lessons in the browser.")] = True,
) -> None:
    """Open six interactive lessons on queues, simulation and staffing."""
    if find_spec("marimo") is None:
        raise InputError(
            "The lessons need marimo, from the extra calltide[learn]. In calltide's folder, run "
            'pip install ".[learn]". Anywhere else, run pip install marimo.'
        )
    if export is None:
        from ..serving.lesson_server import serve

        serve(port, browser)
    else:
        from ..serving.lesson_pages import export_lessons

        index, *lessons = export_lessons(Path(export).expanduser())
        say(f"Wrote {index} and {len(lessons)} lessons beside it. They open without a network.")
        say("Their pictures show the starting values. For sliders that move, run: calltide learn")
