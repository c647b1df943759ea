"""Reading shifts, and choosing how many people work each."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import calltide as ct
from calltide.files.shifts import read_shifts

EXAMPLES = Path(__file__).parents[2] / "examples"
DAY = ct.Scenario("30min", [12, 30, 22, 9], aht="5min", patience="4min", start="08:00")
SHIFTS = [
    ct.Shift("Long", "08:00", "10:00", [("09:00", "09:30")], cost=4),
    ct.Shift("Early", "08:00", "09:30", cost=4.5),
    ct.Shift("Late", "09:00", "10:00", cost=3.2),
]
ON_DUTY = np.array([[1, 1, 0, 1], [1, 1, 1, 0], [0, 0, 1, 1]])
LUNCH = [("12:00", "12:30")]


def on_target(day, agents):
    return (ct.solve(day.replace(agents=agents)).intervals.service_level >= 0.8).all()


def read(tmp_path, text):
    (tmp_path / "shifts.csv").write_text(text, encoding="utf-8")
    return read_shifts(tmp_path / "shifts.csv")[0]


@pytest.mark.parametrize("patience", ["4min", None])
def test_the_schedule_is_the_cheapest_of_all(patience):
    day, costs = DAY.replace(patience=patience), np.array([4, 4.5, 3.2])
    plan = ct.staff(day, shifts=SHIFTS)
    by_cost = sorted(itertools.product(range(9), repeat=3), key=lambda people: people @ costs)
    enough = (people for people in by_cost if (people @ ON_DUTY >= day.load / 2).all())
    best = next(people for people in enough if on_target(day, people @ ON_DUTY))
    assert plan.agents.tolist() == (plan.shifts.people.to_numpy() @ ON_DUTY).tolist()
    assert on_target(day, plan.agents)
    assert plan.lower_bound <= plan.cost + 1e-9
    assert plan.cost == pytest.approx(best @ costs)


def test_the_example_has_nobody_to_spare_and_a_close_bound():
    day = ct.read_scenario(EXAMPLES / "forecast.csv", patience="3min")
    plan = ct.staff(day, shifts=EXAMPLES / "shifts.csv")
    assert on_target(day, plan.agents)
    assert 0.9 * plan.cost < plan.lower_bound <= plan.cost <= plan.comparison.cost.min()
    starts = plan.intervals.start
    for shift in plan.shifts[plan.shifts.people > 0].itertuples():
        on_duty = (starts >= shift.start) & (starts < shift.end) & (starts != shift.breaks[:5])
        assert not on_target(day, plan.agents - on_duty.to_numpy())


def test_shifts_may_change_within_a_block():
    plan = ct.staff(DAY, block="2h", shifts=SHIFTS)
    table = plan.intervals
    assert (table.service_level * table.offered).sum() >= 0.8 * table.offered.sum()
    assert plan.lower_bound <= plan.cost < ct.staff(DAY, shifts=SHIFTS).cost


def test_a_night_shift_covers_both_ends_of_one_day():
    day = ct.Scenario("6h", [20, 200, 200, 60], aht="5min", patience="4min")
    plan = ct.staff(
        day, shifts=[ct.Shift("Day", "6:00", "18:00"), ct.Shift("Night", "18:00", "6:00")]
    )
    by_day, by_night = plan.shifts.people
    assert plan.agents.tolist() == [by_night, by_day, by_day, by_night]
    assert plan.cost == 12 * (by_day + by_night)


def test_each_day_of_several_has_its_own_people():
    day = ct.Scenario("12h", [100, 0, 900, 0], aht=300, patience=240, start="2026-03-17 08:00")
    shifts = ct.staff(day, shifts=[ct.Shift("Day", "08:00", "20:00")], shrinkage=0.5).shifts
    assert shifts.day.tolist() == ["2026-03-17", "2026-03-18"]
    assert shifts.people[0] < shifts.people[1]
    assert shifts.rostered.tolist() == (2 * shifts.people).tolist()


def test_a_partly_covered_interval_does_not_count():
    shifts = [ct.Shift("All", "08:00", "10:00", cost=9), ct.Shift("Odd", "08:15", "09:45", cost=1)]
    plan = ct.staff(DAY, shifts=shifts)
    all_day, odd = plan.shifts.people
    assert plan.agents.tolist() == [all_day, all_day + odd, all_day + odd, all_day]
    assert "'Odd'" in plan.scenario.notes[-1]


def test_a_gap_between_shifts_is_named():
    with pytest.raises(ct.TargetError, match="No shift covers the time from 09:00 to 09:30"):
        ct.staff(DAY, shifts=SHIFTS[:1])


def test_shifts_outside_the_day_are_refused():
    with pytest.raises(ct.InputError, match="gives no start"):
        ct.staff(DAY.replace(start=None), shifts=SHIFTS)


@pytest.mark.parametrize(
    ("text", "breaks", "cost"),
    [
        ("name,start,end\nA,08:00,16:30", [], 8.5),
        ("name,start,end,2026\nA,08:00,16:30,x\n# B is gone,,\nname,start,end,2026", [], 8.5),
        ("name,start,end,break\nA,08:00,16:30,12:00-12:30", LUNCH, 8),
        ("name,start,end,break,cost\nA,8am,4:30 PM,30min,$120", LUNCH, 120),
        ("name,start,end,break\nA,08:00,16:30,30", LUNCH, 8),
        ("name,start,end,break\nA,08:00,16:30,0:30", LUNCH, 8),
        ("name,start,end,break,cost\nA,08:00,16:30,0,", [], 8.5),
        ("name,start,end,break_start,break_end\nA,08:00,16:30,12:00,12:30", LUNCH, 8),
        ("Shift,From,To,Lunch,Lunch minutes,Cost per hour\nA,8,16.5,12:00,30,20", LUNCH, 160),
        ("Plan\nSchicht;Beginn;Ende;Pause;Kosten\nA;8.00;16.30;12:00 - 12:30;99,5 €", LUNCH, 99.5),
        (
            "name,start,end,breaks\nA,08:00,16:30,14:00-15:00; 12:00-12:30",
            [*LUNCH, ("14:00", "15:00")],
            7,
        ),
        (
            "name,start,end,break 1,break 2\nA,08:00,16:30,12:00-12:30,14:00-15:00",
            [*LUNCH, ("14:00", "15:00")],
            7,
        ),
    ],
)
def test_ways_of_writing_a_shift(tmp_path, text, breaks, cost):
    assert read(tmp_path, text) == [ct.Shift("A", "08:00", "16:30", breaks, cost)]


def test_a_break_after_midnight(tmp_path):
    (shift,) = read(tmp_path, "start,end,break\n22:00,06:00,01:30-02:00")
    assert (shift.name, shift.hours) == ("22:00-06:00", 7.5)
    assert shift.duties == [(22 * 3600, 25.5 * 3600), (26 * 3600, 30 * 3600)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,cost\nA,3", "no columns named start and end"),
        ("name,start,end\nA,08:00,", "line 2, column 'end', is blank"),
        ("name,start,end\nA,soon,16:00", "line 2, column 'start'"),
        ("name,start,end,break\nA,08:00,16:00,17:00-17:30", "line 2.*inside the shift"),
        ("name,start,end,break\nA,08:00,16:00,12:00", "like 12:00-12:30"),
        ("name,start,end,break_start\nA,22:00,06:00,02:00", "has no end"),
        ("name,start,end,cost\nA,08:00,16:00,5\nB,09:00,17:00,", "line 3.*for all, or for none"),
        ("name,start,end,cost\nA,08:00,16:00,0", "cost above 0"),
        ("start,end\n2026-03-17 08:00,16:00\n2026-03-18 08:00,16:00", "repeat every day"),
    ],
)
def test_bad_shifts_are_refused(tmp_path, text, message):
    with pytest.raises(ct.InputError, match=message):
        read(tmp_path, text)
