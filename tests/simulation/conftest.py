from collections.abc import Mapping

import numpy as np
import pytest
from scipy import stats

import calltide as ct

RULES = {
    "aht": [180, 180, 150], "patience": 120, "balk": 0.1, "lines": 11, "redial": 0.4,
    "redial_after": 60, "volume_error": 0.2, "period_error": 0.1, "period": "5min",
}  # fmt: skip
DAY = ct.Scenario(300, [8, 14, 6], [4, 8, 3], initial=2, **RULES)
CENTER = ct.Center(
    300,
    queues={"sales": {"calls": [5, 9, 3]}, "help": {"calls": [6, 4, 7]}},
    teams={
        "juniors": {"agents": [2, 3, 1], "skills": ["help"]},
        "experts": {"agents": [3, 4, 2], "skills": ["sales", "help"]},
    },
    **RULES,
)


@pytest.fixture(params=[DAY, CENTER], ids=["day", "center"])
def everything(request):
    """Keywords for `simulate` that use every rule at once."""
    shapes = {"handle_times": stats.lognorm(0.9), "patience_times": "gamma:0.5"}
    return {"scenario": request.param, "seed": 7, "every": "1min", **shapes}


@pytest.fixture(scope="session")
def assert_same():
    """Two tallies are equal to the last bit, and so are those of their queues and teams."""

    def compare(found, expected):
        for name, wanted in vars(expected).items():
            if isinstance(wanted, Mapping):
                for part in wanted:
                    compare(getattr(found, name)[part], wanted[part])
            else:
                np.testing.assert_array_equal(getattr(found, name), wanted, name)

    return compare
