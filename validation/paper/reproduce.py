"""`paper` and its result: section 4 of Burak's paper, recomputed and judged."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import joblib
import pandas as pd

from ...model import values
from ...model.progress import progress_bar
from ...model.result import Result
from ...simulation.simulate import choose_seed
from ..agreement.validate import validate
from . import findings
from .printed import FIGURE_SIZE, SIZES, TAILS, Size
from .runs import automatic, uniformized
from .slow_chain import slow_chain
from .tables import recompute_size, recompute_tail, steadier_load

_SIMULATED = SIZES[:2]
_MARGIN = 0.1  # the usual 0.05 would take four times the replications
_ALPHA = 0.01  # for all simulated sizes together


@dataclass(frozen=True, eq=False, repr=False)
class Paper(Result):
    """The paper's examples, printed and recomputed.

    Attributes:
        settings: Table 1, with a row for each size and setting, and that setting's true errors.
        tails: Tables 2 and 3, with a row for each cell.
        curves: Figures 1-5, with a row for each setting and step.
        stops: Where each test for steady state stops on a slow chain.
        slow_means: That chain's mean, by the number of products.
        simulations: `validate` on the smaller sizes.
    """

    seed: int
    settings: pd.DataFrame
    tails: pd.DataFrame
    curves: pd.DataFrame
    stops: pd.DataFrame
    slow_means: pd.DataFrame
    simulations: pd.DataFrame

    @cached_property
    def checks(self) -> pd.DataFrame:
        """The figures that decide the verdict, each kind with its limit. No time is among them."""
        return pd.DataFrame(
            [
                findings.tail_check(self.tails),
                *findings.setting_checks(self.settings),
                findings.simulation_check(self.simulations),
            ]
        )

    @cached_property
    def claims(self) -> pd.DataFrame:
        """What the paper says or relies on, whether it holds, and the evidence."""
        return pd.DataFrame(
            [
                *findings.tail_claims(self.settings, self.tails),
                *findings.error_claims(self.settings, self.stops),
                *findings.saving_claims(self.settings, self.tails),
            ]
        )

    @cached_property
    def steadier_load(self) -> pd.DataFrame:
        """The work of each cell of Table 3, as a share of the same cell's in Table 2."""
        return steadier_load(self.tails)

    @property
    def verdict(self) -> str:
        """Either "agree", if every figure of `checks` is within its limit, or "disagree"."""
        return "disagree" if self.checks["failed"].any() else "agree"

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "figures": int(self.checks["figures"].sum()),
            "failed": int(self.checks["failed"].sum()),
            "claims": len(self.claims),
            "claims_that_hold": int(self.claims["holds"].sum()),
            "seed": self.seed,
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.settings

    @property
    def details(self) -> dict[str, Any]:
        names = ("checks", "claims", "tails", "steadier_load", "stops", "simulations", "curves")
        return {name: getattr(self, name) for name in names}


def paper(*, seed: int | None = 1, workers: int | None = None, progress: bool = False) -> Paper:
    """Recompute the tables and figures of Burak's paper, and judge them against the printed ones.

    Args:
        seed: For the simulation of the smaller sizes. None draws one.
        workers: The most cores to use. None: all.
        progress: Show progress bars on standard error.
    """
    seed, cores = choose_seed(seed), joblib.cpu_count()
    if workers is not None:
        cores = min(cores, values.whole("workers", workers, least=1))
    # Loading the kernels must not be timed.
    automatic(SIZES[0].day, 1e-3)
    uniformized(SIZES[0].day, 1e-3)
    settings, curves, tails = _tables(cores, progress)
    simulations = pd.DataFrame([_simulated(size, seed, cores, progress) for size in _SIMULATED])
    return Paper(seed, settings, tails, curves, *slow_chain(), simulations)


def _tables(cores: int, progress: bool) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    # The largest size goes first, since it alone takes as long as many of the others.
    jobs = [partial(recompute_size, size) for size in reversed(SIZES)]
    done = _on_threads([*jobs, *(partial(recompute_tail, tail) for tail in TAILS)], cores, progress)
    settings, curves = zip(*reversed(done[: len(SIZES)]), strict=True)
    drawn = [size.lines for size in SIZES].index(FIGURE_SIZE)
    return pd.concat(settings, ignore_index=True), curves[drawn], pd.DataFrame(done[len(SIZES) :])


def _on_threads(jobs: list[Callable[[], Any]], cores: int, progress: bool) -> list[Any]:
    """Threads are enough, since the kernels release the interpreter."""

    def run(job: Callable[[], Any]) -> Any:
        result = job()
        advance(1)
        return result

    with progress_bar("Recomputing Tables 1 to 3", len(jobs), progress) as advance:
        threads = joblib.Parallel(cores, backend="threading", batch_size=1)
        return list(threads(joblib.delayed(run)(job) for job in jobs))


def _simulated(size: Size, seed: int, cores: int, progress: bool) -> dict[str, Any]:
    alpha = _ALPHA / len(_SIMULATED)
    check = validate(size.day, seed, _MARGIN, alpha, workers=cores, progress=progress)
    kept = ("verdict", "replications", "tests", "rejected", "distance", "distance_bound", "margin")
    return {"lines": size.lines, "alpha": alpha} | {key: check.summary[key] for key in kept}
