"""Rational functions that are close to exp on the negative axis.

Each is exp(x) ≈ Re Σ residue / (pole − x). The cheapest is the best approximation of degree 16.
The others are the trapezoid rule on Talbot's contour, in the form of Dingfelder and Weideman
(2015), where the error falls like exp(−2 × decay × poles). A slower decay keeps the residues
small, and with them the rounding error.
"""

import math

import numpy as np
from numpy.typing import NDArray

# The known poles of the best approximation, with residues fitted to them by least squares.
BEST = (
    (6.416177699099435 + 1.1941223933701386j, 129.00175605844714 + 449.18881524473966j),
    (5.948152268951177 + 3.587457362018322j, -226.79550357722718 - 203.8944340895292j),
    (4.993174737717997 + 5.996881713603942j, 125.0367849235743 + 22.380782194057446j),
    (3.509103608414918 + 8.436198985884374j, -30.119170536934345 + 11.502810556412143j),
    (1.419375897185666 + 10.925363484496723j, 2.9586014230107285 - 3.537317666073509j),
    (-1.4139284624888862 + 13.497725698892745j, -0.08204627405990596 + 0.3148693234209685j),
    (-5.264971343442647 + 16.22022147316793j, -0.00042303484965755387 - 0.008778593858313977j),
    (-10.843917078696988 + 19.27744616718165j, 1.0180363105328359e-06 + 4.8440036541101224e-05j),
)
# (poles, decay), cheapest first. Of two with as many poles, the first rounds less.
CONTOURS = (
    (16, 1.1), (16, 1.35), (32, 0.8), (32, 1.1), (64, 0.6), (64, 0.9), (128, 0.45), (128, 0.7),
)  # fmt: skip
OPENING = 0.6407


def shape(decay: float) -> tuple[float, float, float]:
    """`apex`, `bend` and `rise` of z(θ) = apex + bend (x cot x − 1) + i rise θ, x = OPENING θ."""
    sine, sinh = math.sin(OPENING * math.pi) ** 2, math.sinh(OPENING * decay) ** 2
    denominator = 2 * OPENING * decay**2 * sine - math.pi * math.sin(2 * OPENING * math.pi) * sinh
    scale = decay * sine / denominator
    bend = 2 * sinh * scale / OPENING
    rise = (math.sinh(2 * OPENING * decay) - 2 * OPENING * decay) * scale
    return bend - 2 * OPENING * decay**2 * scale, bend, rise


def _poles_and_residues(count: int, decay: float) -> NDArray[np.complex128]:
    """The upper half of the contour. The lower half mirrors it, which doubles the real part."""
    apex, bend, rise = shape(decay)
    theta = (np.arange(count) + 0.5) * math.pi / count
    x = OPENING * theta
    sag = np.zeros(count)  # x cot x − 1, by a continued fraction that loses no digits near 0
    for odd in range(41, 1, -2):
        sag = -x * x / (odd + sag)
    poles = 2 * count * (apex + bend * sag + 1j * rise * theta)
    slope = -bend * OPENING * (sag + sag * sag + x * x) / x + 1j * rise
    return np.stack((poles, -2j * np.exp(poles) * slope))


_TABLES = [np.array(BEST).T, *(_poles_and_residues(*contour) for contour in CONTOURS)]
POLES, RESIDUES = (np.concatenate([table[row] for table in _TABLES]) for row in (0, 1))
STARTS = np.cumsum([0] + [len(poles) for poles, _ in _TABLES])
# A test confirms these bounds on |rational − exp| in 100-digit arithmetic.
ERRORS = np.array([1e-15, *(10 * math.exp(-2 * count * decay) for count, decay in CONTOURS)])
# How large the terms of the sum are when the chain stands still.
SIZES = np.array([np.abs(residues / poles).sum() for poles, residues in _TABLES])
