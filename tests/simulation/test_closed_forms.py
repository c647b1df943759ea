"""The simulator against formulas, published values and another simulator."""

import math

import numpy as np
import pytest
from reference import CASES
from scipy import stats

import calltide as ct
from calltide.simulation import estimates

HOURS = 3600


@pytest.fixture(autouse=True)
def wide_limits(monkeypatch):
    monkeypatch.setattr(estimates, "TAIL", 1e-4)  # some 50 figures are checked in all


def simulate(scenario, replications=100, **options):
    return ct.simulate(scenario, replications, engine="compiled", workers=1, **options)


def steady(per_hour, agents, aht, shapes=None, **rules):
    """The second of two long intervals, by when the start is forgotten."""
    hours = 5000 / per_hour
    day = ct.Scenario(hours * HOURS, [5000] * 2, agents, aht, **rules)
    return simulate(day, **shapes or {}).intervals.iloc[1]


def assert_holds(row, name, expected, within=0.1):
    """The limits hold the value, and are narrow enough for that to mean something."""
    low, high = row[name + "_low"], row[name + "_high"]
    assert (1 - within) * expected < low <= expected <= high < (1 + within) * expected


def assert_distributed(states, cdf):
    seen = np.bincount(states).cumsum() / len(states)
    band = math.sqrt(math.log(2 / 1e-4) / (2 * len(states)))  # Dvoretzky-Kiefer-Wolfowitz
    assert np.abs(seen - cdf(np.arange(len(seen)))).max() < band


@pytest.mark.parametrize(
    ("shape", "spread"),
    [
        ("fixed", 0),
        ("exponential", 1),
        ("lognormal:0.8", 0.8),
        ("gamma:0.5", 0.5),
        ("weibull:1.3", 1.3),
        (stats.uniform(0, 7), 3**-0.5),
        ([1, 1, 1, 5], 3**0.5 / 2),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_agent_gives_the_pollaczek_khinchine_wait(shape, spread):
    row = steady(36, 1, 60, {"handle_times": shape})
    assert_holds(row, "asa", 0.6 * 60 * (1 + spread**2) / (2 * (1 - 0.6)))
    assert_holds(row, "occupancy", 0.6, 0.02)


def test_one_agent_and_a_fixed_patience_lose_what_barrers_formula_says():
    row = steady(48, 1, 60, {"patience_times": "fixed"}, patience=90)
    load, decay = 0.8, math.exp(-(1 - 0.8) * 90 / 60)
    assert_holds(row, "abandoned", 5000 * (1 - load) * load * decay / (1 - load**2 * decay))


@pytest.mark.parametrize("shape", [None, "lognormal:1.5"])
def test_when_everyone_balks_the_loss_is_erlang_b_for_any_shape(shape):
    row = steady(160, 10, 180, {"handle_times": shape}, balk=1)
    assert_holds(row, "balked", 5000 * stats.poisson.pmf(10, 8) / stats.poisson.cdf(10, 8))


def test_published_steady_states():
    pyworkforce = steady(200, 14, 180)
    assert_holds(pyworkforce, "service_level", 0.88835002, 0.02)
    assert_holds(pyworkforce, "p_immediate", 1 - 0.17413193, 0.02)
    assert_holds(steady(120, 10, 280, patience=100), "abandoned", 5000 * 0.12735028)  # erlangR
    assert_holds(steady(210, 13, 180), "asa", 26.56, 0.2)  # Herzog's calculator
    octave = steady(3 * HOURS, 2, 0.5, lines=5)
    assert_holds(octave, "blocked", 5000 * 0.0851138)
    assert_holds(octave, "mean_in_system", 2.00595, 0.02)


@pytest.mark.parametrize("error", [0, 0.3])
def test_with_patience_equal_to_handle_time_the_state_is_poisson_or_negative_binomial(error):
    day = ct.Scenario(120, [30, 30], [9, 2], 60, 60, shift_end="requeue", volume_error=error)
    runs = simulate(day, 3000, every=40)
    assert runs.times.tolist() == [0, 40, 80, 120, 160, 200, 240]
    for time, states in zip(runs.times[1:], runs.states.T[1:], strict=True):
        mean, law = 15 * (1 - math.exp(-time / 60)), stats.poisson
        law = stats.nbinom(error**-2, 1 / (1 + mean * error**2)) if error else law(mean)
        assert_distributed(states, law.cdf)


def test_a_day_shares_one_factor_and_a_period_another():
    day = ct.Scenario(900, [50] * 4, 99, 10, volume_error=0.1, period_error=0.2, period="30min")
    covariance = np.cov(simulate(day, 5000).tallies.offered.T)
    in_a_day, in_a_period = 50**2 * 0.1**2, 50**2 * ((1 + 0.1**2) * (1 + 0.2**2) - 1)
    expected = [50 + in_a_period, in_a_period, in_a_day, in_a_day]
    assert covariance[0] == pytest.approx(expected, abs=12)


def test_in_the_steady_state_every_first_try_ends_answered_or_lost():
    row = steady(240, 10, 180, patience=60, balk=0.1, lines=14, redial=0.5)
    assert row["offered"] > 6000
    assert row["answered"] + row["lost"] == pytest.approx(5000, abs=4 * math.sqrt(5000 / 100))


def test_callers_who_always_fail_make_a_geometric_number_of_tries():
    row = steady(240, 0, 180, balk=1, redial=0.6)
    assert_holds(row, "offered", 5000 / (1 - 0.6), 0.02)
    assert_holds(row, "lost", 5000, 0.02)


def test_a_center_of_one_queue_and_one_team_is_a_scenario():
    queue = {"calls": [20, 35, 9], "aht": 120, "patience": 90, "balk": 0.1, "redial": 0.3}
    team = {"agents": [5, 8, 2], "skills": ["all"]}
    center = simulate(ct.Center(600, {"all": queue}, {"team": team}, lines=10))
    day = simulate(ct.Scenario(600, agents=team["agents"], lines=10, **queue))
    assert center.queues["all"].intervals.equals(day.intervals)
    assert np.array_equal(center.states, day.states)


@pytest.mark.parametrize("pick", ["order", "longest"])
def test_like_queues_with_one_team_are_one_pooled_queue(pick):
    case = next(case for case in CASES if case["name"] == "agents finish their calls")
    keys = {key: value for key, value in case["scenario"].items() if key != "initial"}
    calls, agents = np.array(keys.pop("calls")), keys.pop("agents")
    queues = {"a": {"calls": 0.3 * calls}, "b": {"calls": 0.7 * calls}}
    teams = {"all": {"agents": agents, "skills": ["a", "b"]}}
    runs = simulate(ct.Center(queues=queues, teams=teams, pick=pick, **keys), 3000)
    for states, row in zip(runs.states.T, case["probabilities"], strict=True):
        assert_distributed(states, np.cumsum(row).take)
    assert_holds(runs.queues["a"].totals, "offered", 0.3 * calls.sum(), 0.05)


def test_priorities_give_cobhams_waits_with_a_shape_for_each_queue():
    queues = {"high": {"calls": [2000] * 2, "aht": 60}, "low": {"calls": [4000] * 2, "aht": 30}}
    center = ct.Center(400_000, queues, {"one": {"agents": 1, "skills": ["high", "low"]}})
    runs = simulate(center, handle_times={"high": "fixed"})
    residual = (0.005 * 60**2 + 0.01 * 2 * 30**2) / 2  # each queue's load is 0.3
    assert_holds(runs.queues["high"].intervals.iloc[1], "asa", residual / 0.7, 0.05)
    assert_holds(runs.queues["low"].intervals.iloc[1], "asa", residual / (0.7 * 0.4), 0.05)
    assert_holds(runs.teams["one"].intervals.iloc[1], "occupancy", 0.6, 0.02)


def test_the_published_center_of_contactcenters():
    """Buist and L'Ecuyer's SimpleMSK, where a call keeps the rates of its arrival."""
    per_minute = {"a": [4.2, 5.3, 3.2], "b": [5.1, 4.3, 4.8], "c": [6.3, 5.2, 4.8]}
    center = ct.Center(
        "120min",
        queues={name: {"calls": 120 * np.array(rates)} for name, rates in per_minute.items()},
        teams={
            "one": {"agents": [12, 18, 9], "skills": ["a", "b"]},
            "two": {"agents": [15, 20, 11], "skills": ["b", "c"]},
        },
        pick="longest",
        aht=60 / np.array([0.5, 0.6, 0.4]),
        patience=60 / np.array([0.3, 0.4, 0.2]),
        volume_error=28.7**-0.5,
    )
    runs = simulate(center, 2000)
    # Their 95% limits, and ours from twice the replications, give a difference 1.22 times as wide.
    assert runs.totals["answered"] == pytest.approx(4297, abs=2 * 27)
    assert runs.totals["abandoned"] == pytest.approx(910, abs=2 * 34)
    assert runs.teams["one"].totals["occupancy"] == pytest.approx(0.881, abs=0.015)


@pytest.mark.slow
def test_ciw_agrees_on_a_priority_queue():
    ciw = pytest.importorskip("ciw")
    rules = {"high": (60, 240, 120), "low": (100, 150, 300)}  # calls an hour, aht and patience
    queues = {name: {"calls": [n], "aht": a, "patience": p} for name, (n, a, p) in rules.items()}
    runs = simulate(ct.Center(HOURS, queues, {"all": {"agents": 7, "skills": [*rules]}}), 4000)

    def figures(seed):
        """For each queue: the calls answered, those answered in time, and their waits."""
        ciw.seed(seed)
        exponential, arrivals = ciw.dists.Exponential, ciw.dists.PoissonIntervals
        network = ciw.create_network(
            arrival_distributions={
                name: [arrivals([own[0] / HOURS], [HOURS], HOURS)] for name, own in rules.items()
            },
            service_distributions={name: [exponential(1 / own[1])] for name, own in rules.items()},
            reneging_time_distributions={n: [exponential(1 / own[2])] for n, own in rules.items()},
            priority_classes={"high": 0, "low": 1},
            number_of_servers=[7],
        )
        simulation = ciw.Simulation(network)
        simulation.simulate_until_max_time(9 * HOURS)
        served = simulation.get_all_records(only=["service"])
        waits = ([r.waiting_time for r in served if r.customer_class == name] for name in rules)
        return [(len(own), sum(wait <= 20 for wait in own), sum(own)) for own in waits]

    theirs = np.array([figures(seed) for seed in range(400)])
    for place, queue in enumerate(runs.queues.values()):
        counted = queue.tallies.answered, queue.tallies.answered_in_time, queue.tallies.wait_seconds
        test = stats.ttest_ind(np.hstack(counted), theirs[:, place], equal_var=False)
        assert test.pvalue.min() > 1e-3
    assert runs.queues["low"].totals["asa"] > 2 * runs.queues["high"].totals["asa"]
