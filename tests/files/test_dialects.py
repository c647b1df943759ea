"""A simulated log and a forecast in random dialects give their true totals or a refusal."""

import csv
import io
from collections import Counter
from datetime import datetime, timedelta
from functools import cache
from random import Random

import numpy as np
import pytest

import calltide as ct
from calltide.files.logs import read_call_log
from calltide.model.call_log import ABANDONED, ANSWERED

OPENING = datetime(2026, 3, 17, 9)
STAMPS = ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%Y-%m-%dT%H:%M:%SZ"]
UNITS = {"s": 1, "ms": 1000, "min": 1 / 60, "days": 1 / 86400, "clock": None}
LOG_ROLES = "start answer end wait queued ring talk hold wrap handle duration fate agent way id"
# The names in that order, then the words for answered, abandoned, inbound and outbound.
LOG_NAMES = [
    "Call Start;Answered At;End Time;Wait Time;Queue Time;Ring Time;Talk Time;Hold Time;ACW;"
    "Handle Time;Duration;Outcome;Agent;Direction;Call ID;Answered;Abandoned;Inbound;Outbound",
    "Beginn;Annahme;Ende;Wartezeit;Zeit in Warteschlange;Klingelzeit;Gesprächsdauer;Haltezeit;"
    "Nachbearbeitung;Bearbeitungszeit;Dauer;Ergebnis;Mitarbeiter;Richtung;Anruf-ID;angenommen;"
    "nicht angenommen;eingehend;ausgehend",
    "Inicio;Hora de respuesta;Fin;Tiempo de espera;Tiempo en cola;Tiempo de timbre;"
    "Tiempo de conversación;Tiempo hold;Tiempo ACW;Tiempo de gestión;Duración;Estado;Agente;Tipo;"
    "ID llamada;Atendida;Perdida;Entrante;Saliente",
    "Date;Answer;End;Total Wait;Total Queue;Total Alert;Total Talk;Total Hold;Total ACW;"
    "Total Handle;Duration;Exit;Users;Initial Direction;Conversation ID;Handled;Missed;in;out",
    "Call Start Time;Answer Time;Call End Time;Wait;Queue Time;Ring Time;Talk Time;Hold Time;"
    "Work Time;Handle Time;Duration;Contact Disposition;Agent Name;Type;"
    "Node ID - Session ID - Sequence No;2;1;Incoming;Outgoing",
]
TABLE_ROLES = "start calls answered abandoned aht total talk hold wrap talks holds wraps"
TABLE_NAMES = [
    "Time;Calls Offered;Answered;Abandoned;AHT;Total Handle Time;Avg Talk;Avg Hold;Avg ACW;"
    "Total Talk Time;Total Hold Time;Total ACW",
    "Uhrzeit;Anrufe;Angenommen;Aufgelegt;Mittlere Bearbeitungszeit;Bearbeitungszeit gesamt;"
    "Mittlere Gesprächsdauer;Mittlere Haltezeit;Mittlere Nachbearbeitung;Gesprächsdauer gesamt;"
    "Haltezeit;Nachbearbeitungszeit",
    "StartInterval;Contacts queued;Contacts handled incoming;Contacts abandoned;"
    "Average handle time;Contact handle time;Average agent interaction time;"
    "Average customer hold time all contacts;Average after contact work time;"
    "Agent interaction time;Customer hold time;After contact work time",
    "Time;Calls Offered;ACD Calls;Aban Calls;AHT;Total Handle Time;Avg ACD Time;Avg Hold Time;"
    "Avg ACW Time;ACD Time;Hold Time;ACW Time",
]


@cache
def simulated_calls():
    """Arrival, wait, handle time (0 for a hang-up) and agent, in whole seconds."""
    day = ct.Scenario("30min", [25, 35, 25], 4, aht=200, patience=120)
    calls, free = [], [0] * 9
    for call in ct.simulate(day, 1, seed=3, engine="simpy").call_log().round().itertuples():
        answered = call.outcome == "answered"
        wait = int((call.answer if answered else call.end) - call.arrival) + 4
        handle = int(call.end - call.answer) + 12 if answered else 0
        agent = free.index(min(free))
        free[agent] = max(free[agent], (call.arrival + wait + handle) * answered)
        calls.append((int(call.arrival), wait, handle, f"a{agent}" * answered))
    return calls


def written(random, rows, names, lengths, units):
    """The rows as a file. Each of `lengths` has a unit of its own, which its name may state."""
    separator, stamp = random.choice(",;\t"), random.choice(STAMPS)
    usual = random.choice(units)
    unit = {role: usual if random.random() < 0.8 else random.choice(units) for role in lengths}
    for role in lengths:
        if unit[role] in ("s", "ms", "min") and len(units) > 2 and random.random() < 0.6:
            names[role] += f" ({unit[role]})"

    def cell(role, value):
        if isinstance(value, datetime):
            return value.strftime(stamp)
        if role not in lengths or value == "":
            return value
        if unit[role] == "clock":
            return f"{value // 3600}:{value // 60 % 60:02}:{value % 60:02}"
        text = f"{value * UNITS[unit[role]]:.9f}".rstrip("0").rstrip(".")
        return text.replace(".", ",") if separator == ";" else text

    for name in random.sample(["Cost", "Site", "Notes", "Score"], random.randint(0, 3)):
        names[name] = name
        for row in rows:
            row[name] = random.randint(1, 9) if name in ("Cost", "Score") else "York"
    order = random.sample(list(names), len(names))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerows([["Report"], []] * random.randint(0, 1) + [[names[role] for role in order]])
    writer.writerows([cell(r, row[r]) for r in order] for row in rows[:: random.choice([1, -1])])
    return text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def log_in_a_dialect(random):
    *titles, answered, abandoned, inbound, outbound = random.choice(LOG_NAMES).split(";")
    roles = {
        "start",
        *random.choice(
            [
                ["wait"],
                ["queued", "ring"],
                ["wait", "queued", "ring"],
                ["answer"],
                ["wait", "ring", "answer"],
            ]
        ),
    }
    roles |= {
        *random.choice(
            [
                ["talk"],
                ["handle"],
                ["talk", "hold", "wrap"],
                ["handle", "talk", "hold", "wrap"],
                ["end"],
                ["duration"],
            ]
        )
    }
    roles |= {role for role in ("fate", "agent", "way", "id", "end") if random.random() < 0.5}
    roles |= set() if "answer" in roles else {"end"} if "duration" not in roles else {"fate"}
    legs, rows = {"id", "fate"} <= roles and random.random() < 0.5, []

    def row(number, arrival, wait, handle, agent, way):
        came = OPENING + timedelta(seconds=arrival)
        hold, wrap = (5 * (number % 2), 6) if handle and "wrap" in roles else (0, 0)
        ring, whole = 3 * bool(handle), wait + handle - wrap
        return {
            "start": came,
            "answer": came + timedelta(seconds=wait) if handle else "",
            "end": came + timedelta(seconds=whole),
            "wait": wait,
            "queued": wait - ring,
            "ring": ring,
            "talk": handle - hold - wrap,
            "hold": hold,
            "wrap": wrap,
            "handle": handle or "",
            "duration": whole,
            "fate": answered if handle else abandoned,
            "agent": agent,
            "way": way,
            "id": f"c{number}",
        }

    for number, (arrival, wait, handle, agent) in enumerate(simulated_calls()):
        rung = 15 * (legs and wait > 20)
        rows += [row(number, arrival, rung, 0, "", inbound)] if rung else []
        rows.append(row(number, arrival + rung, wait - rung, handle, agent, inbound))
        if "way" in roles and number % 5 == 0:
            rows.append(row(1000 + number, arrival, 9, 40, "dialler", outbound))
    names = {r: name for r, name in zip(LOG_ROLES.split(), titles, strict=True) if r in roles}
    lengths = [role for role in LOG_ROLES.split()[3:11] if role in roles]
    return written(random, rows, names, lengths, list(UNITS))


def table_in_a_dialect(random):
    titles = random.choice(TABLE_NAMES).split(";")
    roles = {
        "start",
        *random.choice([["answered", "abandoned"], ["calls", "answered"], ["calls", "abandoned"]]),
    }
    roles |= {
        *random.choice(
            [
                ["aht"],
                ["total"],
                ["aht", "total"],
                ["talk", "hold", "wrap"],
                ["talks", "holds", "wraps"],
                ["talk", "holds", "wraps"],
            ]
        )
    }
    rows = []
    for slot in range(12):
        answered, lost, talk = (
            random.randint(10, 200),
            random.randint(0, 9),
            random.randint(90, 400),
        )
        means = {"aht": talk + 42, "talk": talk, "hold": 12, "wrap": 30}
        totals = dict(zip(("total", "talks", "holds", "wraps"), means.values(), strict=True))
        counts = {"calls": answered + lost, "answered": answered, "abandoned": lost}
        start = {"start": OPENING + timedelta(minutes=30 * slot)}
        rows.append(start | counts | means | {role: answered * t for role, t in totals.items()})
    names = {r: name for r, name in zip(TABLE_ROLES.split(), titles, strict=True) if r in roles}
    lengths = [role for role in TABLE_ROLES.split()[4:] if role in roles]
    units = ["s", "clock"] if "StartInterval" in titles else list(UNITS)
    return written(random, rows, names, lengths, units), rows


def log_is_read(path, seed):
    path.write_bytes(log_in_a_dialect(Random(seed)))
    try:
        calls = read_call_log(path).calls
    except ct.ChoiceError:
        return False
    _, waits, handles, _ = zip(*simulated_calls(), strict=True)
    fates = Counter(ANSWERED if handle else ABANDONED for handle in handles)
    assert Counter(calls.fate.tolist()) == fates, seed
    if np.isnan(calls.wait).any():  # the log does not say when a caller hung up
        waits = [wait for wait, handle in zip(waits, handles, strict=True) if handle]
    totals = (np.nansum(calls.wait), np.nansum(calls.handle))
    assert totals == pytest.approx((sum(waits), sum(handles)), rel=1e-4), seed
    return True


def table_is_read(path, seed):
    content, rows = table_in_a_dialect(Random(seed))
    path.write_bytes(content)
    try:
        day = ct.read_scenario(path)
    except ct.ChoiceError:
        return False
    assert day.calls.tolist() == [row["calls"] for row in rows], seed
    assert day.aht == pytest.approx([row["aht"] for row in rows], rel=1e-4), seed
    return True


@pytest.mark.parametrize("is_read", [log_is_read, table_is_read])
@pytest.mark.parametrize(
    "seeds", [range(60), pytest.param(range(60, 700), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_the_true_totals_or_a_question_and_mostly_the_totals(tmp_path, is_read, seeds):
    assert np.mean([is_read(tmp_path / "file.csv", seed) for seed in seeds]) > 0.7
