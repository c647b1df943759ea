"""How the compiled twin keeps things in order: a tournament, a heap and a sort."""

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.compiling import kernel

# Nothing here allocates, so no reference to an array need be counted.
inner = kernel(error_model="numpy", _nrt=False)
inlined = kernel(error_model="numpy", _nrt=False, forceinline=True)
_BITS = 6
DIGITS = 1 << _BITS
_ONE = np.uint64(1)  # an unsigned index spares numba the test for a negative one


@inlined
def replay(times: Floats, winners: Ints, base: int, leaf: int, time: float) -> None:
    """Set a leaf of the tournament whose root is at `base + 1`, and play its matches again.

    Each node holds the earliest time below it, and the leaf that has it. The path is known in
    advance, so unlike a heap this has no branch to mispredict.
    """
    start, node = np.uint64(base), np.uint64(leaf)
    times[start + node] = time
    while node > _ONE:
        other = times[start + (node ^ _ONE)]
        winner = winners[start + (node ^ np.uint64(other < time))]  # an `if` would be a branch
        time = other if other < time else time
        node >>= _ONE
        times[start + node], winners[start + node] = time, winner


@inner
def rank(times: Floats, winners: Ints, base: int, leaves: int) -> None:
    """Play all the matches of a tournament whose leaves are set."""
    for node in range(2 * leaves - 1, 0, -1):
        if node >= leaves:
            winners[base + node] = node
        else:
            child = base + 2 * node
            child += times[child + 1] < times[child]
            times[base + node], winners[base + node] = times[child], winners[child]


@inner
def push(times: Floats, calls: Ints, size: int, time: float, call: int) -> int:
    """Add to a binary heap with the earliest time on top. Returns its new size."""
    place = np.uint64(size)
    while place > 0:
        parent = (place - _ONE) >> _ONE
        if time >= times[parent]:
            break
        times[place], calls[place] = times[parent], calls[parent]
        place = parent
    times[place], calls[place] = time, call
    return size + 1


@inner
def pop(times: Floats, calls: Ints, size: int) -> int:
    """Take the top off a heap. An empty one has infinity on top. Returns its new size."""
    last = np.uint64(size - 1)
    time, call = times[last], calls[last]
    place, child = np.uint64(0), _ONE
    while child < last:
        child += np.uint64(times[child + _ONE] < times[child])  # no branch to mispredict
        if time <= times[child]:
            break
        times[place], calls[place] = times[child], calls[child]
        place, child = child, child + child + _ONE
    times[place], calls[place] = time, call
    times[last] = np.inf
    return size - 1


@inner
def sort(numbers: Ints, room: Ints) -> None:
    """A radix sort, which takes few passes over numbers that lie close together.

    `room` must hold as many again, and `DIGITS` more.
    """
    least, most, shift = np.int64(1 << 32), np.int64(0), np.int64(0)
    for number in numbers:
        least, most = min(least, np.int64(number)), max(most, np.int64(number))
    while (most - least) >> shift > 0:
        for digit in range(DIGITS):
            room[digit] = 0
        for number in numbers:
            room[(number - least) >> shift & DIGITS - 1] += 1
        place = DIGITS
        for digit in range(DIGITS):
            room[digit], place = place, place + room[digit]
        for number in numbers:
            digit = (number - least) >> shift & DIGITS - 1
            room[room[digit]] = number
            room[digit] += 1
        for place in range(len(numbers)):
            numbers[place] = room[DIGITS + place]
        shift += _BITS
