"""One algorithm, two kernels.

The solver's logic is written once, in functions marked `@shared`. Run by Python, it calls plain
NumPy functions. Compiled by numba, the same logic calls the loop marked `@fast_form_of` beside
each of them.
"""

import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from ..model.compiling import Function, kernel

# Sums may be reordered, so that they vectorize. Infinities keep their meaning.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}
_INTERNAL = {**_OPTIONS, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
# For a literal 0 as an argument, numba would compile the function a second time.
ZERO = cast(int, np.int64(0))


def shared(function: Function) -> Function:
    """Let compiled code call this function too."""
    return cast(Function, register_jitable(**_INTERNAL)(function))


def inlined(function: Function) -> Function:
    """For compiled code only: paste this function into its caller.

    numba optimizes a function again at every level of calls above it, so this saves compiling.
    """
    return cast(Function, numba.njit(inline="always")(function))


def fast_form_of(plain: Function) -> Callable[[Function], Function]:
    """Have compiled code call the decorated function wherever it names `plain`."""

    def register(fast: Function) -> Function:
        overload(plain, jit_options=_INTERNAL, strict=False)(lambda *_: fast)
        return fast

    return register


def compiled(function: Function) -> Function:
    """The numba kernel of a function that calls shared ones, cached on disk."""
    # numba checks its cache against one file only, so the others go into the cache's name.
    sources = _sources(Path(function.__code__.co_filename), {})
    fingerprint = zlib.crc32(b"".join(sources.values()))
    function.__qualname__ += f"_{fingerprint:x}"
    return kernel(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def _sources(file: Path, found: dict[Path, bytes]) -> dict[Path, bytes]:
    """The text of a module, and of all in this package that it imports, however indirectly."""
    if file not in found and Path(__file__).parent in file.parents and file.exists():
        found[file] = file.read_bytes()
        for dots, name in re.findall(r"from (\.+)([\w.]+) import", found[file].decode()):
            _sources(file.parents[len(dots) - 1] / f"{name.replace('.', '/')}.py", found)
    return found
