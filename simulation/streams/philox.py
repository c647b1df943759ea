"""The numbers of NumPy's Philox generator, bit for bit, in two thirds of the time.

NumPy makes one word at a time. This makes them in vector lanes, by the same methods: Philox4x64-10
(Salmon, Moraes, Dror and Shaw, 2011) and the ziggurat (Marsaglia and Tsang, 2000).
"""

import functools
import math
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Floats, Ints
from ...model.compiling import kernel

WORDS = 1024  # made at a time
Words = NDArray[np.uint64]
Tables = tuple[Ints, Floats, Floats, float]

_word: Any = np.uint64
_signed: Any = np.int64
_M0, _M1 = _word(0xD2E7470EE14C6C93), _word(0xCA5A826395121157)
_W0, _W1 = _word(0x9E3779B97F4A7C15), _word(0xBB67AE8584CAA73B)
_LOW, _HALF, _ONE = _word(0xFFFFFFFF), _word(32), _word(1)


@functools.cache
def tables() -> Tables | None:
    """The ziggurat's tables, as numba has them. None unless `fill` then gives what NumPy gives."""
    try:
        known = import_module("numba.np.random._constants")
        found = known.ke_double.astype(int), known.we_double, known.fe_double, known.ziggurat_exp_r
    except (ImportError, AttributeError):
        return None
    key, ours = np.array([1, 2], _word), np.empty(30_000)  # enough to reach the tail ten times
    for exponential in (False, True):
        theirs = np.random.Generator(np.random.Philox(key=key, counter=[0, 0, 0, 3]))
        wanted = (theirs.standard_exponential if exponential else theirs.random)(len(ours))
        fill(ours, exponential, key, 3, 0, np.empty(WORDS, _word), *found)
        if not np.array_equal(ours, wanted):
            return None
    return found


@kernel(nogil=True, error_model="numpy", _nrt=False)
def fill(
    out: Floats, exponential: bool, key: Words, stream: int, used: int, words: Words,
    limits: Ints, widths: Floats, heights: Floats, tail: float,
) -> None:  # fmt: skip
    """Uniform or exponential numbers, from a stream of which some words may have been `used`."""

    def top(word: Any) -> Any:
        return _signed(word >> _word(11))

    done, count = _word(0), _word(len(out))
    while done < count:
        skipped, blocks = used // 4, min(len(words), _signed(count - done) + 64) // 4
        _make_words(words[: 4 * blocks], key[0], key[1], _word(skipped), _word(stream))
        place, last = _word(used % 4), _word(4 * blocks - 1)  # a second word is kept in hand
        while not exponential and done < count and place < last:
            out[done] = top(words[place]) * 2.0**-53
            done, place = done + _ONE, place + _ONE
        while done < count and place < last:
            layer, size = words[place] >> _word(3) & _word(255), top(words[place])
            value, place = size * widths[layer], place + _ONE
            if size >= limits[layer]:
                lot, place = top(words[place]) * 2.0**-53, place + _ONE
                above = heights[layer]
                if layer == 0:
                    value = tail - math.log1p(-lot)
                elif (heights[layer - _ONE] - above) * lot + above >= math.exp(-value):
                    continue
            out[done], done = value, done + _ONE
        used = 4 * skipped + _signed(place)


@kernel(error_model="numpy", _nrt=False)
def _make_words(words: Words, first_key: Any, second_key: Any, skipped: Any, stream: Any) -> None:
    """Four words from each value of the counter."""
    for block in range(len(words) // 4):
        a, b, c, d = skipped + _word(block + 1), _word(0), _word(0), stream
        k0, k1 = first_key, second_key
        for _ in range(10):
            (high0, low0), (high1, low1) = _product(_M0, a), _product(_M1, c)
            a, b, c, d = high1 ^ b ^ k0, low1, high0 ^ d ^ k1, low0
            k0, k1 = k0 + _W0, k1 + _W1
        words[4 * block], words[4 * block + 1] = a, b
        words[4 * block + 2], words[4 * block + 3] = c, d


@kernel(_nrt=False, forceinline=True)
def _product(multiplier: Any, word: Any) -> tuple[Any, Any]:
    """The high and the low word, from halves, since vector lanes multiply no more."""
    a, b, c, d = multiplier >> _HALF, multiplier & _LOW, word >> _HALF, word & _LOW
    first = a * d + (b * d >> _HALF)
    second = b * c + (first & _LOW)
    return a * c + (first >> _HALF) + (second >> _HALF), second << _HALF | b * d & _LOW
