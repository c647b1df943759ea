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
from ..twins import fast_form_of, shared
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
    # The rates are rounded too. That moves the distribution by about its width in roundoffs.
    width = min(len(p), 2 * math.sqrt((birth[0] + death[-1]) * seconds))
    return after, ERRORS[contour] * chi + _ROUNDING * size + ROUNDOFF * width, stop - start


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
    # Each name ending in _re or _im holds that part of a complex number for a block of poles.
    factors, after, size = np.empty(len(p) * 4 * BLOCK), np.zeros(len(p)), 0.0
    for block in range(start, stop, BLOCK):
        z_re, z_im = load(_POLES_RE, block) / seconds, load(_POLES_IM, block) / seconds
        c_re, c_im = load(_RESIDUES_RE, block) / seconds, load(_RESIDUES_IM, block) / seconds
        ratio_re = ratio_im = x_re = x_im = sizes = 0.0 * z_re
        for k in range(len(p)):
            lost_re, lost_im = z_re + death[k] * ratio_re, z_im + death[k] * ratio_im
            pivot_re = lost_re + birth[k]
            scale = 1.0 / (pivot_re * pivot_re + lost_im * lost_im)
            ratio_re = (lost_re * pivot_re + lost_im * lost_im) * scale  # lost / pivot
            ratio_im = lost_im * birth[k] * scale
            turn_re, turn_im = pivot_re * scale, lost_im * scale  # the conjugate of 1 / pivot
            # The last birth rate is 0, so at k = 0 nothing comes from below.
            re, im = p[k] * c_re + birth[k - 1] * x_re, p[k] * c_im + birth[k - 1] * x_im
            x_re, x_im = re * turn_re + im * turn_im, im * turn_re - re * turn_im
            store(factors, 4 * k * BLOCK, turn_re)
            store(factors, (4 * k + 1) * BLOCK, turn_im)
            store(factors, (4 * k + 2) * BLOCK, x_re)
            store(factors, (4 * k + 3) * BLOCK, x_im)
        from_above, scale = 0.0, 1.0 / (z_re * z_re + z_im * z_im)
        for k in range(len(p) - 1, -1, -1):
            turn_re = from_above * load(factors, 4 * k * BLOCK)
            turn_im = from_above * load(factors, (4 * k + 1) * BLOCK)
            x_re, x_im = (
                load(factors, (4 * k + 2) * BLOCK) + x_re * turn_re + x_im * turn_im,
                load(factors, (4 * k + 3) * BLOCK) + x_im * turn_re - x_re * turn_im,
            )
            after[k] += total(x_re)
            sizes = sizes + (magnitude(x_re) + magnitude(x_im))
            if len(dwell):
                dwell[k] += total((x_re * z_re + x_im * z_im) * scale)
            from_above = death[k]
        size += total(sizes)
    return after, size
