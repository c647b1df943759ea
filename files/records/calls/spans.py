"""Each row's wait, handle time and fate, from whichever columns a table has.

A stated duration comes before a difference of two times, and each is checked against the other.
"""

from functools import reduce

import numpy as np

from ....model.arrays import Floats
from ....model.errors import shown
from ...checks.calls import SLACK, agree, exceeds, is_apart
from ...checks.leftovers import check_leftovers
from ...formats.words import meanings
from ...roles.table import Table
from .fates import read_fates
from .readings import Readings


def first(*choices: Floats) -> Floats:
    """In each row, the first value that is known."""
    return reduce(lambda known, other: np.where(np.isnan(known), other, known), choices)


class Spans(Readings):
    """`wait`, `talk`, `wrap`, `fate` and `agent` for every row."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        gaps, menu = self.gaps, self.menu
        answer, end, self.agent = gaps["answer"], gaps["end"], table.names("agent")
        duration = self.seconds("duration", end + menu)
        duration = duration - menu * bool(np.all(~(duration < menu)))
        whole, queued = first(end, duration), self.roughly(table.first("wait", "queued"))
        stated = self.seconds(self.length, whole - first(answer, queued))
        wait = self._wait(answer, whole - stated)
        talk, wrap = self._parts(stated, [end - answer, whole - wait])
        self.wrap = first(wrap, (gaps["free"] - end).clip(0))
        if np.isnan(end).all() and "duration" in table:
            end = self._whole(duration, first(wait, answer), talk)
        self._not_beyond(table.first("wait", "queued"), wait, "answer", answer)
        if self.length == "talk":
            bound = table.first("end", "duration")
            self._not_beyond("talk", stated, bound, first(end - answer, end))

        # In a column of waits, a blank is a caller who did not have to queue.
        no_wait = table.nothing if np.isnan(wait).all() else np.zeros_like(wait)
        until_answer = first(wait, answer, no_wait, end - talk)
        self.answered_at = first(answer, until_answer)
        self.talk = first(talk, end - self.answered_at)
        self.fate = read_fates(self, until_answer, self.talk, self.agent == "")
        self._hang_ups_do_not_talk(talk, wait)
        at_once = np.where((self.fate == "balked") | (self.fate == "blocked"), 0, np.nan)
        until_leaving = first(at_once, np.where(wait > 0, wait, np.nan), gaps["abandon"], end, wait)
        self.wait = np.where(self.fate == "answered", until_answer, until_leaving)
        self.talk = np.where(self.fate == "answered", self.talk, np.nan)
        if blank := np.sum(np.isnan(first(wait, answer)) & (no_wait == 0) & (self.talk > 0)):
            table.grid.note(f"Calls with a blank wait, taken as answered at once: {blank:,}.")
        if self.length == "talk":
            check_leftovers(table, self._is_agents_time)
            self._no_later_end(end)

    def _is_agents_time(self, lengths: Floats) -> bool:
        """Whether only answered calls have it, and it is nothing that is known already."""
        gone, wrap = self.fate == "abandoned", np.nan_to_num(self.wrap)
        known = (self.wait, self.wait + self.talk, self.talk + wrap, self.talk, wrap)
        repeats = any(agree(lengths, other, lengths > 0) for other in known)
        return bool(gone.any() and not np.any(lengths[gone] > SLACK) and not repeats)

    def _no_later_end(self, end: Floats) -> None:
        """An unused moment soon after each answered call may be the end of its wrap-up."""
        table = self.table
        if table.first("wrap", "free") or table.is_chosen("free") or np.isnan(end).all():
            return
        for field in (f for f in table.free if f.content == "times" and not f.said.rank):
            after = self.until(field) - end
            soon = (after > SLACK) & (after < 1800)
            if 2 * soon.sum() > np.sum(self.fate == "answered") and self._is_agents_time(after):
                ways = {f"free={field.label}": "it is", "free=none": "not"}
                field.column(table.rows).ask(soon, "which may be when the wrap-up ended.", ways)

    def _wait(self, answer: Floats, before_talk: Floats) -> Floats:
        """Ringing is part of the wait, whether or not the column of waits has it already."""
        table = self.table
        if not (role := table.first("wait", "queued")):
            # Systems built on Asterisk call the wait "hold time".
            other = table.first("ring") if "wrap" in table else table.first("hold", "ring")
            if self.timed or not other:
                return table.nothing
            table.roles[role := "wait"] = column = table.roles.pop(other)
            gaps = before_talk - self.seconds(role) - np.nan_to_num(self.seconds("ring"))
            doubt = "which leaves much of the time before the talk unexplained. Name the column of "
            doubt += f"waits with --map wait=NAME, which may be {column.quoted}."
            ways = (f"wait={name}" for name in table.headings)
            table[role].refuse((gaps > 30) & (np.mean(gaps > 30) > 0.5), doubt, "map", *ways)
        wait, name = self.seconds(role, first(answer, before_talk)), table.roles[role].label
        if "ring" not in table:
            return wait
        ring = self.seconds("ring")
        in_queue = self.seconds("queued") if role == "wait" else table.nothing
        if (apart := is_apart(wait, ring, [answer, in_queue + ring, before_talk])) is None:
            # A wait that is never shorter than the ringing, and often just as long, holds it.
            within = "answered" in meanings(name) or np.sum((wait == ring) & (ring > 0)) > 1
            only_queue = role == "queued" and (table.is_chosen(role) or not within)
            apart = only_queue or table.is_chosen("ring")
            doubt = f"which may or may not be part of {shown(name)}."
            cases = {"ring=none": "it is", f"queued={name}": "it comes on top"}
            table["ring"].ask((ring > SLACK) & (not apart and not within), doubt, cases)
        table.taken["ring"] += " on top of the wait" if apart else " within the wait"
        return first(wait + ring, wait, ring) if apart else wait

    def _parts(self, stated: Floats, spans: list[Floats]) -> tuple[Floats, Floats]:
        """The time with the caller, hold included, and the work after it that is not in that."""
        hold, wrap = np.nan_to_num(self.seconds("hold")), self.seconds("wrap")
        if self.length == "talk":
            inside = "hold" in self.table and is_apart(stated, hold, spans) is False
            self.table.grid.note("The talk time includes the time on hold." * inside)
            return stated + hold * (not inside), wrap
        if agree(stated, self.seconds("talk") + hold, wrap > SLACK):
            self.table.grid.note("The handle time leaves out the wrap-up, which was added.")
            return stated, wrap
        return stated - np.nan_to_num(wrap := np.minimum(wrap, stated)), wrap

    def _whole(self, duration: Floats, wait: Floats, talk: Floats) -> Floats:
        """From arrival to end, by a column "duration" that may or may not include the wait."""
        table, waited, has_talk = self.table, wait > SLACK, not np.isnan(talk).all()
        if table.first("wait", "queued") and has_talk and not np.isnan(wait).any():
            return table.nothing
        without = waited.any() and np.mean(~(duration >= wait - SLACK)[waited]) > 0.01
        told = table.said("duration").role or table.is_chosen("duration")
        sure = told or without or has_talk or np.any(np.isnan(wait) & (duration > 0))
        # Only a call that ends soon after its wait shows that the one holds the other.
        if not sure and np.all((duration > wait + 30)[waited]):
            doubt = "which may or may not include the wait."
            table.ask("duration", waited, doubt, duration="it does", talk="not")
        table.taken["duration"] += " without the wait" if without else " with the wait"
        return duration + np.nan_to_num(wait) if without else duration

    def _not_beyond(self, role: str, part: Floats, bound: str, whole: Floats) -> None:
        if (longer := exceeds(part, np.where(whole >= 0, whole, np.nan))).any():
            other = self.table.taken[bound]
            doubt = f"which is longer than {other} allows, as in {longer.sum():,} rows."
            ways = {f"{role}=none": "it is wrong", f"{bound}=none": "the other is"}
            self.table[role].ask(longer, doubt, ways)

    def _hang_ups_do_not_talk(self, talk: Floats, wait: Floats) -> None:
        table, talking = self.table, (gone := self.fate == "abandoned") & (talk > SLACK)
        if 2 * talking.sum() <= gone.sum() or "leg" in table:
            return
        if agree(talk, wait, talking) and not exceeds(wait, talk).any():
            table.grid.note(f"{table.taken[self.length]} includes the wait, which was taken off.")
            self.talk = talk - np.nan_to_num(wait)
        elif talking.sum() > 1 and not table.is_chosen(self.length):
            doubt = f"but that caller hung up, like {talking.sum() - 1:,} more with such a time."
            right = {self.length: "it is right for answered calls"}
            table.ask(self.length, talking, doubt, duration="it includes the wait", **right)
