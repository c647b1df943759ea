"""What other days say of one day's level: a slow drift, and a weekday's own."""

from itertools import product

import numpy as np

from ..model.arrays import Floats, Ints

_MEMORY = 10.0  # days over which a drift loses all but 1/e of itself
_SIZES = (0.0, 0.01, 0.02, 0.04, 0.08, 0.16)  # the standard deviations that each part may have
_UNKNOWN = 1.0  # the variance of the level that all days share


def levels(dates: Ints, seen: Ints, found: Floats, noise: Floats) -> Floats:
    """The level to expect on each of `dates`, from those `found` on the `seen` ones but itself.

    A level is a drift, plus its weekday's part, plus a part of its own, and is measured with the
    variance `noise`. The predictions for every size of the three parts are averaged by their
    likelihood, so days that differ only by chance all get the common level.
    """
    apart = np.abs(dates[:, None] - dates[seen])
    drift, weekday = np.exp(-apart / _MEMORY), apart % 7 == 0
    guesses, likelihoods = [], []
    for drifting, weekly, own in product(np.square(_SIZES), repeat=3):
        shared = _UNKNOWN + drifting * drift + weekly * weekday
        covariance = shared[seen] + np.diag(own + noise)
        inverse = np.linalg.inv(covariance)
        weights = inverse @ found
        guess = shared @ weights
        guess[seen] = found - weights / inverse.diagonal()
        guesses.append(guess)
        likelihoods.append(-(found @ weights + np.linalg.slogdet(covariance)[1]) / 2)
    return np.asarray(np.average(guesses, 0, np.exp(np.subtract(likelihoods, max(likelihoods)))))
