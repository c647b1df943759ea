from datetime import date, timedelta

import numpy as np
import pytest

import calltide as ct
from calltide.cli.serving import options
from calltide.explore.opening import COMING, PAST, Files


def days_of_calls(count):
    rng = np.random.default_rng(3)
    rows = (
        f"{date(2026, 3, 2) + timedelta(day)} {hour}:00,{rng.poisson(100)}"
        for day in range(count)
        for hour in range(10, 16)
    )
    return Files(uploads={"calls.csv": "\n".join(["start,calls", *rows]).encode()})


def answered(files, opened, option, answer):
    place = [question.option for question in opened.questions].index(option)
    return files.open(opened.answering(place, answer))


def answers(opened):
    return {question.option: question.answer for question in opened.questions}


def test_with_no_file_it_is_the_built_in_day_with_the_options():
    assert Files(keywords={"aht": "5min"}).open().day == ct.demo_day().replace(aht=300)


def test_a_missing_handle_time_is_asked_for_and_never_assumed():
    files = days_of_calls(1)
    opened = files.open()
    assert (opened.day, opened.can_be_settled) == (None, True)
    assert answered(files, opened, "aht", "3min").day.aht[0] == 180
    wrong = answered(files, opened, "aht", "soon")
    assert "soon" in wrong.refusal
    assert [question.option for question in wrong.questions].count("aht") == 1


def test_a_few_days_are_calls_to_come_and_one_is_chosen():
    files = days_of_calls(3)
    opened = answered(files, files.open(), "aht", "3min")
    assert answers(opened) == {"holds": COMING, "aht": "3min", "date": "2026-03-02"}
    assert answered(files, opened, "date", "2026-03-04").day.clock.first_date == date(2026, 3, 4)


def test_weeks_are_a_history_unless_the_user_says_otherwise():
    files = days_of_calls(28)
    opened = answered(files, files.open(), "aht", "3min")
    assert answers(opened)["holds"] == PAST
    assert opened.day.clock.first_date == date(2026, 3, 30)
    assert opened.day.calls.sum() == pytest.approx(600, rel=0.1)
    assert answered(files, opened, "day", "2026-04-01").day.clock.first_date == date(2026, 4, 1)
    as_they_are = answered(files, answered(files, opened, "holds", COMING), "aht", "3min")
    assert as_they_are.day.clock.first_date == date(2026, 3, 2)


def test_a_scenario_is_uploaded_with_its_table():
    uploads = {
        "table.csv": b"start,calls\n09:00,40\n09:30,50\n",
        "day.toml": b'forecast = "table.csv"\naht = 180\nagents = 7\n',
    }
    assert Files(uploads=uploads).open().day.calls.tolist() == [40, 50]


@pytest.mark.parametrize("name", ["notes.csv", "../notes.csv", ".."])
def test_a_refusal_names_no_folder(name):
    opened = Files(uploads={name: b"\0\1\2"}).open()
    assert opened.day is None
    assert opened.refusal
    assert "/" not in opened.refusal.split()[0]


def test_a_center_is_refused():
    center = b'interval = 1800\n[queues.a]\ncalls = [9]\naht = 60\n[teams.b]\nskills = ["a"]\n'
    assert "several queues" in Files(uploads={"center.toml": center}).open().refusal


def test_the_command_refuses_what_no_answer_could_settle(run):
    pytest.importorskip("marimo")
    outcome = run("explore", "absent.csv", "--no-browser")
    assert (outcome.status, "absent.csv" in outcome.err) == (2, True)


def test_without_marimo_it_says_how_to_install_it(run, monkeypatch):
    monkeypatch.setattr(options, "find_spec", lambda _: None)
    outcome = run("explore")
    assert (outcome.status, 'pip install ".[explore]"' in outcome.err) == (2, True)
