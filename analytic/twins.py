"""One algorithm, two kernels.

The solver's logic is written once, in functions marked `@shared`. Run by Python, it calls plain
NumPy functions. Compiled by numba, the same logic calls the loop marked `@fast_form_of` beside
each of them. numba hears of them only when a kernel is first called.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, cast

import numpy as np

from ..model.compiling import Function, before_compiling, kernel

# Sums may be reordered, so that they vectorize. Infinities keep their meaning.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}
_INTERNAL = {**_OPTIONS, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
IN_ORDER = {**_INTERNAL, "fastmath": {"contract", "nsz"}}
# For a literal 0 as an argument, numba would compile the function a second time.
ZERO = cast(int, np.int64(0))


def shared(function: Function) -> Function:
    """Let compiled code call this function too."""
    return fast_form_of(function)(function)


def in_order(function: Function) -> Function:
    """As `shared`, but nothing is reordered.

    In a running product of ratios, the compiler would make each division wait for the last.
    """
    return fast_form_of(function, IN_ORDER)(function)


def inlined(function: Function) -> Function:
    """As `shared`, but compiled code pastes the function into its caller.

    numba optimizes a function again at every level of calls above it, so this saves compiling.
    """

    def mark() -> None:  # numba inlines any global that has these two attributes of a dispatcher
        vars(function).update(py_func=function, targetoptions={"inline": "always"})

    before_compiling(mark)
    return shared(function)


def fast_form_of(
    plain: Function, options: dict[str, Any] = _INTERNAL
) -> Callable[[Function], Function]:
    """Have compiled code call the decorated function wherever it names `plain`."""

    def register(fast: Function) -> Function:
        def declare() -> None:
            # numba types a global by this attribute. An overload would be compiled twice: for the
            # kernels that Python calls, and for the functions below them.
            dispatcher = import_module("numba").njit(**options)(fast)
            vars(plain).update(dispatcher=dispatcher, _numba_type_=dispatcher._numba_type_)

        before_compiling(declare)
        return fast

    return register


def compiled(function: Function) -> Function:
    """The numba kernel of a function that calls shared ones, cached on disk."""
    return kernel(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
