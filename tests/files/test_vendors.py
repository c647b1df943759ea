"""Vendors' exports beyond the sample files, and a vendor that is added as data alone."""

import tomllib

import numpy as np
import pytest

import calltide as ct
from calltide.files.choices import CALL_ROLES, INTERVAL_ROLES
from calltide.files.formats import vendors
from calltide.model.call_log import FATES

ACME = """
[acme]
name = "Acme call detail"
source = "https://example.com/acme/columns"
rows = "calls"
known_by = [["T0", "Leg state"]]
[acme.columns]
T0 = "arrival"
Q = { role = "wait", unit = "ms" }
Conv = { role = "talk", unit = "min" }
"Leg state" = { role = "outcome", words = { 7 = "answered", 9 = "abandoned" } }
"""
D = "2026-03-17"


def calls_of(log):
    calls = log.calls
    return list(
        zip([FATES[f] for f in calls.fate], calls.wait, np.nan_to_num(calls.handle), strict=True)
    )


def test_a_vendor_is_added_by_one_entry(read_log, monkeypatch):
    text = f"T0,Q,Conv,Leg state\n{D} 09:00:10,500,2.5,7\n{D} 09:03:00,9000,,9\n"
    with pytest.raises(ct.InputError):
        read_log(text)
    monkeypatch.setitem(vendors.VENDORS, "acme", vendors.vendor_from(tomllib.loads(ACME)["acme"]))
    log = read_log(text)
    assert log.format == "Acme call detail"
    assert calls_of(log) == [("answered", 0.5, 150), ("abandoned", 9, 0)]


@pytest.mark.parametrize("vendor", vendors.VENDORS.values(), ids=vendors.VENDORS)
def test_each_entry_has_a_source_and_known_roles(vendor):
    roles = INTERVAL_ROLES if vendor.rows == "intervals" else CALL_ROLES
    assert vendor.source
    assert {column.role for column in vendor.columns.values()} <= {"", *roles}


EXPORTS = {
    "FreeSWITCH's call records": (
        f'"A","1","2","public","{D} 09:00:00","{D} 09:00:10","{D} 09:03:10","190","180",'
        '"NORMAL_CLEARING","u1","","","PCMU","PCMU"\n'
        f'"B","3","2","public","{D} 09:05:00","","{D} 09:05:30","30","0",'
        '"ORIGINATOR_CANCEL","u2","","","",""\n'
        f'"C","4","2","public","{D} 09:06:00","","{D} 09:06:00","0","0",'
        '"USER_BUSY","u3","","","",""',
        [("answered", 10, 180), ("abandoned", 30, 0), ("blocked", 0, 0)],
    ),
    "FreeSWITCH's call center records": (
        "billsec,cc_side,cc_queue_joined_epoch,cc_queue_answered_epoch,cc_queue_canceled_epoch,"
        "cc_queue_terminated_epoch,cc_cause,cc_cancel_reason\n"
        "190,member,1773738000,1773738010,0,1773738190,answered,\n"
        "180,agent,1773738000,1773738010,0,1773738190,,\n"
        "60,member,1773738300,0,1773738360,0,cancel,TIMEOUT\n"
        "30,member,1773738400,0,1773738430,0,cancel,BREAK_OUT\n"
        "99,,0,0,0,0,,\n",
        [("answered", 10, 180), ("diverted", 60, 0), ("abandoned", 30, 0)],
    ),
    "Asterisk's call records": (
        "calldate,lastapp,lastdata,dstchannel,duration,billsec,disposition,linkedid\n"
        f'{D} 09:00:00,Queue,"help,t",SIP/1-0a,190,180,ANSWERED,1\n'
        f'{D} 09:00:00,Queue,"help,t",SIP/2-0b,10,0,NO ANSWER,1\n'
        f'{D} 09:05:00,Queue,"help,t",SIP/1-0c,0,0,BUSY,2\n'
        f'{D} 09:05:00,Queue,"help,t",SIP/2-0d,30,0,NO ANSWER,2\n'
        f"{D} 09:07:00,Dial,SIP/trunk/555,SIP/trunk-0e,99,90,ANSWERED,3\n",
        [("answered", 10, 180), ("abandoned", 30, 0)],
    ),
    "Cisco UCCX's detailed calls": (
        "Call Start Time,Contact Disposition,CSQ Names,Queue Time,Agent Name,Ring Time,Talk Time,"
        "Work Time\n"
        f'{D} 09:00:00,2,"Sales, Help*",0:00:05,a,0:00:05,0:02:30,0:00:30\n'
        f"{D} 09:05:00,1,Help,0:00:30,,,,\n{D} 09:06:00,2,Help,0:01:00,,,,\n{D} 09:07:00,1,,,,,,\n",
        [("answered", 10, 180), ("abandoned", 30, 0), ("diverted", 60, 0)],
    ),
    "Amazon Connect's contact search": (
        "Initiation method,Initiation timestamp,Enqueue timestamp,Connected to agent timestamp,"
        "Disconnect timestamp,ACW end timestamp\n"
        f"INBOUND,{D} 08:59,{D} 09:00,{D} 09:00:10,{D} 09:02:40,{D} 09:03:10\n"
        f"TRANSFER,{D} 09:04,{D} 09:05,,{D} 09:05:30,\nINBOUND,{D} 09:06,,,{D} 09:06:20,\n"
        f"CALLBACK,{D} 09:07,{D} 09:07,{D} 09:08,{D} 09:09,{D} 09:10\n",
        [("answered", 10, 180), ("abandoned", 30, 0)],
    ),
    "Genesys Cloud's interactions": (
        "Date,Queue,Abandoned,Total Queue,Total Alert,Total Talk,Total Handle\n"
        f"{D} 09:00,Help,NO,6000,4000,150000,180000\n{D} 09:05,Help,YES,30000,,,\n"
        f"{D} 09:06,Help,NO,60000,,,\n{D} 09:07,,NO,,,,\n",
        [("answered", 10, 180), ("abandoned", 30, 0), ("diverted", 60, 0)],
    ),
    "Genesys Cloud's conversation metrics": (
        "conversationId,conversationStart,tAnswered,tAbandon,tTalkComplete,tAcw,tHandle\n"
        f"a,{D} 09:00,10000,,150000,30000,180000\nb,{D} 09:05,,30000,,,\n",
        [("answered", 10, 180), ("abandoned", 30, 0)],
    ),
    "Avaya CMS's call records": (
        "Date,Start Time,Disposition,Disposition Time,Split/Skill,Talk Time,Hold Time,ACW Time\n"
        f"{D},9:00:00AM,ANS,0:10,12,2:20,0:10,0:30\n{D},9:05:00AM,ABAN,0:30,12,0:00,0:00,0:00\n"
        f"{D},9:06:00AM,IFLOW,1:00,12,0:00,0:00,0:00\n{D},9:07:00AM,CONN,0:00,,4:00,0:00,0:00\n",
        [("answered", 10, 180), ("abandoned", 30, 0), ("diverted", 60, 0)],
    ),
    "3CX's call log": (
        "Call Time,Caller ID,Destination,Status,Ringing,Talking\n"
        f"{D} 09:00:00,555,IVR (700),answered,00:00:00,00:00:20\n"
        ",555,Q Help (701),answered,00:00:00,00:00:06\n,555,Bo (201),answered,00:00:04,00:03:00\n"
        f"{D} 09:05:00,556,Q Help (701),answered,00:00:00,00:01:00\n"
        ",556,VMail (999),answered,00:00:00,00:00:25\n"
        f"{D} 09:07:00,557,IVR (700),answered,00:00:00,00:00:09\n"
        f"{D} 09:08:00,Bo (201),5550100,answered,00:00:09,00:01:00\n"
        "Totals,,,,00:00:13,00:06:00\n",
        [("answered", 10, 180), ("diverted", 60, 0)],
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_only_stays_in_a_queue_are_calls(read_log, name):
    text, expected = EXPORTS[name]
    log = read_log(text)
    assert (log.format, calls_of(log)) == (name, expected)


def test_a_destination_that_only_passes_calls_on_is_asked_about(read_log):
    text, expected = EXPORTS["3CX's call log"]
    text = text.replace("Q Help", "Help")
    with pytest.raises(ct.ChoiceError, match="passes calls on"):
        read_log(text)
    assert calls_of(read_log(text, outcomes={"Help (701)": "queue"})) == expected


def test_legs_with_times_of_their_own_are_joined_by_id(read_log):
    log = read_log(
        "Call Time,Call ID,From,To,Status,Ringing,Talking\n"
        f"{D} 09:00:00,1,555,Help (701),Waiting,00:00:00,00:00:06\n"
        f"{D} 09:00:06,1,555,Bo (201),Answered,00:00:04,00:03:00\n"
        f"{D} 09:05:00,2,556,Help (701),Waiting,00:00:00,00:00:30\n"
    )
    assert calls_of(log) == [("answered", 10, 180), ("abandoned", 30, 0)]


def test_a_completed_contact_may_be_a_hang_up(read_log):
    text, expected = EXPORTS["Amazon Connect's contact search"]
    heading, *rows = text.splitlines()
    lines = [f"{heading},Contact status", *(f"{row},Completed" for row in rows)]
    assert calls_of(read_log("\n".join(lines))) == expected


def test_events_are_read_in_any_order_of_columns(read_log):
    log = read_log(
        f"a;b;c;d;e;f;g\n{D} 09:00:00;ENTERQUEUE;help;1;NONE;;5\n"
        f"{D} 09:00:10;CONNECT;help;1;Bo;10;\n{D} 09:03:10;COMPLETEAGENT;help;1;Bo;10;180\n"
    )
    assert (calls_of(log), log.queues) == ([("answered", 10, 180)], ("help",))


def test_logins_by_phone_are_paired_with_answers_and_pauses_by_name(read_log):
    events = [
        (0, "M|q|SIP/1|ADDMEMBER|"),
        (100, "1|q|NONE|ENTERQUEUE|"),
        (105, "1|q|Bo|CONNECT|5"),
        (200, "1|q|Bo|COMPLETEAGENT|5|95"),
        (300, "M|q|SIP/1|REMOVEMEMBER|"),
        (400, "M|q|SIP/0|ADDMEMBER|"),
        (500, "2|q|NONE|ENTERQUEUE|"),
        (505, "2|q|Al|CONNECT|5"),
        (600, "2|q|Al|COMPLETEAGENT|5|95"),
        (700, "NONE|q|Al|PAUSE|"),
        (900, "M|q|SIP/0|REMOVEMEMBER|"),
    ]
    log = read_log("\n".join(f"{1773705600 + at}|{event}" for at, event in events))
    duty = zip(log.duty.agent, log.duty.start, log.duty.end, strict=True)
    assert (log.calls.agent.tolist(), sorted(duty)) == ([0, 1], [(0, 0, 300), (1, 400, 700)])


@pytest.mark.parametrize("heading", ["uniqueid,datetime,qname,qagent,qevent,a,b\n", ""])
def test_a_call_id_that_stands_before_the_time_is_not_taken_for_it(read_log, heading):
    log = read_log(
        f"{heading}1773737950.7,{D} 09:00:00,help,NONE,ENTERQUEUE,,555\n"
        f"1773737950.7,{D} 09:00:10,help,SIP/1,CONNECT,10,\n"
        f"1773737950.7,{D} 09:03:10,help,SIP/1,COMPLETEAGENT,10,180\n"
    )
    assert (log.calls.arrival.tolist(), calls_of(log)) == ([9 * 3600], [("answered", 10, 180)])
