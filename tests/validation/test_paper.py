import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from reference import DATA

import calltide as ct
from calltide.analytic.stepping import sweep
from calltide.validation.paper import findings as paper_findings
from calltide.validation.paper import printed as paper_printed
from calltide.validation.paper import reproduce as whole
from calltide.validation.paper.printed import SIZES, TAILS, paper_day
from calltide.validation.paper.runs import forgetful, uniformized
from calltide.validation.paper.tables import recompute_tail

MEANS = pd.read_csv(DATA / "paper_mean_in_system.csv")
# max p_n in the order of TAILS, computed apart from calltide.
EXACT_TAILS = [
    *(6.30e-9, 5.53e-12, 8.51e-20, 3.61e-7, 8.79e-10, 1.04e-16, 1.80e-4, 7.47e-6, 8.27e-10),
    *(6.51e-9, 5.77e-12, 9.05e-20, 3.74e-7, 9.20e-10, 1.11e-16, 1.89e-4, 8.08e-6, 9.36e-10),
]


def perturb_the_solver(patch):
    """Every method then lets callers hold on 2% too long."""
    kernel = sweep._compiled_batch

    def perturbed(day, *rest):
        return kernel(day._replace(abandonment=day.abandonment / 1.02), *rest)

    patch.setattr(sweep, "_compiled_batch", perturbed)


@pytest.fixture(scope="module")
def small():
    """The report on the smallest size and one cell each of Tables 2 and 3."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"SIZES": SIZES[:1], "_SIMULATED": SIZES[:1], "_MARGIN": 0.4}.items():
            patch.setattr(whole, name, value)
        patch.setattr(whole, "TAILS", (TAILS[0], TAILS[9]))
        for module in (whole, paper_printed):
            patch.setattr(module, "FIGURE_SIZE", 54)
        return ct.paper()


def test_each_step_has_the_average_of_the_sine():
    moments = (np.arange(288 * 1000) + 0.5) / (288 * 1000)
    average = (0.85 + 0.2 * np.sin(3 * np.pi * moments)).reshape(288, -1).mean(axis=1)
    assert paper_day(30).load / 30 == pytest.approx(average, abs=1e-9)


@pytest.mark.parametrize("size", SIZES[:3], ids=lambda size: size.lines)
def test_the_reference_run_has_the_expected_state(size):
    mean = uniformized(size.day, 1e-13).mean
    assert mean == pytest.approx(MEANS[f"size_{size.lines}"].to_numpy(), abs=2e-6)


def test_detection_is_the_method_that_solve_offers():
    public = ct.solve(SIZES[1].day, 0.03, "burak")
    run = uniformized(SIZES[1].day, paper_printed.STEP_ERROR, 0.03)
    assert run.products.tolist() == public.steps["products"].tolist()
    assert np.array_equal(run.probabilities, public.probabilities)


def test_forgetting_earlier_error_changes_nothing_without_detection():
    day = SIZES[0].day
    assert forgetful(day, 1e-7, 0.0).mean == pytest.approx(uniformized(day, 1e-7).mean, abs=1e-12)


def test_a_small_report_agrees(small):
    assert small.verdict == "agree"
    assert small.tails["exact"].tolist() == pytest.approx(EXACT_TAILS[::9], rel=0.01, abs=0)
    plain = small.curves[small.curves["method"] == "uniformization"]
    assert plain["mean"].to_numpy() == pytest.approx(MEANS["size_54"][1:].to_numpy(), abs=1e-3)


def test_a_perturbed_solver_turns_the_verdict(small, monkeypatch):
    perturb_the_solver(monkeypatch)
    wrong = replace(small, tails=pd.DataFrame([recompute_tail(TAILS[0])]))
    assert wrong.verdict == "disagree"
    assert wrong.checks["failed"].sum() == 1


@pytest.mark.parametrize("column", ["max_p_n", "state_error", "l1_error"])
@pytest.mark.parametrize("value", [3.0, np.nan])
def test_an_error_past_its_limit_turns_the_verdict(small, column, value):
    assert replace(small, settings=small.settings.assign(**{column: value})).verdict == "disagree"


@pytest.mark.parametrize("verdict", ["disagree", "inconclusive"])
def test_a_simulation_must_agree(small, verdict):
    assert paper_findings.simulation_check(small.simulations.assign(verdict=verdict)).failed == 1


def test_times_are_never_judged(small):
    slow = {name: getattr(small, name).assign(milliseconds=1e9) for name in ("settings", "tails")}
    assert replace(small, **slow).checks.equals(small.checks)
    assert replace(small, **slow).claims.equals(small.claims)


def test_the_classic_tests_stop_early_on_the_slow_chain(small):
    stops = small.stops[small.stops["threshold"] == 1e-3].set_index("equation")
    assert stops["true_mean"].tolist() == pytest.approx([100] * 3, abs=1e-3)  # uniform on 0..200
    # Far from the last line, a reflected random walk is √(2n/π) − ½ out after n steps.
    walk = np.sqrt(2 * stops["products"][16] / np.pi) - 0.5
    assert stops["mean"][16] == pytest.approx(walk, rel=0.01)
    assert stops["mean"][16] < stops["mean"][17] < 90 < 99.9 < stops["mean"][18]


def test_the_page_states_the_gaps_and_the_findings(small, tmp_path):
    page, data = (path.read_text("utf-8") for path in ct.write(small, tmp_path))
    for words in (
        "mean handle time of 5 minutes",
        "1.5e-5",
        "q(k, k−1)",
        "Claims that do not hold",
    ):
        assert words in page
    assert all(f"Figure {number}." in page for number in range(1, 6))
    assert json.loads(data)["verdict"] == "agree"


@pytest.mark.parametrize("option", [("--workers", 0), ("--seed", -1)])
def test_bad_options_are_refused_before_the_work(run, option):
    outcome = run("paper", *option)
    assert outcome.status == 2
    assert option[0].removeprefix("--") in outcome.err


@pytest.mark.slow
def test_the_command_reproduces_the_paper(run, tmp_path):
    outcome = run("paper", "--out", "out")
    report = json.loads((tmp_path / "out" / "report.json").read_text())
    assert (outcome.status, report["verdict"]) == (0, "agree")
    assert [cell["exact"] for cell in report["tails"]] == pytest.approx(EXACT_TAILS, 0.01, abs=0)
    means = [step["mean"] for step in report["curves"] if step["method"] == "auto"]
    assert means == pytest.approx(MEANS["size_1200"][1:].tolist(), abs=1e-5)


@pytest.mark.slow
def test_the_command_disagrees_with_a_perturbed_solver(run, monkeypatch):
    perturb_the_solver(monkeypatch)
    monkeypatch.setattr(whole, "SIZES", SIZES[:4])  # the largest takes long, and adds nothing here
    outcome = run("paper")
    assert outcome.status == 1
    assert "Verdict: disagree" in outcome.out
    assert "FAILED Printed max p_n" in outcome.out
