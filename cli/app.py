"""The `calltide` command. Each command imports its work when it runs, so `--help` is quick."""

import functools
import sys
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated, Any

import typer

from ..model.errors import InputError, TargetError
from .commands.backtest import backtest
from .commands.demo import demo
from .commands.fit import fit
from .commands.learn import learn
from .commands.paper import paper
from .commands.selfcheck import selfcheck
from .commands.simulate import simulate
from .commands.solve import solve
from .commands.staff import staff
from .commands.stress import stress
from .commands.validate import validate
from .console import BAD_INPUT, say

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"calltide {version('calltide')}")
        raise typer.Exit


@app.callback(
    epilog="Exit status: 0 done or agree, 1 disagree or a target that cannot be met, "
    "2 bad input, 3 inconclusive."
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
    """Turn the failures that users can cause into a message and an exit status."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        from ..model.compiling import on_first_compilation

        notice = "Compiling for this machine, which can take a minute. Later runs skip this."
        try:
            with on_first_compilation(lambda: say(notice, error=True)):
                command(**options)
        except InputError as error:
            raise _stop(f"Error: {error}", BAD_INPUT) from None
        except TargetError as error:
            raise _stop(str(error), 1) from None
        except MemoryError:
            raise _stop("Error: not enough memory. Try a shorter period.", BAD_INPUT) from None
        except KeyboardInterrupt:
            raise _stop("Stopped.", 130) from None

    return run


_COMMANDS: tuple[Callable[..., None], ...] = (
    demo, solve, simulate, validate, staff, fit, backtest, stress, selfcheck, paper, learn,
)  # fmt: skip
for _command in _COMMANDS:
    app.command()(_guarded(_command))


def main() -> None:
    """Run the command in `sys.argv`."""
    app(sys.argv[1:], prog_name="calltide")
