"""`selfcheck`: does this installation get known answers right, and catch wrong ones?"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import joblib
import numpy as np
import pandas as pd
from scipy import stats

from ...model import values
from ...model.center import Center
from ...model.progress import progress_bar
from ...model.result import Result
from ...model.scenario import Scenario
from ...simulation.simulate import choose_seed
from ..agreement.judgement import Judgement
from ..agreement.request import Request
from ..agreement.validate import judge
from ..agreement.validation import Validation
from ..faults import FAULTS, Fault
from .days import ALARM_DAYS, FAULT_DAYS, TEST_DAY
from .known_answers import known_answers

ALARM_REPLICATIONS = 200
CONFIDENCE = 0.99
_FEWEST_REPLICATIONS = 10
_SEEDS_IN_A_JOB = 125
_FINDING = ("family", "quantity", "of", "when", "k", "exact", "simulated")


@dataclass(frozen=True, eq=False, repr=False)
class Selfcheck(Result):
    """The evidence on one installation.

    Attributes:
        known: The solver against closed forms, published values and matrix exponentials.
        correct: The real simulator, validated on the day of most planted faults.
        faults: For each planted fault, the test that caught it and the replications that it took.
        false_alarms: For each day, how often a correct pair was rejected, with confidence limits.
        days: The real simulator, validated on each day that has a planted fault, by name.
    """

    seed: int
    known: pd.DataFrame
    correct: Validation
    faults: pd.DataFrame
    false_alarms: pd.DataFrame
    days: Mapping[str, Judgement]

    @property
    def parts(self) -> dict[str, bool]:
        """Whether each part passed."""
        return {
            "known_answers": bool(self.known["passed"].all()),
            "correct_simulator": all(day.verdict == "agree" for day in self.days.values()),
            "planted_faults": bool(self.faults["caught"].all()),
            "false_alarms": bool(self.false_alarms["passed"].all()),
        }

    @property
    def verdict(self) -> str:
        return "agree" if all(self.parts.values()) else "disagree"

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "seed": self.seed,
            "alpha": self.correct.alpha,
            **self.parts,
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.known

    @property
    def details(self) -> dict[str, Any]:
        tables = {"faults": self.faults, "false_alarms": self.false_alarms}
        days = [day.summary | {"scenario": day.scenario.to_dict()} for day in self.days.values()]
        return tables | {
            "correct": self.correct.summary,
            "days": days,
            "scenario": TEST_DAY.to_dict(),
        }


def selfcheck(
    *, seed: int | None = 1, seeds: int = 500, workers: int | None = None, progress: bool = False
) -> Selfcheck:
    """Test this installation against known answers and planted faults.

    Args:
        seed: The same seed gives the same report. None draws one.
        seeds: How many correct pairs of each day are validated to count false alarms.
        workers: The most cores to use. None: all.
        progress: Show progress bars on standard error.
    """
    seed, seeds = choose_seed(seed), values.whole("seeds", seeds, 10**6, least=1)
    cores = joblib.cpu_count() if workers is None else values.whole("workers", workers, least=1)
    with progress_bar("Checking known answers", None, progress):
        known = known_answers()
    days, faults = {}, []
    with progress_bar("Planting faults", len(FAULTS), progress) as advance:
        for needs, day in FAULT_DAYS.items():
            request = _solved_once(day, Request(seed, workers=workers))
            correct = days[day.name] = judge(day, request)
            for fault in (fault for fault in FAULTS if fault.needs == needs):
                faults.append(_hunt(day, replace(request, against=fault), correct.replications))
                advance(1)
    with progress_bar("Counting false alarms", seeds * len(ALARM_DAYS), progress) as advance:
        trials = range(seed + 1, seed + 1 + seeds)
        alarms = [false_alarms(day, trials, correct.alpha, cores, advance) for day in ALARM_DAYS]
    first: Any = days[TEST_DAY.name]
    return Selfcheck(seed, known, first, pd.DataFrame(faults), pd.DataFrame(alarms), days)


def _solved_once(day: Scenario | Center, request: Request) -> Request:
    return replace(request, exact=request.solved(day, request.moments(day)))


def _hunt(day: Scenario | Center, request: Request, default: int) -> dict[str, Any]:
    """Double the replications until the fault is caught, or until they pass twice the default."""
    fault: Any = request.against
    count = _FEWEST_REPLICATIONS
    while True:
        check = judge(day, replace(request, replications=count))
        found = _telling(check, fault)
        if len(found) or count > 2 * default:
            break
        count = default if count < default < 2 * count else 2 * count
    strongest = (found if len(found) else check.tests).iloc[0]
    return {
        "fault": fault.name,
        "description": fault.description,
        "day": day.name,
        "caught": not found.empty,
        "replications": count,
        **{key: strongest.get(key) for key in _FINDING},
    }


def _telling(check: Judgement, fault: Fault) -> pd.DataFrame:
    """The findings that count. Late agents are there to try the tests of the first minutes."""
    found = check.findings
    if fault.needs == "added agents":
        return found[found["seconds"] % check.scenario.interval > 0]
    return found


def false_alarms(
    day: Scenario | Center, seeds: range, alpha: float, cores: int, advance: Callable[[float], None]
) -> dict[str, Any]:
    """The share of correct pairs that are rejected. It passes unless it is surely above `alpha`."""
    parts = [
        seeds[first : first + _SEEDS_IN_A_JOB] for first in range(0, len(seeds), _SEEDS_IN_A_JOB)
    ]
    pool = joblib.Parallel(min(cores, joblib.cpu_count(), len(parts)), return_as="generator")
    rejected = 0
    for verdicts in pool(joblib.delayed(_rejections)(day, part, alpha) for part in parts):
        rejected += int(verdicts.sum())
        advance(len(verdicts))
    low, high = stats.binomtest(rejected, len(seeds)).proportion_ci(CONFIDENCE)
    counts = {"day": day.name, "calls": day.calls.sum(), "seeds": len(seeds), "rejected": rejected}
    return counts | {
        "share": rejected / len(seeds),
        "low": low,
        "high": high,
        "passed": low <= alpha,
    }


def _rejections(day: Scenario | Center, seeds: range, alpha: float) -> np.ndarray:
    asked = Request(0, alpha=alpha, replications=ALARM_REPLICATIONS, engine="compiled", workers=1)
    request = _solved_once(day, asked)
    checks = (judge(day, replace(request, seed=seed)) for seed in seeds)
    return np.array([check.verdict == "disagree" for check in checks])
