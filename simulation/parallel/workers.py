"""Running batches of work on as many cores or machines as are worth starting."""

import math
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from typing import TypeVar

from ...model import values
from .cluster import on_cluster

Part = TypeVar("Part")
Backend = AbstractContextManager[object]
ATTEMPTS = 3  # in a row that finish no batch

_PROCESS_START = 2.0  # seconds
_WORTH_THREADS = 0.1  # seconds of work
_SECONDS_A_THREAD = 1e-4  # of each replication. With less, threads queue for the interpreter.


def choose_backend(
    compiled: bool, each: float, replications: int, workers: int | None, scheduler: str | None
) -> Backend | None:
    """Where replications of `each` seconds should run. None: here, one after another."""
    wanted = math.inf if workers is None else values.whole("workers", workers, least=1)
    if scheduler is not None:
        return on_cluster(scheduler)
    seconds, wanted = each * replications, min(wanted, replications)
    if wanted == 1 or seconds < (_WORTH_THREADS if compiled else _PROCESS_START):
        return None
    import joblib

    cores = int(min(wanted, joblib.cpu_count()))
    threads = int(min(cores, each / _SECONDS_A_THREAD)) if compiled else 0
    # Threads start at once, so processes are for a job that they would finish much sooner.
    if seconds / max(threads, 1) - seconds / cores >= _PROCESS_START:
        return _on_cores("loky", cores)
    return _on_cores("threading", threads) if threads > 1 else None


def run_batches(
    run: Callable[[range], Part], batches: Sequence[range], backend: Backend | None
) -> Generator[Part, None, None]:
    """The result of each batch, in order. Batches that are lost with a worker are run again."""
    if backend is None:
        yield from map(run, batches)
        return
    import joblib

    done = failures = 0
    with backend, warnings.catch_warnings():
        # After Ctrl-C, joblib would warn of the batches that it dropped.
        warnings.filterwarnings("ignore", category=UserWarning, module="joblib")
        while done < len(batches):
            try:
                parts: Generator[Part, None, None]
                parts = _start(map(joblib.delayed(run), batches[done:]))
                with closing(parts):
                    for part in parts:
                        done, failures = done + 1, 0
                        yield part
            except BrokenExecutor:
                failures += 1
                if failures == ATTEMPTS:
                    raise RuntimeError(
                        f"A worker process was killed {ATTEMPTS} times in a row, perhaps for lack "
                        "of memory. Try fewer workers, such as --workers 1."
                    ) from None


def _start(jobs: Iterable[object]) -> Generator[Part, None, None]:
    """Hand the jobs to joblib.

    A terminal sends Ctrl-C to worker processes too, and each would print a traceback. Started
    while it is ignored, they ignore it for good, and it falls to this process to stop them.
    """
    import joblib

    with ExitStack() as stack:
        handler = signal.getsignal(signal.SIGINT)
        if handler and threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, handler)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        parts: Generator[Part, None, None]
        parts = joblib.Parallel(return_as="generator", batch_size=1)(jobs)
    return parts


@contextmanager
def _on_cores(backend: str, count: int) -> Iterator[None]:
    import joblib

    with joblib.parallel_config(backend, n_jobs=count):
        yield
