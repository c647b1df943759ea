import pytest

import calltide as ct

pytest.importorskip("marimo")

from calltide.explore import changes, views
from calltide.explore.desk import Desk

DAY = ct.Scenario(
    "15min", [10, 30, 20], [3, 7, 5], [100.5, 200, 150], [60, 95, None],
    start="23:30", volume_error=0.046, answer_within=17.5,
)  # fmt: skip


def with_settings(**moved):
    settings = {name: knob.start for name, knob in changes.knobs(DAY).items()}
    return changes.changed(DAY, settings | moved, DAY.agents)


def test_controls_that_have_not_moved_change_nothing():
    assert all(knob.start in knob.choices for knob in changes.knobs(DAY).values())
    assert with_settings() == with_settings(target=90) == DAY


def test_each_control_changes_its_own_key():
    assert with_settings(volume=150) == DAY.replace(calls=[15, 45, 30])
    assert with_settings(patience="2 min") == DAY.replace(patience=120)
    assert with_settings(redial=30, period_error=4) == DAY.replace(redial=0.3, period_error=0.04)
    mean = (10 * 100.5 + 30 * 200 + 20 * 150) / 60
    assert with_settings(aht=2 * mean).aht == pytest.approx([201, 400, 300])


def test_blocks_are_named_by_their_times():
    assert changes.blocks(DAY) == {"23:30 to 00:00": slice(0, 2), "00:00 to 00:15": slice(2, 3)}


def test_a_plan_and_a_check_stand_only_for_their_own_day():
    desk = Desk.for_day(ct.Scenario("30min", [20, 30], aht=120, patience=90), 0.8)
    day = desk.now.scenario
    desk.validate()
    desk.show(day.replace(), 0.8)
    assert (desk.plan.scenario, desk.check.verdict) == (day, "agree")
    desk.show(day, 0.9)
    assert (desk.plan, desk.check.verdict) == (None, "agree")
    desk.show(day.replace(agents=9), 0.9)
    assert desk.check is None


@pytest.mark.parametrize("keys", [{}, {"calls": [0, 0, 0]}, {"agents": 0}, {"redial": 0.3}])
def test_odd_days_are_drawn_and_download_as_they_stand(keys, tmp_path):
    desk = Desk(DAY, 0.8)
    desk.show(day := DAY.replace(**keys), 0.8)
    assert views.picture(desk, slice(0, 2)).text.count("<img") == 2
    assert "nan" not in views.tables(desk).text
    for name in ("plan.xlsx", "scenario.toml"):
        (tmp_path / name).write_bytes(desk.download(name)())
        assert ct.read_scenario(tmp_path / name) == day
