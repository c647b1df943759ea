"""The worked example: calltide judges a Ciw model by its call log."""

import runpy
import sys
from pathlib import Path

import pytest

import calltide as ct
from calltide.model.columns import MEASURES
from calltide.simulation import estimates
from calltide.validation.agreement.log_tallies import tally_log

pytest.importorskip("ciw")
EXAMPLES = Path(__file__).parents[2] / "examples"
DAY = EXAMPLES / "ciw_day.toml"


@pytest.fixture
def write_log(tmp_path, monkeypatch):
    def run_example(*options):
        arguments = ["ciw_model.py", DAY, tmp_path / "calls.csv", *options]
        monkeypatch.setattr(sys, "argv", list(map(str, arguments)))
        runpy.run_path(str(EXAMPLES / "ciw_model.py"), run_name="__main__")
        return tmp_path / "calls.csv"

    return run_example


def test_ciws_log_matches_the_exact_day(write_log, monkeypatch):
    monkeypatch.setattr(estimates, "TAIL", 1e-4)
    day = ct.read_scenario(DAY)
    _, totals = estimates.estimate(tally_log(write_log("--replications", 100), day), day)
    exact = ct.solve(day).totals
    for name in MEASURES:
        assert totals[f"{name}_low"] <= exact[name] <= totals[f"{name}_high"], name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "status"), [([], 0), (["--overtime", "--replications", 2000], 1)]
)
def test_validate_accepts_the_model_but_not_with_overtime(write_log, run, options, status):
    assert run("validate", DAY, "--log", write_log(*options)).status == status
