"""What the commands that open a page have in common."""

from importlib.util import find_spec
from typing import Annotated

from typer import Option

from ...model.errors import InputError

Port = Annotated[
    int | None, Option(metavar="N", help="The port on this computer.", show_default="any free one")
]
Browser = Annotated[bool, Option(help="Open the page in the browser.")]


def require_marimo(command: str) -> None:
    """Refuse, if the extra of the command's name is not installed."""
    if find_spec("marimo") is None:
        raise InputError(
            f"calltide {command} needs marimo, from the extra calltide[{command}]. In calltide's "
            f'folder, run pip install ".[{command}]". Anywhere else, run pip install marimo.'
        )
