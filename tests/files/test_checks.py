"""A file's values confirm its names, and what it says twice chooses between readings."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from forecasts import AHT, CALLS, TIMES, assert_is_the_forecast, said, table

import calltide as ct
from calltide.model.call_log import FATES, NOBODY

# Three answered calls of 200 s on average, and a hang-up.
CAME = [f"2026-03-17 09:{minute:02}:00" for minute in (1, 7, 13, 19)]
ANSWER = ["2026-03-17 09:01:20", "2026-03-17 09:07:30", "", "2026-03-17 09:19:10"]
END = ["2026-03-17 09:04:40", "2026-03-17 09:10:10", "2026-03-17 09:13:45", "2026-03-17 09:23:10"]
# The same, if the last 10 s of each answered call are wrap-up.
HUNG_UP = ["2026-03-17 09:04:30", "2026-03-17 09:10:00", END[2], "2026-03-17 09:23:00"]
FREE = [END[0], END[1], "", END[3]]
WAIT, TALK, WHOLE = [20, 30, 45, 10], [200, 160, 0, 240], [220, 190, 45, 250]
FATE = ["answered", "answered", "abandoned", "answered"]


def less(amounts, part):
    return [max(amount - part, 0) for amount in amounts]


def times(amounts, factor):
    return [round(amount * factor, 9) for amount in amounts]


def where_answered(value, otherwise=""):
    return [value, value, otherwise, value]


def fates(log):
    return [FATES[fate] for fate in log.calls.fate]


LOGS = {
    "start,wait,talk": (times(WAIT, 1000), times(TALK, 1000)),
    "start,wait,talk time": (WAIT, times(TALK, 1 / 86400)),
    "start,wait,talk (s)": (times(WAIT, 1 / 86400), TALK),
    "start,answer,end,wait,talk": (ANSWER, END, times(WAIT, 1 / 60), times(TALK, 1 / 60)),
    "start,wait,talk,duration": (times(WAIT, 1 / 60), TALK, WHOLE),
    "start,wait,ring,talk,answered at": (WAIT, where_answered(8), TALK, ANSWER),
    "start,wait,ring time,talk,answer": ([12, 22, 45, 2], where_answered(8), TALK, ANSWER),
    "start,wait,ring,talk,duration": (WAIT, where_answered(8), TALK, WHOLE),
    "start,queue time,ring,talk": ([15, 25, 45, 5], where_answered(5), TALK),
    "start,queue time,alert time,talk": (WAIT, [20, 8, "", 10], TALK),
    "Datum und Uhrzeit,Wartezeit,Gesprächszeit": (WAIT, TALK),
    "start,answer_delay_sec,talk_sec": (WAIT, TALK),
    "start,speed of answer,ring,talk": (WAIT, where_answered(5), TALK),
    "start,answer,end,talk,hold": (ANSWER, END, TALK, where_answered(30)),
    "start,answer,end,talk,hold time": (ANSWER, END, less(TALK, 30), where_answered(30)),
    "start,wait,handle,talk,acw": (WAIT, less(TALK, 30), less(TALK, 30), where_answered(30)),
    "start,wait,talk,status": (WAIT, WHOLE, FATE),
    "start,queue,talk": (["0:20", "0:30", "0:45", "0:10"], TALK),
    "start,wait,talk,wrap-up,hangup": (WAIT, TALK, "Sale", "Agent"),
    "start,wait,talk,why": (WAIT, TALK, ["Caller hangup", "Agent hangup"] * 2),
    "start,wait,duration,x": (WAIT, WHOLE, where_answered("Call answered", "Not answered")),
    "start,wait,duration,Angenommen": (
        WAIT,
        WHOLE,
        where_answered("angenommen", "Nicht angenommen"),
    ),
    "start,wait,talk,status,x": (WAIT, TALK, "Closed ticket", FATE),
    "start,wait,talk,status,term_code": (WAIT, TALK, "closed", FATE),
    "start,wait,talk,state": (WAIT, TALK, "closed"),
    "start,wait,talk,ticket": (WAIT, TALK, "Closed"),
    "start,end,wait,talk": (END, WAIT, times(TALK, 1 / 60)),
    "start,IVR time,wait,duration": (25, WAIT, [whole + 25 for whole in WHOLE]),
    "start,answered,end": ([at or "1900-01-01 00:00:00" for at in ANSWER], END),
    "start,answer,end,agent": ([at or END[2] for at in ANSWER], END, where_answered("a")),
    "start,answer time,duration": ([20, 30, "", 10], WHOLE),
    "cdr_start,cdr_wait,cdr_talk": (WAIT, TALK),
    "start,Tempo de espera,Tempo de atendimento": (WAIT, ["00:03:20", "00:02:40", "", "00:04:00"]),
    "Start,Answered time,End date,End time": (ANSWER, "2026-03-17", [end[11:] for end in END]),
    "start,wait,talk,abandoned,disposition": (WAIT, TALK, where_answered("N", "Y"), "Zq"),
    "start,From,wait,talk": ([4930123456 + n for n in range(4)], WAIT, TALK),
    "start,wait,talk,NBZ": (WAIT, less(TALK, 30), where_answered(30)),
    "start,wait,talk,Zq time": (WAIT, TALK, [40, 45, 50, 55]),  # a hang-up has it too
    "start,wait,talk,Zq duration": (WAIT, TALK, TALK),
    "start,answered_at,ended_at,status": (ANSWER, END, "done"),
    "start,wait,end,agent": ([20, 30, "", 10], END, where_answered("Bo")),
    "start,answer,hangup,wrapup_finished_at": (ANSWER, HUNG_UP, FREE),
    "start,answeredAt,Time released,wrapUpEndedAt": (ANSWER, HUNG_UP, FREE),
    "start,TimeToAnswer,ACD talk time,ACD hold time": (WAIT, less(TALK, 30), where_answered(30)),
    "start,answer,end,updated": (ANSWER, END, [f"{end[:-2]}59" for end in END]),
    "start,wait,talk,Post-processing duration": (WAIT, less(TALK, 30), where_answered(30)),
}


@pytest.mark.parametrize("names", LOGS)
def test_the_one_reading_that_passes_is_taken(read_log, names):
    log = read_log(table(names, CAME, *LOGS[names]))
    assert fates(log) == FATE
    np.testing.assert_allclose(log.calls.wait, WAIT, atol=1e-3)
    np.testing.assert_allclose(log.calls.handle, [200, 160, np.nan, 240], atol=1e-3)


@pytest.mark.parametrize(
    ("names", "columns", "option", "choice"),
    [
        ("start,wait,ring,talk", (WAIT, where_answered(8), TALK), "map", "ring=none"),
        ("start,wait,talk (min)", (WAIT, times(TALK, 1 / 60)), "unit", "wait=s"),
        ("start,wait,talk", (WAIT, times(TALK, 1000)), "unit", "wait=s"),
        ("start,wait,talk", (times(WAIT, 1 / 60), TALK), "unit", "wait=min"),
        ("start,wait,talk,answer", (WAIT, TALK, CAME), "map", "answer=none"),
        ("start,wait,delay,talk", (WAIT, [1, 2, 3, 4], TALK), "map", "wait=wait"),
        (
            "start,wait,talk,direction",
            (WAIT, TALK, ["In", "In", "Zq", "In"]),
            "outcomes",
            "Zq=inbound",
        ),
        ("start,wait,talk,x", (WAIT, TALK, [*FATE[:3], "Zq"]), "outcomes", "Zq=answered"),
        ("start,wait,talk,x", (WAIT, TALK, ["Sales", "Support"] * 2), "queue", "all"),
        ("start,Zq,ring,talk,duration", (WAIT, 0, TALK, times(WHOLE, 2)), "map", "wait=Zq"),
        ("start,Zq,talk", (WAIT, TALK), "map", "wait=Zq"),
        (
            "start,wait,talk,Zq time",
            (WAIT, less(TALK, 30), where_answered(30)),
            "map",
            "wrap=Zq time",
        ),
        ("start,wait,talk,Zq", (WAIT, TALK, where_answered("0:00:30")), "map", "wrap=none"),
        ("start,answer,end,Zq", (ANSWER, HUNG_UP, FREE), "map", "free=Zq"),
    ],
)
def test_a_doubtful_log_is_refused_with_a_choice_that_settles_it(
    read_log, names, columns, option, choice
):
    text = table(names, CAME, *columns)
    with pytest.raises(ct.ChoiceError) as refused:
        read_log(text)
    assert (refused.value.option, choice in refused.value.choices) == (option, True)
    log = read_log(text, **{option: choice})
    np.testing.assert_allclose(log.calls.wait, WAIT, atol=1e-3)
    assert np.nanmean(log.calls.handle) == pytest.approx(200)


def test_a_question_names_every_time_that_its_answer_would_leave_out(read_log):
    columns = (WAIT, TALK, where_answered(4), where_answered(30))
    with pytest.raises(ct.ChoiceError, match=r"column 'Zq wrap'.*and nor is 'Xq time'"):
        read_log(table("start,wait,talk,Xq time,Zq wrap", CAME, *columns))


def test_offsets_in_whole_hours_are_no_ranges(read_log):
    log = read_log(
        "start,answer,end\n"
        "2026-11-01 01:59:50-04,2026-11-01 01:00:10-05,2026-11-01 01:03:10-05\n"
        "2026-11-01 01:59:55-04,,2026-11-01 01:00:25-05\n"
        "2026-11-01 01:50:00-04,2026-11-01 01:50:05-04,2026-11-01 01:53:05-04\n"
    )
    assert sorted(log.calls.wait) == [5, 20, 30]
    assert "in the log's own zone" in said(log)


def test_a_time_with_dots_is_not_taken_for_a_second_date(read_log):
    log = read_log("start,wait,talk\n19/05/2026 09.00.58,5,100\n19/05/2026 10.12.11,5,100\n")
    assert log.calls.arrival.tolist() == [9 * 3600 + 58, 10 * 3600 + 12 * 60 + 11]


def test_a_duration_that_may_hold_the_wait_is_asked_about(read_log):
    text = table("start,wait,duration", CAME[:2], WAIT[:2], WHOLE[:2])
    with pytest.raises(ct.ChoiceError, match="may or may not include the wait"):
        read_log(text)
    assert read_log(text, map="duration=duration").calls.handle.tolist() == [200, 160]
    assert read_log(text, map="talk=duration").calls.handle.tolist() == [220, 190]


def test_hang_ups_with_talk_time_are_refused(read_log):
    with pytest.raises(ct.ChoiceError, match="that caller hung up"):
        read_log(table("start,wait,talk,result", CAME, WAIT, 150, ["answered", "abandoned"] * 2))


@pytest.mark.parametrize(
    "kinds",
    [
        ["Inbound", "Outbound"],
        ["eingehend", "ausgehend"],
        ["I", "O"],
        ["Voice", "Web chat"],
        ["Terminating", "Originating"],
    ],
)
def test_directions_and_channels_are_known_under_any_name(read_log, kinds):
    log = read_log(table("start,wait,talk,agent,Zq", CAME, 5, 100, "a", kinds * 2))
    assert (len(log.calls), sum(log.dropped.values()), log.unused) == (2, 2, ())
    assert (log.elsewhere.end - log.elsewhere.start).tolist() == [100, 100]


@pytest.mark.parametrize("name", ["Zq", "Direction", "Channel"])
def test_one_column_may_tell_both_direction_and_channel(read_log, name):
    kinds = ["Inbound Call", "Outbound Call", "Chat", "Inbound Email"]
    log = read_log(table(f"start,wait,talk,{name}", CAME, 5, [100, 200, 300, 400], kinds))
    assert log.calls.handle.tolist() == [100]
    assert log.dropped == {"outbound calls, chats or other such contacts": 3}


@pytest.mark.parametrize(("wait", "talk"), [(5, [300, 40] * 10), ([5, 0] * 10, 300)])
def test_a_type_of_call_that_is_unlike_the_others_is_asked_about(read_log, wait, talk):
    text = table("start,wait,talk,Call type", CAME * 5, wait, talk, ["Xa", "Xb"] * 10)
    with pytest.raises(ct.ChoiceError, match="may tell incoming calls from others"):
        read_log(text)
    assert len(read_log(text, map="direction=none").calls) == 20
    meant = {"Xa": "inbound", "Xb": "ignored"}
    assert len(read_log(text, map="direction=Call type", outcomes=meant).calls) == 10


def test_an_agent_shows_an_answer_of_no_length_unless_the_phone_only_rang(read_log):
    talk, agents = [200, 0, 0, 240], where_answered("Bo")
    assert fates(read_log(table("start,wait,talk,agent", CAME, WAIT, talk, agents))) == FATE
    rang = read_log(table("start,queue time,ring,talk,agent", CAME, WAIT, 5, talk, agents))
    assert fates(rang).count("abandoned") == 2


def test_a_second_outcome_tells_voicemail_from_a_hang_up(read_log):
    status, reason = where_answered("Answered", "Missed"), where_answered("", "Voicemail")
    log = read_log(table("start,wait,talk,status,reason", CAME, WAIT, TALK, status, reason))
    assert fates(log)[2] == "diverted"


def test_the_advice_for_an_unknown_word_is_safe_to_paste(read_log):
    text = table("start,wait,talk,result", CAME, WAIT, TALK, [*FATE[:3], '"Zq\n$x\x1b"'])
    with pytest.raises(ct.ChoiceError, match='Give --outcome "Zq  x =MEANING"') as refused:
        read_log(text)
    assert fates(read_log(text, outcomes=refused.value.choices[0])) == FATE


def test_a_blank_wait_before_an_answer_is_none_and_is_counted(read_log):
    log = read_log(table("start,wait,talk", CAME, ["", *WAIT[1:]], TALK))
    assert log.calls.wait.tolist() == [0, *WAIT[1:]]
    assert "blank wait, taken as answered at once: 1." in said(log)


def test_unknown_words_beside_answered_are_asked_about(read_log):
    with pytest.raises(ct.ChoiceError, match="'Zq', which is not a known outcome"):
        read_log(table("start,wait,talk,x", CAME, WAIT, TALK, where_answered("Answered", "Zq")))


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("Src", ["phone", "email"]),
        ("Medium", ["Inbound call", "Inbound email"]),
        ("Outbound", ["N", "Y"]),
        ("is_inbound", ["true", "false"]),
        ("Queue", ["Help", ""]),
    ],
)
def test_what_is_no_call_for_the_queue_is_left_out(read_log, name, kinds):
    log = read_log(table(f"start,wait,talk,{name}", CAME, [5, 0] * 2, [100, 0] * 2, kinds * 2))
    assert fates(log) == ["answered"] * 2


def test_an_outcome_that_hides_the_hang_ups_is_asked_about(read_log):
    with pytest.raises(ct.ChoiceError, match="waited and never talked"):
        read_log(table("start,wait,talk,status", CAME, 30, [100, 0, 0, 0], "Completed"))


def test_answered_with_no_answer_and_no_agent_is_asked_about(read_log):
    answers, agents = [ANSWER[0], "", "", ""], ["Bo", "", "", ""]
    text = table("start,answer,end,agent,status", CAME, answers, END, agents, "Completed")
    with pytest.raises(ct.ChoiceError, match="waited and never talked"):
        read_log(text)
    assert fates(read_log(text, map="outcome=none")) == ["answered"] + ["abandoned"] * 3


def test_an_unused_column_that_parts_unlike_calls_is_pointed_out(read_log):
    log = read_log(table("start,wait,talk,Zq", CAME * 2, 5, [300, 40] * 4, ["Xa", "Xb"] * 4))
    assert "differs over threefold by 'Zq'" in said(log)


def test_hours_of_talk_are_a_total_and_keep_their_wrap_up(read):
    text = table("Time,Calls,Talk Time,Wrap Time", TIMES[:2], 100, "5:00:00", "0:50:00")
    assert (
        read(text).aht.tolist()
        == read(text, map="handle_total=Talk Time").aht.tolist()
        == [210] * 2
    )


def test_unused_columns_and_callers(read_log):
    callers = ["555", "anonymous", "556", "555"]
    log = read_log(table("start,wait,talk,Caller ID,Cost", CAME, WAIT, TALK, callers, 3))
    assert (log.unused, log.calls.caller.tolist()) == (("Cost",), [0, NOBODY, 1, 0])


def busy_day(names):
    """Three agents in turn, each free after 100 s, though the caller stays for 400 s."""
    came = np.datetime64("2026-03-17T09:00:00") + 40 * np.arange(30)
    columns = [[str(moment) for moment in came + later] for later in (0, 5, 65, 105, 405)]
    return table(names, *columns, [f"a{n % 3}" for n in range(30)])


@pytest.mark.parametrize("name", ["transfer", "Zq"])
def test_an_agent_is_free_from_the_moment_that_leaves_no_overlap(read_log, name):
    log = read_log(busy_day(f"start,answer,consult,{name},end,agent"))
    assert (set(log.calls.handle), log.unused) == ({100}, ("consult",))


def test_agents_on_two_calls_at_once_are_refused(read_log):
    lines = (line.split(",") for line in busy_day("start,answer,x,y,end,agent").splitlines())
    text = "\n".join(",".join(cells[:2] + cells[4:]) for cells in lines)
    with pytest.raises(ct.ChoiceError, match="90% of the calls begin while their agent is on"):
        read_log(text)
    assert set(read_log(text, map="agent=none").calls.handle) == {400}


def test_agents_are_known_by_never_overlapping(read_log):
    came = [str(np.datetime64("2026-03-17T09:00:00") + 40 * n) for n in range(60)]
    who = ["" if n % 10 == 9 else ("Ann", "Bo", "Cy")[n % 3] for n in range(60)]
    topic = [name and ("Bill", "Move")[n // 7 % 2] for n, name in enumerate(who)]
    log = read_log(
        table("start,wait,talk,Xq,Zq", came, 5, [100 * bool(w) for w in who], topic, who)
    )
    assert (log.calls.agent[:4].tolist(), log.unused) == ([0, 1, 2, 0], ("Xq",))


def test_legs_that_ring_together_or_move_on(read_log):
    log = read_log(
        "call id,start,wait,talk,result,queue\n"
        "1,2026-03-17 09:00:00,10,200,answered,a\n1,2026-03-17 09:00:00,10,0,no answer,a\n"
        "2,2026-03-17 09:05:00,30,0,no answer,a\n2,2026-03-17 09:05:30,5,100,answered,b\n"
        "3,2026-03-17 09:10:00,15,0,no answer,a\n3,2026-03-17 09:10:20,15,0,no answer,a\n"
        "3,2026-03-17 15:00:00,15,90,answered,a\n",
        queue="a",
    )
    assert fates(log) == ["answered", "diverted", "abandoned", "answered"]
    assert log.calls.wait.tolist() == [10, 30, 35, 15]
    assert log.dropped == {"legs that were joined to their call": 2, "calls of other queues": 1}


@pytest.mark.parametrize("timezone", [None, "America/New_York"])
@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize(
    ("first", "jump"), [("2026-03-08T06:30", 3600), ("2026-11-01T04:30", -3600)]
)
def test_local_times_follow_a_change_of_the_clocks(read_log, timezone, step, first, jump):
    def local(seconds):
        moment = datetime.fromisoformat(first).replace(tzinfo=UTC) + timedelta(seconds=seconds)
        return f"{moment.astimezone(ZoneInfo('America/New_York')):%Y-%m-%d %H:%M:%S}"

    came = list(range(0, 3 * 3600, 170))[::step]
    columns = ([local(at + later) for at in came] for later in (0, 20, 320))
    log = read_log(table("start,answer,end", *columns), timezone=timezone)
    assert (set(log.calls.wait), set(log.calls.handle)) == ({20}, {300})
    assert (log.calls.arrival - log.calls.arrival.min()).tolist() == came
    assert log.clock_changes == {0: (7200, jump)}


def each(amounts, counts=CALLS):
    return [amount * count for amount, count in zip(amounts, counts, strict=True)]


HELD = [calls // 2 for calls in CALLS]
TABLES = {
    "Time,Calls,Avg Talk,Hold Time,ACW Time": (
        CALLS,
        less(AHT, 40),
        times(CALLS, 10),
        times(CALLS, 30),
    ),
    "Time,Calls,Avg Talk (s),ACW": (CALLS, less(AHT, 30), 30 / 86400),
    "Time,Calls,Abandoned,Total Handle Time": (CALLS, HELD, each(AHT, np.subtract(CALLS, HELD))),
    "Time,Calls Handled,Outbound Calls Handled,Abandoned,AHT": ([c + 9 for c in CALLS], 9, 0, AHT),
    "Time,ACD Calls,Aban Calls,Flow Out,Avg ACD Time": (
        less(CALLS, 3),
        0,
        [3 * (c > 0) for c in CALLS],
        AHT,
    ),
    "Time,acdcalls,abncalls,acdtime,acwtime": (CALLS, 0, each(less(AHT, 30)), times(CALLS, 30)),
    "Interval Start,Offer,Handle,Hold,Avg Talk,Avg Hold": (
        CALLS,
        times(CALLS, 2),
        CALLS,
        times(less(AHT, 20), 1000),
        40_000,
    ),
    "Time,Contacts handled incoming,Agent interaction and hold time,After contact work time": (
        CALLS,
        each(less(AHT, 30)),
        times(CALLS, 30),
    ),
    "tblstart,tbloffered,tblaht": (CALLS, AHT),
    "acd_datetime,acd_offered,acd_aht": (CALLS, AHT),
    "Time,Calls,AHT,Total Handle Time (s)": (CALLS, [f"{a / 60:.7f}" for a in AHT], each(AHT)),
    "Time,nOffered,nHandle,tHandle": (CALLS, CALLS, times(each(AHT), 1000)),
    "Time,Answered,Abandoned,Voicemail,AHT": (np.subtract(CALLS, HELD).tolist(), 0, HELD, AHT),
    "fct_time,fct_calls,fct_aht": (CALLS, AHT),
    "Time,Answered,Abandoned in queue,Abandoned while ringing,AHT": (
        less(CALLS, 5),
        [3 * (c > 0) for c in CALLS],
        [2 * (c > 0) for c in CALLS],
        AHT,
    ),
    "Time,Answered,Short abandons,Long abandons,AHT": (
        less(CALLS, 5),
        [3 * (c > 0) for c in CALLS],
        [2 * (c > 0) for c in CALLS],
        AHT,
    ),
    "Time,ACD calls offered,ACD calls handled,Abandoned,AHT": (CALLS, HELD, HELD, AHT),
    "Time,Calls,Held,Avg Talk,Mean hold per handled call (s),Avg ACW": (
        CALLS,
        HELD,
        less(AHT, 40),
        10,
        30,
    ),
    "Time,Calls,Held,Avg Talk,Average Hold Time (held calls),Avg ACW": (
        CALLS,
        times(CALLS, 0.5),
        less(AHT, 40),
        20,
        30,
    ),
    "Time,nOffered,tHandle_count,tHandle_sum_s": (CALLS, CALLS, each(AHT)),
    "Time,nOffered,nAnswered,AHT": (CALLS, HELD, AHT),
    "Time,Calls,Talk,Hold,Wrap": (CALLS, less(AHT, 40), 10, 30),
    "Time,Calls,Avg call duration,Avg wrap-up time": (CALLS, less(AHT, 30), 30),
    "Time,Calls,AHT,Avg Talk,Avg Hold,Avg ACW": (CALLS, less(AHT, 30), less(AHT, 40), 10, 30),
    "Time,Calls,Avg Handle,Avg Talk,Avg Hold,Avg ACW": (CALLS, AHT, less(AHT, 40), 10, 30),
    "Time,Calls,Avg call time,Avg Talk,Avg ACW": (CALLS, AHT, less(AHT, 30), 30),
    "Time,Calls,Avg talk time,Avg post-call handling time": (CALLS, less(AHT, 30), 30),
    "Time,Offered,Short Abandons,AHT": (CALLS, HELD, AHT),
    "Time,OFFERED_CNT,HANDLED_CNT,TOT_HANDLE_SEC": (CALLS, HELD, each(AHT, HELD)),
    ",,Total time (min),\nTime,Calls,Talk,Wrap-up": (
        CALLS,
        times(each(less(AHT, 30)), 1 / 60),
        times(CALLS, 0.5),
    ),
    "Time,Answered,Abandon %,AHT": (times(CALLS, 0.5), 50, AHT),
    "Zeit,Anrufe,Ø Gesprächszeit,Ø NBZ": (CALLS, less(AHT, 30), 30),
    "Time,nOffered,tHandle_count,tHandle_sum": (CALLS, CALLS, times(each(AHT), 1000)),
}


@pytest.mark.parametrize("names", TABLES)
def test_totals_means_and_parts_of_a_table(read, names):
    assert_is_the_forecast(read(table(names, TIMES, *TABLES[names])))


@pytest.mark.parametrize(
    ("names", "columns", "option", "choice"),
    [
        (
            "Time,Calls,Answered,Abandoned,AHT",
            (less(CALLS, 9), less(CALLS, 9), [9 * (c > 0) for c in CALLS], AHT),
            "map",
            "answered=Answered",
        ),
        (
            "Time,Calls,AHT,Total Handle Time",
            (CALLS, 100, each(AHT)),
            "map",
            "handle_total=Total Handle Time",
        ),
        ("Time,Calls,AHT", (CALLS, times(AHT, 1 / 60)), "aht_unit", "min"),
        ("Time,Xq,AHT", (CALLS, AHT), "column", "Xq"),
        (
            "Time,Calls,Xq,Total Handle Time",
            (CALLS, less(CALLS, 5), each(AHT, less(CALLS, 5))),
            "map",
            "handled=Xq",
        ),
        ("Time,Calls,Avg Talk,Avg Zq Time", (CALLS, less(AHT, 30), 30), "map", "wrap=Avg Zq Time"),
        (
            "Time,Calls,Avg Talk,Avg ACW,Zq Time",
            (CALLS, less(AHT, 40), 30, 10),
            "map",
            "hold=Zq Time",
        ),
        ("Time,Calls,Avg Talk,Avg hold time (held calls)", (CALLS, AHT, 90), "map", "hold=none"),
        ("Time,Calls,Avg Talk,Zq", (CALLS, AHT, "0:30"), "map", "wrap=none"),
        ("Time,End,Calls,AHT", ([*TIMES[1:], "late"], CALLS, AHT), "map", "end=none"),
        (
            "Time,Contacts queued,Average agent interaction time,Average customer hold time",
            (CALLS, AHT, 90),
            "map",
            "hold=none",
        ),
    ],
)
def test_a_doubtful_table_is_refused_with_a_choice_that_settles_it(
    read, names, columns, option, choice
):
    text = table(names, TIMES, *columns)
    with pytest.raises(ct.ChoiceError) as refused:
        read(text)
    assert (refused.value.option, choice in refused.value.choices) == (option, True)
    day = read(text, **{option: choice})
    assert (day.calls.tolist(), day.aht.tolist()) == (CALLS, pytest.approx(AHT))


def test_an_error_in_an_empty_interval_does_not_hide_a_missing_wrap_up(read):
    talk, wrap = [150, "#DIV/0!", 160], [30, "#DIV/0!", 30]
    day = read(table("Time,Calls,AHT,Avg Talk,Avg ACW", TIMES[:3], [40, 0, 50], talk, talk, wrap))
    assert day.aht.tolist() == [180, 180, 190]


def test_a_table_accounts_for_its_columns_and_its_total(read):
    notes = said(read(table("Time,Calls,AHT,ASA", TIMES, CALLS, AHT, 9) + "Total,700,,\n"))
    assert "Columns not used: 'ASA'" in notes
    assert "is 700, but the rows of 'Calls' add up to 550" in notes


def test_the_date_is_asked_for_before_the_handle_time(read):
    days = ["2026-03-16"] * 8 + ["2026-03-17"] * 8
    with pytest.raises(ct.ChoiceError) as refused:
        read(table("date,start,calls", days, TIMES * 2, CALLS * 2))
    assert (refused.value.option, refused.value.choices) == ("date", ("2026-03-16", "2026-03-17"))


def test_a_call_log_is_not_taken_for_a_table_nor_the_reverse(refusal, read_log):
    assert "has a row for each call" in refusal(table("start,wait,talk", CAME, WAIT, TALK))
    intervals = table("start,calls,wait,handle time", TIMES, CALLS, 9, AHT)
    for text in (intervals, intervals + "Total,550,9,197\n"):
        with pytest.raises(ct.InputError, match="counts the calls of each interval"):
            read_log(text)


def test_a_day_merged_over_its_calls_and_handle_times(read):
    text = table(",Monday,,Tuesday,\nTime,Calls,AHT,Calls,AHT", TIMES, 7, 99, CALLS, AHT)
    assert_is_the_forecast(read(text, date="tuesday"))


def test_queue_chooses_a_channel_where_there_are_no_queues(read):
    kinds = ["Voice"] * 8 + ["Chat"] * 8
    text = table("Time,Channel,Calls,AHT", TIMES * 2, kinds, [7] * 8 + CALLS, AHT * 2)
    assert_is_the_forecast(read(text, queue="chat"))
    assert set(read(text).calls) == {7}


def test_a_chosen_queue_is_found_under_any_name(read):
    queues = ["Loans"] * 8 + ["Cards"] * 8
    text = table("Time,Xq,Calls,AHT", TIMES * 2, queues, [7] * 8 + CALLS, AHT * 2)
    assert_is_the_forecast(read(text, queue="cards"))


def test_the_format_is_not_named_after_a_column(read_log):
    log = read_log(table("start,wait,talk,Zq", CAME, WAIT, TALK, ["Xa", "Xb"] * 2))
    assert log.format == "a table of calls"
