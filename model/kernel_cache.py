"""numba's disk cache, made safe: whatever is damaged or out of date is compiled again."""

import contextlib
import pickle
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize


def cached_kernel(
    function: Callable[..., Any], options: dict[str, Any], on_compiling: Callable[[], None]
) -> Any:
    """numba's dispatcher for the function."""
    dispatcher = numba.njit(**options)(function)
    try:
        dispatcher._cache = _Cache(function, on_compiling)
    except RuntimeError:  # neither the installation nor the user's cache folder is writable
        on_compiling()
    return dispatcher


class _Sealed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Adds a checksum, since damaged machine code would crash the process.

    numba notices a change in the kernel's own file only, so the sum covers the others too.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        file = Path(function.__code__.co_filename)
        folder = file.parents[max(function.__module__.count(".") - 2, 0)]
        self.sources = zlib.crc32(b"".join(_sources(file, folder, {}).values()))

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(content, self.sources), content

    def rebuild(self, context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, content = stored
        if zlib.crc32(content, self.sources) != checksum:
            return None
        return super().rebuild(context, pickle.loads(content))


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Sealed

    def __init__(self, function: Callable[..., Any], on_compiling: Callable[[], None]) -> None:
        super().__init__(function)
        self.on_compiling = on_compiling

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            found = None
            with contextlib.suppress(OSError):
                self.flush()
        if found is None:
            self.on_compiling()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):  # as on a full disk. The next run compiles again.
            super().save_overload(signature, compiled)


def _sources(file: Path, folder: Path, found: dict[Path, bytes]) -> dict[Path, bytes]:
    """The text of a module, and of all within `folder` that it imports, however indirectly."""
    if file not in found and folder in file.parents and file.exists():
        found[file] = file.read_bytes()
        for dots, name in re.findall(r"from (\.+)([\w.]+) import", found[file].decode()):
            _sources(file.parents[len(dots) - 1] / f"{name.replace('.', '/')}.py", folder, found)
    return found
