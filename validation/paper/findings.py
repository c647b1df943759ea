"""What the recomputed tables show: the checks behind the verdict, and the paper's claims."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from .printed import FULL_AT_MOST, PEAK_LOAD
from .tables import steadier_load

PRINTED_WITHIN = 0.1  # the printed tails have two digits, and come from an approximate method
_SAME_SAVING = 2.0  # a factor that leaves room for what a time includes besides products


class Check(NamedTuple):
    """Figures that must not pass a limit. `worst` is the highest of them."""

    check: str
    figures: int
    failed: int
    worst: float
    limit: float


class Claim(NamedTuple):
    """Something that the paper says or relies on."""

    claim: str
    holds: bool
    evidence: str


def tail_check(tails: pd.DataFrame) -> Check:
    """Tables 2 and 3."""
    name = "Printed max p_n: relative distance from the exact value"
    return _check(name, tails["deviation"].abs(), PRINTED_WITHIN)


def setting_checks(settings: pd.DataFrame) -> Iterator[Check]:
    """Table 1: what the text says of its sizes, and the error that each setting promises."""
    plain, burak, auto = (_of(settings, method) for method in ("uniformization", "burak", "auto"))
    yield _check("max p_n in the sizes of Table 1", plain["max_p_n"], FULL_AT_MOST)
    for name, shares in {
        "No detection: error of a state / ε_T": plain["state_error"] / plain["tolerance"],
        "Detection: error of a state / ε_T": burak["state_error"] / burak["tolerance"],
        "auto: L1 error / tolerance": auto["l1_error"] / auto["tolerance"],
        "Every setting: L1 error / proven bound": settings["l1_error"] / settings["error_bound"],
    }.items():
        yield _check(name, shares, 1.0)


def simulation_check(simulations: pd.DataFrame) -> Check:
    """A size fails unless its verdict is "agree", which takes more than a small distance."""
    name = "Simulation: proven distance from the solver"
    check = _check(name, simulations["distance_bound"], simulations["margin"].max())
    return check._replace(failed=int((simulations["verdict"] != "agree").sum()))


def error_claims(settings: pd.DataFrame, stops: pd.DataFrame) -> Iterator[Claim]:
    """On accuracy."""
    burak, forgetful = _of(settings, "burak"), _of(settings, "forgetful")
    for claim, rows, error, where in (
        ("With detection, every state's probability is within ε_T.", burak, "state_error", ""),
        ("ε_T also covers the error in eq. 18's relative norm.", burak, "relative_error", ""),
        (
            'ε_T is a "total error bound", if that is taken to cover a sum of states.',
            burak, "l1_error", "Summed over all states, ",
        ),
        (
            "The error of a detected step does not depend on the steps before it.",
            forgetful, "relative_error", "With earlier error left out of eq. 20, ",
        ),
    ):  # fmt: skip
        shares = rows[error] / rows["tolerance"]
        evidence = (
            f"{where}{int((shares > 1).sum())} of {len(shares)} runs exceed ε_T, "
            f"and the worst error is {shares.max():.2f} × ε_T."
        )
        yield Claim(claim, bool(shares.max() <= 1), evidence)

    loose = stops[stops["threshold"] == stops["threshold"].max()].set_index("equation")
    errors, means = loose["l1_error"], loose["mean"]
    yield Claim(
        "Comparing with the stationary distribution is safer than comparing two iterates.",
        bool(errors[18] < min(errors[16], errors[17])),
        f"On a slow chain whose true mean is {stops['true_mean'].max():.1f}, at one threshold, "
        f"eq. 16 stops at {means[16]:.1f}, eq. 17 at {means[17]:.1f}, eq. 18 at {means[18]:.1f}.",
    )


def tail_claims(settings: pd.DataFrame, tails: pd.DataFrame) -> Iterator[Claim]:
    """On the chance of a full system."""
    fullest = settings["max_p_n"].max()
    yield Claim(
        f"The sizes of Table 1 are full with a chance below {FULL_AT_MOST:g}.",
        bool(fullest < FULL_AT_MOST),
        f"The highest chance is {fullest:.2e}.",
    )
    exact, steady = (
        int((tails[column].map("{:.1e}".format).astype(float) == tails["printed"]).sum())
        for column in ("exact", "stationary")
    )
    yield Claim(
        "Tables 2 and 3 give the day's highest p_n to two digits.",
        exact == len(tails),
        f"{exact} of {len(tails)} do, and the furthest is {tails['deviation'].abs().max():.1%} "
        f"off. {steady} equal the stationary value at load {PEAK_LOAD}, which the day only nears.",
    )


def saving_claims(settings: pd.DataFrame, tails: pd.DataFrame) -> Iterator[Claim]:
    """On work, counted in products so that the machine does not matter."""
    burak = _of(settings, "burak")
    loosest = burak["tolerance"].max()
    saved = 1 - burak.loc[burak["tolerance"] == loosest, "products_share"]
    yield Claim(
        "Detection saves work.",
        bool(saved.min() > 0),
        f"At ε_T = {loosest:g} it saves {saved.min():.0%} to {saved.max():.0%} of the products.",
    )
    shares = steadier_load(tails)
    fewer = shares["products_share"] < 1
    yield Claim(
        "Detection tends to save more when the load varies less.",
        bool(fewer.mean() > 0.5),
        f"Table 3 takes fewer products than Table 2 in {fewer.sum()} of {len(fewer)} cells.",
    )
    first = shares.iloc[0]
    yield Claim(
        "Eq. 20, as printed, gives the savings that the printed times show.",
        bool(
            (shares["products_share"] < _SAME_SAVING * shares["printed_milliseconds_share"]).all()
        ),
        f"Table 3's first cell is printed at {first['printed_milliseconds_share']:.0%} of "
        f"Table 2's time. It takes {first['products_share']:.0%} of the products with eq. 20, and "
        f"{first['forgetful_products_share']:.0%} with earlier error left out of it.",
    )


def _of(settings: pd.DataFrame, method: str) -> pd.DataFrame:
    return settings[settings["method"] == method]


def _check(name: str, figures: "pd.Series[float]", limit: float) -> Check:
    passed = int((figures <= limit).sum())  # a figure that is not a number fails
    return Check(name, len(figures), len(figures) - passed, float(figures.max()), limit)
