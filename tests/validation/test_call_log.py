"""Reading another simulator's call log."""

import numpy as np
import pandas as pd
import pytest
from reference import each_case

import calltide as ct
from calltide.files.cells import streamed
from calltide.files.writing.call_logs import write_call_log
from calltide.validation.agreement.log_tallies import tally_log

DAY = ct.Scenario(interval=100, calls=[2, 2], agents=[2, 1], aht=50, patience=50, balk=0.1, lines=9)
HEADING = "replication,arrival,answer,end,outcome,released\n"
LOG = HEADING + (
    "a,10.5,10.5,130,answered,100\n"
    "a,20,20,150,answered,\n"
    "a,30,,45,abandoned,\n"
    "a,90,150,210,answered,\n"
    "a,120,,120,balked,\n"
    "zé,199,,199,blocked,\n"
)
COUNTED = {
    "states": [[0, 3, 1], [0, 0, 0]],
    "answered": [[3, 0], [0, 0]],
    "abandoned": [[1, 0], [0, 0]],
    "balked": [[0, 1], [0, 0]],
    "blocked": [[0, 0], [0, 1]],
    "immediate": [[2, 0], [0, 0]],
    "answered_in_time": [[2, 0], [0, 0]],
    "abandoned_in_time": [[1, 0], [0, 0]],
    "abandoned_short": [[0, 0], [0, 0]],
    "wait_seconds": [[60, 0], [0, 0]],
    "busy_seconds": [[89.5 + 80, 100], [0, 0]],
    "queue_seconds": [[15 + 10, 50], [0, 0]],
}


def as_lists(tallies):
    """Rounded, since seconds can be summed in more than one order."""
    return {name: getattr(tallies, name).round(6).tolist() for name in COUNTED}


@pytest.fixture
def tally(tmp_path):
    def tally_text(text, scenario=DAY, replications=None, encoding="utf-8"):
        (tmp_path / "calls.csv").write_bytes(text.encode(encoding))
        return tally_log(tmp_path / "calls.csv", scenario, replications)

    return tally_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_counts_in_any_encoding(tally, encoding):
    assert as_lists(tally(LOG, encoding=encoding)) == COUNTED


SPELLINGS = {
    "semicolons and decimal commas": LOG.replace(",", ";").replace(".", ","),
    "quoted decimal commas": LOG.replace("10.5", '"10,5"'),
    "tabs": LOG.replace(",", "\t"),
    "spaces around cells": LOG.replace(",", " , "),
    "capitals": LOG.upper(),
    "units in the heading": LOG.replace("arrival", "Arrival (s)"),
    "Windows": LOG.replace("\n", "\r\n"),
    "old Mac": LOG.replace("\n", "\r"),
    "title": "My simulator, run 7\n\n" + LOG,
    "blank rows": LOG.replace("\n", "\n\n,,,,,\n"),
    "R's blanks": LOG.replace(",,", ",NA,").replace(",\n", ",NA\n"),
    "short rows": LOG.replace(",\n", "\n"),
    "two logs joined": LOG.replace("zé", HEADING + "zé"),
    "rows reversed": HEADING + "".join(LOG.splitlines(True)[:0:-1]),
    "other columns": "".join(f"x,{line},y\n" for line in LOG.splitlines()),
}


@pytest.mark.parametrize("rows_at_a_time", [1, 1000])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_counts_however_the_log_is_written(tally, monkeypatch, spelling, rows_at_a_time):
    monkeypatch.setattr(streamed, "_PART_ROWS", rows_at_a_time)
    assert as_lists(tally(SPELLINGS[spelling])) == COUNTED


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a,50,,40,abandoned,", "end is 40.*before the arrival"),
        ("a,50,40,60,answered,", "answer is 40.*outside the call"),
        ("a,50,70,60,answered,", "answer is 70.*outside the call"),
        ("a,50,,60,answered,", "answer is blank"),
        ("a,50,55,60,abandoned,", "Leave answer blank"),
        ("a,50,,60,abandonned,", "Did you mean 'abandoned'"),
        ("a,50,,60,{0},", "not known"),
        ("a,50,,60", "'outcome', is blank"),
        ("a,soon,,60,abandoned,", "'arrival', holds 'soon', which is not a number"),
        ("a,50,,inf,abandoned,", "'end', holds 'inf', which is not a number"),
        ("a,,,60,abandoned,", "arrival is blank"),
        ("a,50,50,,answered,", "end is blank"),
        ("a,201,,260,abandoned,", "after the day's end"),
        ("a,50,,60,balked,", "leaves at once"),
        ("a,50,50,60,answered,70", "released is 70"),
        ("a,50,,160,abandoned,100", "Only an answered call"),
        (",50,,60,abandoned,", "'replication', is blank"),
        ('a,"50,,60,abandoned,', "quotation mark"),
    ],
)
def test_an_impossible_row_is_refused_with_its_line(tally, row, cause):
    with pytest.raises(ct.InputError, match=f"line 10[:,] .*{cause}"):
        tally(f"A title\n{LOG}\n{row}\na,9,,8,abandoned,\n")


@pytest.mark.parametrize("end", ["1,030.5", "1.030,5", "1\xa0030,5"])
def test_thousands_marks_beside_a_decimal_mark(tally, end):
    rows = f"{HEADING.replace(',', ';')}1;30;{end};{end};answered;\n"
    assert tally(rows).wait_seconds.sum() == 1000.5


def test_lines_are_counted_across_parts_and_cells_that_span_lines(tally, monkeypatch):
    monkeypatch.setattr(streamed, "_PART_ROWS", 2)
    with pytest.raises(ct.InputError, match="line 9:"):
        tally(LOG.replace("zé", '"two\nlines"') + "a,9,,8,abandoned,\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (HEADING, "holds no calls"),
        ("start,calls\n08:00,12\n", "no column named replication"),
        (LOG.replace("released", "End"), "more than one column named end"),
        ("PK\x03\x04....", "plain CSV"),
    ],
)
def test_what_is_no_call_log_is_refused(tally, text, cause):
    with pytest.raises(ct.InputError, match=cause):
        tally(text)


def test_a_missing_file_a_folder_and_a_list_are_refused(tmp_path):
    for source, cause in [
        (tmp_path / "no.csv", "No such"),
        (tmp_path, "ordinary"),
        ([], "must be"),
    ]:
        with pytest.raises(ct.InputError, match=cause):
            tally_log(source, DAY)


def test_a_frame_is_read_like_a_file_and_left_as_it_was(tmp_path):
    (tmp_path / "calls.csv").write_text(LOG, encoding="utf-8")
    frame = pd.read_csv(tmp_path / "calls.csv").rename(columns=str.title, index=lambda i: 10 * i)
    before = frame.copy()
    assert as_lists(tally_log(frame, DAY)) == as_lists(tally_log(frame.convert_dtypes(), DAY))
    assert as_lists(tally_log(frame, DAY)) == COUNTED
    pd.testing.assert_frame_equal(frame, before)
    frame.loc[20, "End"] = 1
    with pytest.raises(ct.InputError, match="at index 20: end is 1"):
        tally_log(frame, DAY)


@each_case
def test_calltides_own_log_gives_exactly_its_tallies(case, tmp_path):
    scenario = ct.Scenario(**case["scenario"])
    runs = ct.simulate(scenario, 12, engine="compiled")
    write_call_log(runs.call_log_parts(), tmp_path / "calls.csv")
    assert as_lists(tally_log(tmp_path / "calls.csv", scenario)) == as_lists(runs.tallies)
    shuffled = runs.call_log().sample(frac=1, random_state=1)
    assert as_lists(tally_log(shuffled, scenario)) == as_lists(runs.tallies)


def test_replications_with_no_calls_still_count():
    quiet = ct.Scenario(interval=600, calls=[0.4, 0.3], agents=1, aht=100)
    runs = ct.simulate(quiet, 200, engine="compiled")
    log = runs.call_log()
    assert as_lists(tally_log(log, quiet, 200)) == as_lists(runs.tallies)

    inferred = tally_log(log, quiet)
    assert np.array_equal(inferred.states, runs.states[: log.replication.max()])
    assert "Gaps in their numbering" in inferred.notes[0]

    named = tally_log(log.assign(replication=log.replication.map("run {}".format)), quiet)
    assert len(named.states) == log.replication.nunique()
    assert "49.7% of replications have no calls" in named.notes[0]  # exp(-0.7)
    assert tally_log(log[:0], quiet, 3).states.tolist() == [[0, 0, 0]] * 3
    with pytest.raises(ct.InputError, match="replications is 5, but"):
        tally_log(log, quiet, 5)


def test_seeds_used_as_labels_are_not_taken_for_gaps(tally):
    assert as_lists(tally(LOG.replace("\na,", "\n9,").replace("zé", "420000000000"))) == COUNTED


def test_calls_present_at_the_start(tally):
    early = HEADING + "1,-1,0,150,answered,\n1,-30,-30,-5,answered,\n"
    counted = tally(early, DAY.replace(initial=1))
    assert counted.states.tolist() == [[1, 1, 0]]
    assert counted.offered.sum() == 0
    assert "ended before the start" in counted.notes[1]
    assert "The scenario starts empty" in tally(early).notes[2]
    with pytest.raises(ct.InputError, match="with a negative arrival"):
        tally(LOG, DAY.replace(initial=1))


def test_rounding_does_not_carry_a_call_to_where_none_can_be(tally):
    rows = "1,100.000,100.000,120,answered,\n1,300.000,,300.001,balked,\n1,50,49.999,60,answered,\n"
    counted = tally(
        HEADING + rows, DAY.replace(calls=[2, 0, 2], agents=1, aht=9, patience=9, balk=1, lines=9)
    )
    assert counted.offered.tolist() == [[2, 0, 1]]
    assert counted.immediate.tolist() == [[2, 0, 0]]


@pytest.mark.parametrize("interval", [60, 100 / 3])
def test_milliseconds_are_enough(interval):
    scenario = ct.Scenario(interval, [30, 0, 30, 30], [9, 4, 8, 0], aht=20, balk=[0.2, 0, 0.2, 0])
    runs = ct.simulate(scenario, 300, engine="compiled")
    counted = tally_log(runs.call_log().round(3), scenario)
    assert not counted.offered[:, 1].any()
    assert counted.offered.sum() == runs.tallies.offered.sum()
    assert np.mean(counted.states != runs.states) < 0.005
    assert counted.wait_seconds.sum() == pytest.approx(runs.tallies.wait_seconds.sum(), rel=1e-3)


def test_notes_point_out_habits_that_would_mislead():
    log = ct.simulate(DAY, 60, engine="compiled").call_log()
    times = ["arrival", "answer", "end", "released"]
    assert len(tally_log(log, DAY).notes) == 1
    assert "No call has a released" in tally_log(log.drop(columns="released"), DAY).notes[1]
    assert "whole seconds" in tally_log(log.round(), DAY).notes[1]
    log[times] /= 60
    assert "times are seconds" in tally_log(log, DAY).notes[1]
