"""Kernels that start as plain Python, so that a short job in SimPy never waits for a compiler."""

from collections.abc import Callable
from typing import Any, ClassVar

from ..model.compiling import kernel


class Warming:
    """A function that is compiled once this process has done enough work to pay for that.

    Both forms give the same result to the last bit.
    """

    plain_steps: ClassVar[int] = 200_000  # left to all such functions: about half a second

    def __init__(self, function: Callable[..., None]) -> None:
        self._plain = function
        self._compiled = kernel(nogil=True, error_model="numpy", _nrt=False)(function)

    @classmethod
    def finish(cls) -> None:
        """Compile from now on, since the compiler is needed in any case."""
        cls.plain_steps = 0

    def __call__(self, steps: int, *arguments: Any) -> None:
        """Run it. `steps` is about how many calls or intervals it will go through."""
        Warming.plain_steps -= steps
        (self._plain if Warming.plain_steps > 0 else self._compiled)(*arguments)
