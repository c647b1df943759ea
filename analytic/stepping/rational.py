"""A whole interval in a few tridiagonal solves, however many events it holds.

diag(√π) makes the generator Q symmetric, so its eigenvalues are real and not positive. If r is
within e of exp on the negative axis, p·r(Qt) is therefore within e·χ of p·exp(Qt) in L1, where
χ = ‖p / √π‖₂.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Floats
from ..chain.rules import ROUNDOFF
from ..twins import fast_form_of, inlined, shared
from .contours import ERRORS, POLES, RESIDUES, SIZES, STARTS
from .lanes import BLOCK, load, magnitude, store, total

Complexes = NDArray[np.complex128]

_ROUNDING = 16 * ROUNDOFF  # the allowance, for each unit of size of the terms that are summed
_PRODUCTS_PER_POLE = 2.0  # what a solve costs, in matrix-vector products


@shared
def cheapest_contour(chi: float, budget: float, products: float) -> int:
    """The first contour that keeps the budget for less work than `products`, or -1."""
    for contour in range(len(ERRORS)):
        if _PRODUCTS_PER_POLE * (STARTS[contour + 1] - STARTS[contour]) > products:
            break
        if ERRORS[contour] * chi + 1.5 * _ROUNDING * SIZES[contour] <= budget:
            return contour
    return -1


@shared
def rational_step(
    p: Floats, birth: Floats, death: Floats, seconds: float, contour: int, chi: float, dwell: Floats
) -> tuple[Floats, float, int]:
    """The distribution after `seconds`, its L1 error, and the solves spent.

    Unless `dwell` is empty, it receives the time spent in each state.
    """
    start, stop = STARTS[contour], STARTS[contour + 1]
    after, size = resolvent_sum(p, birth, death, seconds, start, stop, dwell)
    return after, rational_error(birth, death, seconds, contour, chi, size), stop - start


@inlined
def rational_error(
    birth: Floats, death: Floats, seconds: float, contour: int, chi: float, size: float
) -> float:
    """The L1 error of a step whose terms had this `size`."""
    # The rates are rounded too. That moves the distribution by about its width in roundoffs.
    width = min(len(birth), 2 * math.sqrt((birth[0] + death[-1]) * seconds))
    return float(ERRORS[contour] * chi + _ROUNDING * size + ROUNDOFF * width)


def resolvent_sum(
    p: Floats, birth: Floats, death: Floats, seconds: float, start: int, stop: int, dwell: Floats
) -> tuple[Floats, float]:
    """Re Σ x over the poles z, where x (z − Qt) = residue × p; and the size of the terms.

    This is Gaussian elimination, for all poles at once. As in the method of Grassmann, Taksar and
    Heyman, each pivot is built from the flows out of its state and nothing is subtracted, so a
    small z is not lost beside large rates.
    """
    poles, residues = POLES[start:stop] / seconds, RESIDUES[start:stop] / seconds
    lost, losses = poles, [poles]
    for up, down in zip(birth.tolist(), death[1:].tolist(), strict=False):
        lost = poles + down * lost / (lost + up)
        losses.append(lost)
    turns = 1 / (np.array(losses) + birth[:, None])
    x: Complexes = np.outer(p, residues) * turns
    for row, below, share in zip(x[1:], x, birth[:-1, None] * turns[1:], strict=False):
        row += share * below
    for row, above, share in zip(
        x[-2::-1], x[::-1], (death[1:, None] * turns[:-1])[::-1], strict=False
    ):
        row += share * above
    if len(dwell):
        dwell += (x / poles).real.sum(axis=1)
    return x.real.sum(axis=1), float(np.abs(x.real).sum() + np.abs(x.imag).sum())


_POLES_RE, _POLES_IM = POLES.real.copy(), POLES.imag.copy()
_RESIDUES_RE, _RESIDUES_IM = RESIDUES.real.copy(), RESIDUES.imag.copy()


@fast_form_of(resolvent_sum)
def _resolvent_sum(
    p: Floats, birth: Floats, death: Floats, seconds: float, start: int, stop: int, dwell: Floats
) -> tuple[Floats, float]:
    factors, after, size = np.empty(len(p) * 4 * BLOCK), np.zeros(len(p)), 0.0
    for block in range(start, stop, BLOCK):
        size += _solve(p, birth, death, seconds, block, factors, after, dwell)
    return after, size


@inlined
def resolvent_sums(
    rows: Floats, birth: Floats, death: Floats, seconds: float, contour: int
) -> tuple[Floats, float, int]:
    """`resolvent_sum` of each row, the size of all their terms, and the solves for one row."""
    count, states = rows.shape
    factors, others = np.empty(states * 4 * BLOCK), np.empty(states * 4 * BLOCK)
    after, size, nothing = np.zeros((count + 1, states)), 0.0, np.zeros(states)
    for block in range(STARTS[contour], STARTS[contour + 1], BLOCK):
        size += _solve(rows[0], birth, death, seconds, block, factors, after[0], nothing[:0])
        for row in range(1, count, 2):
            second = rows[row + 1] if row + 1 < count else nothing
            size += _solve_two(
                rows[row], second, birth, death, seconds, block, factors, others, after[row],
                after[row + 1],
            )  # fmt: skip
    return after[:count], size, STARTS[contour + 1] - STARTS[contour]


@shared
def _solve(
    p: Floats, birth: Floats, death: Floats, seconds: float, block: int, factors: Floats,
    after: Floats, dwell: Floats,
) -> float:  # fmt: skip
    """Add one block's terms to `after`, and return their size. The pivots stay in `factors`.

    Each name ending in _re or _im holds that part of a complex number for the block of poles.
    """
    z_re, z_im = load(_POLES_RE, block) / seconds, load(_POLES_IM, block) / seconds
    c_re, c_im = load(_RESIDUES_RE, block) / seconds, load(_RESIDUES_IM, block) / seconds
    ratio_re = ratio_im = x_re = x_im = sizes = scale = 0.0 * z_re
    from_below = 0.0
    for k in range(len(p)):
        # lost / pivot in the state below is ratio × scale. The scale comes last, as it is slowest.
        ratio_re, ratio_im = death[k] * ratio_re, death[k] * ratio_im
        lost_re, lost_im = z_re + ratio_re * scale, z_im + ratio_im * scale
        pivot_re, square = lost_re + birth[k], lost_im * lost_im
        scale = 1.0 / (pivot_re * pivot_re + square)
        ratio_re, ratio_im = lost_re * pivot_re + square, lost_im * birth[k]
        turn_re, turn_im = pivot_re * scale, lost_im * scale  # the conjugate of 1 / pivot
        re, im = p[k] * c_re + from_below * x_re, p[k] * c_im + from_below * x_im
        x_re, x_im = re * turn_re + im * turn_im, im * turn_re - re * turn_im
        store(factors, 4 * k * BLOCK, turn_re)
        store(factors, (4 * k + 1) * BLOCK, turn_im)
        store(factors, (4 * k + 2) * BLOCK, x_re)
        store(factors, (4 * k + 3) * BLOCK, x_im)
        from_below = birth[k]
    from_above, scale = 0.0, 1.0 / (z_re * z_re + z_im * z_im)
    for down in range(len(p)):
        # An unsigned index needs no check.
        place, at = np.uint64(len(p) - 1 - down), 4 * BLOCK * (len(p) - 1 - down)
        turn_re, turn_im = from_above * load(factors, at), from_above * load(factors, at + BLOCK)
        x_re, x_im = (
            load(factors, at + 2 * BLOCK) + x_re * turn_re + x_im * turn_im,
            load(factors, at + 3 * BLOCK) + x_im * turn_re - x_re * turn_im,
        )
        after[place] += total(x_re)
        sizes = sizes + (magnitude(x_re) + magnitude(x_im))
        if len(dwell):
            dwell[place] += total((x_re * z_re + x_im * z_im) * scale)
        from_above = death[place]
    return total(sizes)


@shared
def _solve_two(
    p: Floats, q: Floats, birth: Floats, death: Floats, seconds: float, block: int,
    factors: Floats, others: Floats, after_p: Floats, after_q: Floats,
) -> float:  # fmt: skip
    """The same from known pivots. One recurrence alone would leave the processor waiting."""
    c_re, c_im = load(_RESIDUES_RE, block) / seconds, load(_RESIDUES_IM, block) / seconds
    x_re = x_im = y_re = y_im = sizes = 0.0 * c_re
    from_below = from_above = 0.0
    for k in range(len(p)):
        at = 4 * BLOCK * k
        turn_re, turn_im = load(factors, at), load(factors, at + BLOCK)
        re, im = p[k] * c_re + from_below * x_re, p[k] * c_im + from_below * x_im
        x_re, x_im = re * turn_re + im * turn_im, im * turn_re - re * turn_im
        re, im = q[k] * c_re + from_below * y_re, q[k] * c_im + from_below * y_im
        y_re, y_im = re * turn_re + im * turn_im, im * turn_re - re * turn_im
        store(others, at, x_re)
        store(others, at + BLOCK, x_im)
        store(others, at + 2 * BLOCK, y_re)
        store(others, at + 3 * BLOCK, y_im)
        from_below = birth[k]
    for down in range(len(p)):
        place, at = np.uint64(len(p) - 1 - down), 4 * BLOCK * (len(p) - 1 - down)
        turn_re, turn_im = from_above * load(factors, at), from_above * load(factors, at + BLOCK)
        x_re, x_im, y_re, y_im = (
            load(others, at) + x_re * turn_re + x_im * turn_im,
            load(others, at + BLOCK) + x_im * turn_re - x_re * turn_im,
            load(others, at + 2 * BLOCK) + y_re * turn_re + y_im * turn_im,
            load(others, at + 3 * BLOCK) + y_im * turn_re - y_re * turn_im,
        )
        after_p[place] += total(x_re)
        after_q[place] += total(y_re)
        sizes = sizes + ((magnitude(x_re) + magnitude(x_im)) + (magnitude(y_re) + magnitude(y_im)))
        from_above = death[place]
    return total(sizes)
