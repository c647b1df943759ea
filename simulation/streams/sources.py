"""A random stream for each source of chance in each replication."""

from typing import Any

import numpy as np

from ...model.arrays import Floats
from ..warming import Warming
from . import philox

# A source's place in this list picks its stream, so new sources go at the end.
SOURCES = (
    "arrivals", "work", "patience", "balking", "leavers", "queues", "volume", "periods", "redials",
)  # fmt: skip
_WORTH_A_LOOK = 2000  # numbers, for which it pays to ask NumPy how far it has read


class Streams:
    """The streams of one seed. Set `replication` before drawing.

    Philox is a counter-based generator. The seed and the source set its key, and the replication
    sets a high word of its counter, so streams cannot overlap and any of them opens at once.
    """

    def __init__(self, seed: int) -> None:
        keys = np.random.SeedSequence(seed).generate_state(2 * len(SOURCES), np.uint64)
        self._keys: dict[str, Any] = dict(zip(SOURCES, keys.reshape(-1, 2), strict=True))
        self._bits = np.random.Philox(0)
        self._generator = np.random.Generator(self._bits)
        self._state: Any = {**self._bits.state, "buffer": [0] * 4}
        self._words = np.empty(philox.WORDS, np.uint64)
        self.replication = 0

    def open(self, source: str) -> np.random.Generator:
        """The start of the source's stream in this replication, good until any other draw."""
        key = self._keys[source].tolist()
        self._state["state"] = {"key": key, "counter": (0, 0, 0, self.replication)}
        self._bits.state = self._state
        return self._generator

    def uniforms(self, source: str, count: int) -> Floats:
        """The first numbers of a stream, from 0 to 1."""
        out = np.empty(count)
        if not count or self._filled(out, False, source):
            return out
        return self.open(source).random(out=out)

    def exponentials(self, source: str, count: int) -> Floats:
        """The first numbers of a stream, with a mean of 1."""
        out = np.empty(count)
        if self._filled(out, True, source):
            return out
        return self.open(source).standard_exponential(out=out)

    def spacings(self, source: str, mean: float) -> Floats:
        """One more exponential number than a Poisson count with this mean."""
        random = self.open(source)
        out = np.empty(random.poisson(mean) + 1)
        if len(out) > _WORTH_A_LOOK:
            state = self._bits.state
            used = 4 * (int(state["state"]["counter"][0]) - 1) + state["buffer_pos"]
            if self._filled(out, True, source, used):
                return out
        return random.standard_exponential(out=out)

    def _filled(self, out: Floats, exponential: bool, source: str, used: int = 0) -> bool:
        """Take the faster way, if this process uses the compiler anyway."""
        if Warming.plain_steps > 0 or not (tables := philox.tables()):
            return False
        key = self._keys[source]
        philox.fill(out, exponential, key, self.replication, used, self._words, *tables)
        return True
