"""What every command does around its own work: check the output, print, write and exit."""

import os
import shlex
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from ..model.result import Result

BAD_INPUT, FAILURE = 2, 4
_EXIT_STATUS = {"agree": 0, "disagree": 1, "inconclusive": 3}


def say(text: str, *, error: bool = False) -> None:
    """Print a line. Control characters from a user's file never reach the terminal."""
    stream = sys.stderr if error else sys.stdout
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    encoding = stream.encoding or "utf-8"
    try:
        print(printable.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:  # as after `| head`. The exit status must still be the result's.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def as_folder(out: str | None) -> str | None:
    """For `--out DIR`: a name is a folder, dots and all, unless it ends like a known format."""
    from ..output import FORMATS

    return out if out is None or Path(out).suffix.lower() in FORMATS else (out or ".") + os.sep


def check_out(out: str | None, inputs: Iterable[Path] = ()) -> None:
    """Refuse a bad `--out` before the work starts."""
    from ..output import destinations

    if out is not None:
        destinations(out, tuple(inputs))


def finish(result: "Result", out: str | None) -> None:
    """Print the summary, write `out`, and exit with the status of the verdict, if there is one."""
    from ..output import summary_lines, write

    lines = summary_lines(result)
    if out is not None:
        written = write(result, out, command=shlex.join(["calltide", *sys.argv[1:]]))
        lines.append("Wrote " + " and ".join(map(str, written)))
    say("\n".join(lines))
    raise typer.Exit(_EXIT_STATUS[getattr(result, "verdict", "agree")])
