"""The decorator for numba kernels. numba is slow to import, so it waits until one is called."""

import functools
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_lock = threading.RLock()
_preparations: list[Callable[[], object]] = []
_notices: list[Callable[[], None]] = []


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with a disk cache, where there is any folder that can hold one."""

    def decorate(function: Function) -> Function:
        return cast(Function, _Kernel(function, options))

    return decorate


def before_compiling(prepare: Callable[[], object]) -> None:
    """Put off work that needs numba, such as declaring an overload, until a kernel is called."""
    with _lock:
        _preparations.append(prepare)


@contextmanager
def on_first_compilation(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once if a kernel is compiled, rather than loaded from the cache."""
    _notices.append(tell)
    try:
        yield
    finally:
        _notices.clear()


def _give_notice() -> None:
    while _notices:
        _notices.pop()()


class _Kernel:
    """Stands in for numba's dispatcher, to Python and to the compiled code that calls it."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self._options = function, options

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._dispatcher(*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "_dispatcher":
            raise AttributeError(name)
        return getattr(self._dispatcher, name)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @functools.cached_property
    def _dispatcher(self) -> Any:
        with _lock:
            from .kernel_cache import cached_kernel

            while _preparations:
                _preparations.pop(0)()
            return cached_kernel(self.py_func, self._options, _give_notice)
