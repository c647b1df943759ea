"""The `calltide` command. Each command imports its work when it runs, so `--help` is quick."""

import functools
import os
import sys
import traceback
from collections.abc import Callable
from typing import Annotated, Any

import typer

from .. import __version__
from ..model.errors import InputError, TargetError, failure
from .commands.backtest import backtest
from .commands.demo import demo
from .commands.erlang import erlang
from .commands.explore import explore
from .commands.fit import fit
from .commands.forecast import forecast
from .commands.learn import learn
from .commands.paper import paper
from .commands.selfcheck import selfcheck
from .commands.simulate import simulate
from .commands.solve import solve
from .commands.staff import staff
from .commands.stress import stress
from .commands.validate import validate
from .console import BAD_INPUT, FAILURE, say
from .help import Command, Program

app = typer.Typer(
    cls=Program, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"calltide {__version__}")
        raise typer.Exit


@app.callback(
    epilog="Exit status: 0 done or agree, 1 disagree or a target that cannot be met, "
    "2 bad input, 3 inconclusive, 4 a failure in calltide or the computer."
)
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """What really happens over a call center's changing day, and the evidence to trust it.

    New here? Try: calltide demo --out out
    """


def _stop(message: str, status: int) -> typer.Exit:
    say(message, error=True)
    return typer.Exit(status)


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Turn every failure into a message and an exit status. Python's own, 1, means "disagree"."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        notice = "Compiling for this machine, which can take a minute. Later runs skip this."
        try:
            from ..model.compiling import on_first_compilation

            with on_first_compilation(lambda: say(notice, error=True)):
                command(**options)
        except typer.Exit:
            raise
        except InputError as error:
            raise _stop(f"Error: {error}", BAD_INPUT) from None
        except TargetError as error:
            raise _stop(str(error), 1) from None
        except MemoryError:
            raise _stop("Error: not enough memory. Try a shorter period.", FAILURE) from None
        except KeyboardInterrupt:
            raise _stop("Stopped.", 130) from None
        except Exception as error:
            if os.environ.get("CALLTIDE_TRACEBACK"):
                traceback.print_exc()
            raise _stop(failure(error), FAILURE) from None

    return run


_COMMANDS: dict[str, tuple[Callable[..., None], ...]] = {
    "Start here": (demo, explore, erlang, learn),
    "Plan a day": (staff, solve, simulate),
    "Learn from your calls": (forecast, fit, backtest),
    "Check the answer": (validate, stress, selfcheck, paper),
}
for _panel, _commands in _COMMANDS.items():
    for _command in _commands:
        app.command(cls=Command, rich_help_panel=_panel)(_guarded(_command))


def main() -> None:
    """Run the command in `sys.argv`."""
    app(sys.argv[1:], prog_name="calltide")
