"""Progress bars on standard error, for work that takes more than a moment."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(label: str, total: float | None, show: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances the bar. Off a terminal, the label is printed once."""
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
