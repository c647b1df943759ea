"""Exact centers, against dense matrices, closed forms, the one-queue solver and the simulator."""

import numpy as np
import pytest
from days import some_slow, tiny_center
from scipy import stats

import calltide as ct
from calltide.analytic.centers import sizing
from calltide.analytic.centers.sizing import why_unsolvable
from calltide.validation.dense import dense_center, largest_distance

SHOP = ct.Center(
    "5min",
    {
        "sales": {"calls": [3, 5, 2], "aht": 200, "patience": 90, "balk": 0.1},
        "help": {"calls": [4, 3, 6], "aht": 120, "patience": 150, "answer_within": 40},
    },
    {
        "experts": {"agents": [2, 1, 3], "skills": ["sales", "help"]},
        "juniors": {"agents": [1, 2, 1], "skills": ["help"]},
    },
)


def assert_same_callers(one, other, precision=1e-7):
    for name, amounts in one.amounts.items():
        scale = 100 if name.endswith("seconds") else 1
        assert amounts == pytest.approx(other.amounts[name], precision, abs=precision * scale), name


@pytest.mark.parametrize("seed", some_slow(4, 16))
def test_random_centers_are_within_the_bound_of_dense_matrices(seed):
    keys = {"lines": [6, 3, 5]} if seed % 2 else {"most_queues": 2}
    center, tolerance = tiny_center(seed, **keys), (1e-3, 1e-6, 1e-9)[seed % 3]
    exact, dense = ct.solve(center, tolerance, every=30), dense_center(center, 28, every=30)
    assert exact.error_bound <= tolerance
    for name, queue in exact.queues.items():
        assert largest_distance(queue.probabilities, dense[name]) <= exact.error_bound


@pytest.mark.parametrize("keys", [{"volume_error": 0.2}, {"period_error": 0.2, "period": 120}])
def test_an_uncertain_center_is_within_the_bound(keys):
    center = tiny_center(2, 2, lines=3, **keys)
    exact, dense = ct.solve(center), dense_center(center, 5, nodes=10)
    for name, queue in exact.queues.items():
        assert largest_distance(queue.probabilities, dense[name]) <= exact.error_bound <= 1e-4
        assert queue.totals["offered"] == pytest.approx(center.queues[name].calls.sum())


@pytest.mark.slow
def test_a_center_with_redials_is_within_the_bound():
    center = tiny_center(3, 2, 1, lines=2, redial=0.4, redial_after=40)
    exact, dense = ct.solve(center, 1e-6), dense_center(center, 4, orbit=14)
    for name, queue in exact.queues.items():
        assert largest_distance(queue.probabilities, dense[name]) <= exact.error_bound


@pytest.mark.parametrize("seed", some_slow(2, 6))
def test_leaving_out_what_cannot_reach_a_caller_changes_nothing(seed):
    """With lines, even ones that are never full, every count stays in a followed caller's state."""
    center = tiny_center(seed, 3 if seed else 2, 1, redial=0 if seed else 0.1)
    center = center.replace(interval=20, answer_within=10, queues={
        name: queue.replace(calls=queue.calls / 3, answer_within=10)
        for name, queue in center.queues.items()
    })  # fmt: skip
    free, limited = ct.solve(center, 1e-6), ct.solve(center.replace(lines=60), 1e-6)
    for name, queue in free.queues.items():
        assert_same_callers(queue, limited.queues[name], 1e-5)


@pytest.mark.parametrize(
    ("keys", "precision"),
    [
        ({}, 1e-7),
        ({"patience": None, "answer_within": 700, "lines": [9, 4, 9]}, 1e-7),
        ({"short_abandons": 5, "count_abandons": "met", "agents": [2, 3, 0]}, 1e-7),
        ({"redial": 0.4, "redial_after": 100, "lines": 6}, 1e-7),
        ({"volume_error": 0.1, "period_error": 0.1, "period": 600, "lines": 6}, 1e-3),
    ],
)
def test_a_center_of_one_queue_is_a_scenario(keys, precision):
    keys = {"aht": [100, 150, 80], "patience": 120, "balk": 0.1, "agents": [3, 1, 4]} | keys
    day = ct.solve(ct.Scenario(300, [8, 5, 9], **keys))
    teams = {"all": {"agents": keys.pop("agents"), "skills": ["only"]}}
    exact = ct.solve(ct.Center(300, {"only": {"calls": [8, 5, 9]}}, teams, **keys))
    distance = largest_distance(exact.queues["only"].probabilities, day.probabilities)
    assert distance <= exact.error_bound + day.error_bound
    assert_same_callers(exact.queues["only"], day, precision)
    assert exact.totals == pytest.approx(day.totals, abs=10 * precision)
    assert list(exact.intervals) == list(day.intervals)


def test_alike_queues_and_one_team_add_up_to_a_pooled_queue():
    keys, agents = {"aht": 100, "patience": 150, "balk": 0.1}, [4, 2, 5]
    queues = {"a": {"calls": [6, 2, 5]}, "b": {"calls": [4, 7, 5]}}
    center = ct.Center(300, queues, {"all": {"agents": agents, "skills": ["b", "a"]}}, **keys)
    exact, pooled = ct.solve(center), ct.solve(ct.Scenario(300, center.calls, agents, **keys))
    assert largest_distance(exact.probabilities, pooled.probabilities) <= 2e-8
    assert exact.moments["mean_queue"].tolist() == pytest.approx(pooled.moments["mean_queue"])
    assert exact.queues["b"].intervals["asa"][2] < exact.queues["a"].intervals["asa"][2]


def test_each_queue_is_poisson_if_callers_stay_as_long_served_or_not():
    queues = {
        name: queue.replace(patience=queue.aht, balk=0) for name, queue in SHOP.queues.items()
    }
    center = SHOP.replace(queues=queues).with_agents({"experts": [1, 2, 3], "juniors": 1})
    for queue in ct.solve(center).queues.values():
        day, mean = queue.scenario, 0
        for i, p in enumerate(queue.probabilities[1:]):
            mean = day.load[i] + (mean - day.load[i]) * np.exp(-300 / day.aht[i])
            assert p == pytest.approx(stats.poisson.pmf(np.arange(len(p)), mean), abs=1e-8)


def test_priorities_wait_as_cobhams_formula_says():
    queues = {"high": {"calls": [18] * 4}, "low": {"calls": [24] * 4}}
    center = ct.Center(1800, queues, {"all": {"agents": 3, "skills": list(queues)}}, aht=60)
    load, high, both = 1.4, 0.6 / 3, 1.4 / 3
    busy = stats.poisson.pmf(3, load) / (1 - both)
    residual = busy / (stats.poisson.cdf(2, load) + busy) * 60 / 3  # Erlang C × the next release
    waits = [queue.intervals["asa"][2] for queue in ct.solve(center).queues.values()]
    assert waits == pytest.approx([residual / (1 - high), residual / (1 - high) / (1 - both)], 1e-5)


def test_teams_that_share_nothing_are_solved_apart_however_many():
    names = [f"queue {n}" for n in range(12)]
    queues = {
        name: {"calls": [20 + n], "aht": 180, "patience": 120} for n, name in enumerate(names)
    }
    center = ct.Center(300, queues, {name: {"agents": 14, "skills": [name]} for name in names})
    exact = ct.solve(center)
    alone = [ct.solve(center.queue_day(name)) for name in names]
    assert list(exact.queues) == list(exact.teams) == names
    assert exact.mean == pytest.approx(sum(day.mean for day in alone))
    assert_same_callers(exact.queues[names[-1]], alone[-1])


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys", [{}, {"redial": 0.3, "lines": 6}, {"period_error": 0.3, "period": 300}]
)
def test_every_figure_agrees_with_the_simulator(keys):
    center = SHOP.replace(**keys)
    exact, runs = ct.solve(center, 1e-3), ct.simulate(center, 5000, seed=1, workers=1)
    pairs = [(exact, runs)]
    pairs += zip(*([*r.queues.values(), *r.teams.values()] for r in (exact, runs)), strict=True)
    for solved, simulated in pairs:
        for name, value in solved.totals.items():
            seen, low, high = (simulated.totals[name + end] for end in ("", "_low", "_high"))
            assert abs(value - seen) <= high - low + 1e-9, name  # four standard errors
    assert list(exact.details) == list(runs.details)
    assert exact.intervals["aht"].tolist() == runs.intervals["aht"].tolist()


def test_the_waiting_distribution_of_a_queue_holds_its_service_level():
    exact = ct.solve(SHOP).queues["help"]
    within = exact.waiting([40, 1e6])
    assert within["answered"][0] == pytest.approx(exact.totals["service_level"])
    assert within["abandoned"][1] * 13 == pytest.approx(exact.totals["abandoned"])


def test_both_kernels_give_the_same():
    fast, plain = (ct.solve(SHOP, kernel=kernel) for kernel in ("numba", "numpy"))
    assert largest_distance(fast.probabilities, plain.probabilities) <= 2e-8
    assert_same_callers(fast.whole, plain.whole)


def thirty_agents(*skills, intervals=16, load=0.9):
    queues = {
        name: {"calls": [load * 15 * 1800 / aht] * intervals, "aht": aht, "patience": patience}
        for name, aht, patience in (("a", 240, 120), ("b", 180, 300))
    }
    teams = {f"team {n}": {"agents": 10, "skills": list(own)} for n, own in enumerate(skills)}
    return ct.Center("30min", queues, teams)


@pytest.mark.parametrize("skills", [("a", "b", "ab"), ("a", "ab", "ba"), ("ab", "ba", "ab")])
def test_a_day_of_thirty_agents_in_three_teams_is_within_the_limits(skills):
    assert why_unsolvable(thirty_agents(*skills, intervals=8 if skills[0] == "ab" else 48)) is None


@pytest.mark.slow
def test_thirty_agents_in_three_teams_validate():
    center = thirty_agents("a", "b", "ab", intervals=2).with_agents({"team 2": [10, 8]})
    check = ct.validate(center, seed=1)
    assert (check.verdict, check.basis) == ("agree", "exact")


@pytest.mark.parametrize(
    ("center", "reason"),
    [
        (SHOP.replace(pick="longest"), 'pick = "longest"'),
        (thirty_agents("ab", "ba", "ab", load=20).with_agents({"team 0": 300}), "too many ways"),
        (thirty_agents("a", "ab", "ba", intervals=2000), "limit on work"),
        (
            ct.Center(
                60,
                {q: {"calls": [1]} for q in "abcdefghi"},
                {"all": {"agents": 1, "skills": list("abcdefghi")}},
                aht=9,
            ),
            "9 of its queues",
        ),
    ],
)
def test_a_center_that_cannot_be_solved_is_refused_with_the_reason(center, reason):
    with pytest.raises(ct.InputError, match=reason) as refusal:
        ct.solve(center)
    assert "calltide simulate" in why_unsolvable(center) == str(refusal.value)


def test_a_center_that_outgrows_its_estimate_is_stopped(monkeypatch):
    monkeypatch.setattr(sizing, "_check_work", lambda *_: None)
    monkeypatch.setattr(sizing, "MAX_UPDATES", 1000)
    with pytest.raises(ct.InputError, match="proved to need more"):
        ct.solve(SHOP)


def test_a_tolerance_too_fine_is_refused_with_one_that_is_met():
    with pytest.raises(ct.InputError, match="finer than") as refusal:
        ct.solve(SHOP, 1e-25)
    smallest = float(str(refusal.value).split()[-1].rstrip("."))
    assert ct.solve(SHOP, smallest).error_bound <= smallest


def test_the_papers_method_and_missing_agents_are_refused():
    with pytest.raises(ct.InputError, match="has one queue"):
        ct.solve(SHOP, method="burak")
    with pytest.raises(ct.InputError, match="'juniors' has no agents"):
        ct.solve(SHOP.with_agents({"juniors": None}))
