"""Progress bars on standard error or in a notebook, for work that takes more than a moment."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(label: str, total: float | None, show: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances the bar. Off a terminal, the label is printed once."""
    if show and "marimo" in sys.modules and sys.modules["marimo"].running_in_notebook():
        with _in_marimo(label, total) as advance:
            yield advance
        return
    if show:
        from rich.console import Console
        from rich.progress import Progress, TimeElapsedColumn

        console = Console(stderr=True)
        if console.is_terminal or console.is_jupyter:
            columns = (*Progress.get_default_columns(), TimeElapsedColumn())
            with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
                task = bar.add_task(label, total=total)
                yield lambda done: bar.advance(task, done)
            return
        console.print(f"{label} ...", markup=False, highlight=False, soft_wrap=True)
    yield lambda done: None


@contextmanager
def _in_marimo(label: str, total: float | None) -> Iterator[Callable[[float], None]]:
    from marimo import status

    if not total:
        with status.spinner(label):
            yield lambda done: None
        return
    with status.progress_bar(total=100, title=label, show_rate=False, remove_on_exit=True) as bar:
        reached = 0.0

        def advance(done: float) -> None:
            nonlocal reached
            before, reached = reached, min(reached + 100 * done / total, 100)
            if int(reached) > int(before):
                bar.update(int(reached) - int(before))

        yield advance
