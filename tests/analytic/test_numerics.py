"""The pieces that the bound rests on, against arithmetic with 100 digits."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from calltide.analytic.chain.rules import Rules, rates, stationary
from calltide.analytic.chain.shift_end import take_off
from calltide.analytic.stepping import contours
from calltide.analytic.stepping.uniformization import poisson_weights

mp.mp.dps = 100


def exact_contour(count, decay):
    """Dingfelder and Weideman's nodes and weights, from the formulas of their paper."""
    a, c, pi = mp.mpf(contours.OPENING), mp.mpf(decay), mp.pi
    sine, sinh = mp.sin(a * pi) ** 2, mp.sinh(a * c) ** 2
    b = c * sine / (2 * a * c**2 * sine - pi * mp.sin(2 * a * pi) * sinh)
    sigma, mu, nu = 2 * a * c**2 * b, 2 * sinh * b, (mp.sinh(2 * a * c) - 2 * a * c) * b
    for k in range(count):
        theta = (k + mp.mpf(0.5)) * pi / count
        cot = mp.cot(a * theta)
        pole = 2 * count * (-sigma + mu * theta * cot + 1j * nu * theta)
        slope = mu * (cot - a * theta * (1 + cot**2)) + 1j * nu
        yield pole, -2j * mp.exp(pole) * slope


@pytest.mark.parametrize("index", range(len(contours.ERRORS)))
def test_each_rational_function_is_as_close_to_exp_as_claimed(index):
    if index:
        terms = list(exact_contour(*contours.CONTOURS[index - 1]))
    else:
        terms = [tuple(map(mp.mpc, term)) for term in contours.BEST]
    points = [0, *np.geomspace(1e-2, 1e6, 90), *np.linspace(1, 6 * len(terms), 60)]
    worst = max(
        abs(mp.fsum(residue / (pole + x) for pole, residue in terms).real - mp.exp(-mp.mpf(x)))
        for x in points
    )
    assert worst <= contours.ERRORS[index] / 2

    stored = slice(*contours.STARTS[index : index + 2])
    poles, residues = (np.array(column, complex) for column in zip(*terms, strict=True))
    assert contours.POLES[stored] == pytest.approx(poles, rel=1e-12)
    assert np.abs(contours.RESIDUES[stored] - residues).sum() <= 1e-13 * np.abs(residues).sum()


@pytest.mark.parametrize("mean", [1e-9, 0.3, 40, 800, 5e6])
def test_poisson_weights(mean):
    left, weights, error = poisson_weights(mean, 1e-10)
    for n in (0, len(weights) // 2, len(weights) - 1):
        truth = mp.exp((left + n) * mp.log(mean) - mean - mp.loggamma(left + n + 1))
        assert weights[n] == pytest.approx(float(truth), rel=2e-10)
    outside = stats.poisson.cdf(left - 1, mean) + stats.poisson.sf(left + len(weights) - 1, mean)
    assert 2 * outside <= error <= 2e-10


def test_the_stationary_law_does_not_overflow():
    birth, death = rates(Rules(20_000.0, 1.0, 1.0, 1.0, 15_000, 10**6), 0, 30_000)
    truth = stats.poisson.pmf(np.arange(30_001), 20_000)
    assert np.abs(stationary(birth, death) - truth).sum() < 1e-9


def test_agents_who_leave_take_a_hypergeometric_number_of_calls():
    low, p, _ = take_off(30, np.ones(1), agents=50, leaving=20)
    assert p == pytest.approx(stats.hypergeom.pmf(30 - low - np.arange(len(p)), 50, 30, 20))
