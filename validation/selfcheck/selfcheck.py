"""`selfcheck`: does this installation get known answers right, and catch wrong ones?"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import joblib
import numpy as np
import pandas as pd
from scipy import stats

from ...model import values
from ...model.progress import progress_bar
from ...model.result import Result
from ...model.scenario import Scenario
from ...simulation.simulate import choose_seed
from ..agreement.validate import validate
from ..agreement.validation import Validation
from ..faults import FAULTS, Fault
from .known_answers import known_answers

# Every rule has work to do here: twice, agents come on duty to a long queue, and later they leave.
TEST_DAY = Scenario(
    name="Busy day", start="09:00", interval="15min", calls=[30, 66, 74, 78, 70, 56, 46, 30],
    agents=[7, 7, 18, 18, 8, 15, 9, 6], aht="3min", patience="4min", balk="10%",
)  # fmt: skip
ALARM_DAYS = (
    TEST_DAY,
    TEST_DAY.replace(name="Very quiet day", calls=TEST_DAY.calls / 150, agents=1),
    TEST_DAY.replace(
        name="Day with an interval of no calls", calls=[30, 66, 74, 0, 70, 56, 46, 30]
    ),
)
ALARM_REPLICATIONS = 200
CONFIDENCE = 0.99
_FEWEST_REPLICATIONS = 10
_SEEDS_IN_A_JOB = 50


@dataclass(frozen=True, eq=False, repr=False)
class Selfcheck(Result):
    """The evidence on one installation.

    Attributes:
        known: The solver against closed forms, published values and matrix exponentials.
        correct: The real simulator, validated on the day of the planted faults.
        faults: For each planted fault, the test that caught it and the replications that it took.
        false_alarms: For each day, how often a correct pair was rejected, with confidence limits.
    """

    seed: int
    known: pd.DataFrame
    correct: Validation
    faults: pd.DataFrame
    false_alarms: pd.DataFrame

    @property
    def parts(self) -> dict[str, bool]:
        """Whether each part passed."""
        return {
            "known_answers": bool(self.known["passed"].all()),
            "correct_simulator": self.correct.verdict == "agree",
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
        return tables | {"correct": self.correct.summary, "scenario": TEST_DAY.to_dict()}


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
        known, correct = known_answers(), validate(TEST_DAY, seed, workers=workers)
    with progress_bar("Planting faults", len(FAULTS), progress) as advance:
        faults = []
        for fault in [f for f in FAULTS if not f.needs]:
            faults.append(_hunt(fault, seed, correct.replications, workers))
            advance(1)
    with progress_bar("Counting false alarms", seeds * len(ALARM_DAYS), progress) as advance:
        trials = range(seed + 1, seed + 1 + seeds)
        alarms = [false_alarms(day, trials, correct.alpha, cores, advance) for day in ALARM_DAYS]
    return Selfcheck(seed, known, correct, pd.DataFrame(faults), pd.DataFrame(alarms))


def _hunt(fault: Fault, seed: int, default: int, workers: int | None) -> dict[str, Any]:
    """Double the replications until the fault is caught, or until they pass twice the default."""
    count = _FEWEST_REPLICATIONS
    while True:
        check = validate(TEST_DAY, seed, replications=count, against=fault, workers=workers)
        if check.verdict == "disagree" or count > 2 * default:
            break
        count = default if count < default < 2 * count else 2 * count
    strongest = check.tests.iloc[0] if check.findings.empty else check.findings.iloc[0]
    return {
        "fault": fault.name,
        "description": fault.description,
        "caught": check.verdict == "disagree",
        "replications": count,
        **{
            key: strongest[key] for key in ("family", "quantity", "when", "k", "exact", "simulated")
        },
    }


def false_alarms(
    day: Scenario, seeds: range, alpha: float, cores: int, advance: Callable[[float], None]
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


def _rejections(day: Scenario, seeds: range, alpha: float) -> np.ndarray:
    checks = (
        validate(day, seed, 0.05, alpha, ALARM_REPLICATIONS, engine="compiled", workers=1)
        for seed in seeds
    )
    return np.array([check.verdict == "disagree" for check in checks])
