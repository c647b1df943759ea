"""When agents were logged in and not paused, from a log of events."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

DUTY_EVENTS = ("login", "logoff", "pause", "unpause")
Spell = tuple[str, str, float, float]  # agent, queue, start and end


class Event(NamedTuple):
    instant: float
    offset: float
    queue: str
    agent: str
    call: str
    kind: str
    wait_at: int  # the detail that holds the wait, or -1
    details: str

    def detail(self, place: int) -> str:
        """Older versions may not write it."""
        return "".join(self.details.split("|")[place : place + 1])

    def seconds(self, place: int) -> float:
        return float(text) if re.fullmatch(r"[0-9]{1,6}", text := self.detail(place)) else math.nan


def read_duty(events: list[Event]) -> list[Spell]:
    """Each stretch on duty, under the name by which the agent answers calls."""
    names = _names_of_phones(events)
    changes = (event for event in events if event.kind in DUTY_EVENTS)
    return list(_spells([e._replace(agent=names.get(e.agent, e.agent)) for e in changes], events))


def _names_of_phones(events: list[Event]) -> dict[str, str]:
    """Logins name a phone, and answers its member. Each is paired with the other by their times."""
    logins = [event for event in events if event.kind in ("login", "logoff")]
    answers: dict[str, list[float]] = {}
    for event in (event for event in events if event.kind == "answered"):
        answers.setdefault(event.agent, []).append(event.instant)
    logged = {event.agent for event in logins}
    phones, names = sorted(logged - answers.keys()), sorted(answers.keys() - logged)
    if not phones or len(names) <= len(answers) / 2:
        return {}
    from scipy.optimize import linear_sum_assignment

    covered, hours = np.zeros((len(phones), len(names))), np.zeros((len(phones), 1))
    times = [np.array(answers[name]) for name in names]
    for phone, start, end in {(s[0], s[2], s[3]) for s in _spells(logins, events)}:
        if phone in phones:
            inside = [np.diff(np.searchsorted(at, [start, end + 1]))[0] / len(at) for at in times]
            covered[phones.index(phone)] += inside
            hours[phones.index(phone)] += (end - start) / 3600
    numbers = [[re.findall(r"\d{2,}", text) for text in texts] for texts in (phones, names)]
    alike = np.array([[bool(set(a) & set(b)) for b in numbers[1]] for a in numbers[0]])
    merit = covered.clip(0, 1) + 0.1 * alike - 0.01 * hours / (hours.max() + 1)
    pairs = zip(*linear_sum_assignment(merit, maximize=True), strict=True)
    return {phones[i]: names[j] for i, j in pairs if covered[i, j] >= 0.9}


def _spells(events: list[Event], log: list[Event]) -> Iterator[Spell]:
    since: dict[str, dict[str, float | None]] = {}  # by agent and queue; None is paused
    known: set[tuple[str, str]] = set()
    for event in events:
        queues = since.setdefault(event.agent, {})
        if event.kind == "logoff" and (event.agent, event.queue) not in known:
            queues[event.queue] = log[0].instant  # logged in before the log began
        if event.kind in ("login", "logoff"):
            known.add((event.agent, event.queue))
        if event.kind == "login":
            begins = None if "PAUSED" in event.details.split("|") else event.instant
            queues[event.queue] = queues.get(event.queue) or begins
            continue
        for queue in [name for name in queues if not name or event.queue in ("", name)]:
            start = queues[queue]
            queues[queue] = (start or event.instant) if event.kind == "unpause" else None
            if start is not None and event.kind != "unpause":
                yield event.agent, queue, start, event.instant
            if event.kind == "logoff":
                del queues[queue]
    for agent, queues in since.items():
        yield from ((agent, queue, at, log[-1].instant) for queue, at in queues.items() if at)
