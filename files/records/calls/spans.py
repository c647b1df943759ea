"""Each row's wait, handle time and fate, from whichever columns a table has.

A stated duration comes before a difference of two times, and each is checked against the other.
"""

from functools import reduce

import numpy as np

from ....model.arrays import Floats
from ....model.call_log import FATES
from ....model.errors import shown
from ...checks.calls import SLACK, agree, exceeds, is_apart, overlap
from ...checks.leftovers import check_leftovers
from ...columns.labels import UNKNOWN, Labels, read_names
from ...columns.times import is_time
from ...formats.words import meanings
from ...roles.table import Table
from .readings import Readings, flags, labels


def first(*choices: Floats) -> Floats:
    """In each row, the first value that is known."""
    return reduce(lambda known, other: np.where(np.isnan(known), other, known), choices)


class Spans(Readings):
    """`menu`, `wait`, `talk`, `wrap`, `fate` and `agent` for every row."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        # A call arrives when it leaves the voice menu.
        self.is_enqueued = bool(table.named("arrival").meanings & {"queue", "enqueue"})
        self.menu = menu = np.nan_to_num(self.seconds("" if self.is_enqueued else "menu"))
        self.gaps = gaps = {r: gap - menu * (r in self.later) for r, gap in self.gaps.items()}
        answer, end, self.agent = gaps["answer"], gaps["end"], table.names("agent")
        self.timed, self.length = not np.isnan(answer).all(), table.first("handle") or "talk"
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
            self._not_beyond(
                "talk", stated, table.first("end", "duration"), first(end - answer, end)
            )

        # In a column of waits, a blank is a caller who did not have to queue.
        no_wait = table.nothing if np.isnan(wait).all() else np.zeros_like(wait)
        until_answer = first(wait, answer, no_wait, end - talk)
        self.answered_at = first(answer, until_answer)
        self.talk = first(talk, end - self.answered_at)
        self.fate = self._fates(answer, until_answer)
        self._hang_ups_do_not_talk(talk, wait)
        at_once = np.where((self.fate == "balked") | (self.fate == "blocked"), 0, np.nan)
        until_leaving = first(at_once, np.where(wait > 0, wait, np.nan), gaps["abandon"], end, wait)
        self.wait = np.where(self.fate == "answered", until_answer, until_leaving)
        self.talk = np.where(self.fate == "answered", self.talk, np.nan)
        if self.length == "talk":
            check_leftovers(table, self._is_agents_time)

    def _is_agents_time(self, lengths: Floats) -> bool:
        """Whether only answered calls have it, and it is nothing that is known already."""
        gone, wrap = self.fate == "abandoned", np.nan_to_num(self.wrap)
        known = (self.wait, self.wait + self.talk, self.talk + wrap, self.talk, wrap)
        repeats = any(agree(lengths, other, lengths > 0) for other in known)
        return bool(gone.any() and not np.any(lengths[gone] > SLACK) and not repeats)

    def _wait(self, answer: Floats, before_talk: Floats) -> Floats:
        """Ringing is part of the wait, whether or not the column of waits has it already."""
        table = self.table
        if not (role := table.first("wait", "queued")):
            # Systems built on Asterisk call the wait "hold time".
            if self.timed or not (other := table.first("hold" * ("wrap" not in table), "ring")):
                return table.nothing
            table.roles[role := "wait"] = column = table.roles.pop(other)
            gaps = before_talk - self.seconds(role) - np.nan_to_num(self.seconds("ring"))
            doubt = "which leaves much of the time before the talk unexplained. Name the column of "
            doubt += f"waits with --map wait=NAME, which may be {shown(column.label)}."
            ways = (f"wait={name}" for name in table.headings)
            table[role].refuse((gaps > 30) & (np.mean(gaps > 30) > 0.5), doubt, "map", *ways)
        wait, name = self.seconds(role, first(answer, before_talk)), table.roles[role].label
        if "ring" not in table:
            return wait
        ring, in_queue = self.seconds("ring"), self.seconds("queued" * (role == "wait"))
        if (apart := is_apart(wait, ring, [answer, in_queue + ring, before_talk])) is None:
            apart = role == "queued" or table.is_chosen("ring")
            if not (
                apart or "answered" in meanings(name) or np.sum((wait == ring) & (ring > 0)) > 1
            ):
                ways_out = {"ring=none": "it is", f"queued={name}": "it comes on top"}
                table["ring"].ask(
                    ring > SLACK, f"which may or may not be part of {shown(name)}.", ways_out
                )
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
            table.ask(
                "duration",
                waited,
                "which may or may not include the wait.",
                duration="it does",
                talk="not",
            )
        table.taken["duration"] += " without the wait" if without else " with the wait"
        return duration + np.nan_to_num(wait) if without else duration

    def _not_beyond(self, role: str, part: Floats, bound: str, whole: Floats) -> None:
        if (longer := exceeds(part, np.where(whole >= 0, whole, np.nan))).any():
            other = self.table.taken[bound]
            doubt = f"which is longer than {other} allows, as in {longer.sum():,} rows."
            ways = {f"{role}=none": "it is wrong", f"{bound}=none": "the other is"}
            self.table[role].ask(longer, doubt, ways)

    def _fates(self, answer: Floats, wait: Floats) -> Labels:
        """By the outcome, else by a yes or no, else by a sign that an agent took the call."""
        table, talk, nobody = self.table, self.talk, self.agent == ""
        unchosen = not table.is_chosen("outcome")
        if "outcome" in table and unchosen and "outcome" not in table.named("outcome").ranks:
            lost = labels(table, "outcome", "outcome") == "abandoned"
            if 2 * np.sum(talk[lost] > SLACK) > lost.sum() and (self.timed or "talk" in table):
                del table.roles["outcome"]  # it says who ended the call
        # Beside a yes or no, other words are the agents' own codes.
        gone, silent = flags(table, "abandon"), (talk == 0) & (wait > 0)
        fate = labels(table, "outcome", "outcome", *(*FATES, "ignored") * (gone is None))
        fate[fate == UNKNOWN] = ""
        if gone is not None:
            unserved = (np.isnan(talk) | silent) & nobody & np.isnan(answer)
            fate = np.select(
                [fate != "", gone, unserved], [fate, "abandoned", "diverted"], "answered"
            )
        if (answered := flags(table, "answer")) is None and "" in fate:
            sign = "time of answer" if self.timed else "talk time"
            rows = f"Rows with no outcome, taken as answered if they have a {sign}"
            table.grid.note(f"{rows}: {np.sum(fate == ''):,}.")
            answered = ~np.isnan(answer) if self.timed else talk > (self.length not in table)
            if "answer" not in self.later:  # as a duration, it may be 0 for no answer
                answered &= (answer != 0) | (talk != 0)
                answered |= (talk == 0) & (wait == 0) & ~nobody
            answered &= (answer > 0) | ~(self.gaps["abandon"] > 0)
            answered &= ~(silent & nobody & ~nobody.all())
        if answered is not None:
            fate = np.where(fate == "", np.where(answered, "answered", "abandoned"), fate)
        if (blank := table.said("agent").blank) and not nobody.all():
            fate[(fate == "answered") & nobody & (~(talk > 0) | (blank == "abandoned"))] = blank
        if (voicemail := flags(table, "voicemail")) is not None:
            fate[voicemail & nobody] = "diverted"
        unheard = np.isnan(answer) & nobody & ~(talk > 0) & self.timed
        mute = (fate == "answered") & (unheard | (talk == 0) & (wait > SLACK))
        many = mute.sum() > max(2, 0.05 * len(fate) * (not unheard.any()))
        if "outcome" in table and unchosen and many and "abandoned" not in fate:
            doubt = f"but {mute.sum():,} such callers waited and never talked, and none hung up."
            advice = "To go by the talk time, give --map outcome=none."
            table.ask("outcome", mute, f"{doubt} {advice}", outcome="they were answered")
        reason = labels(table, "reason", "outcome")
        finer = np.isin(reason, ("diverted", "blocked", "balked", "ignored")) & (fate != "ignored")
        return np.where(finer & ((fate != "answered") | ~(talk > 0)), reason, fate)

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

    def one_call_at_a_time(self, came: Floats) -> None:
        """An agent is free from a transfer on. That no agent has two calls at once shows when."""
        table, derived, begins = self.table, self.length not in self.table, came + self.answered_at

        def cut(moment: Floats) -> Floats:
            share = moment - self.answered_at
            return np.where((share >= 0) & (share < self.talk), share, self.talk)

        if derived and "transfer" in table:
            self.talk = cut(self.gaps["transfer"])
            table.grid.note("Handle time ends at a transfer, since the agent is free from then on.")
        if "agent" not in table and not table.is_chosen("agent"):
            self._find_agents(begins)
        if (share := overlap(self.agent, begins, self.talk)) <= 0.05:
            return
        timed = [column for column in table.free if any(map(is_time, column.sample[:3]))]
        ends = {column: cut(self.until(column)) for column in timed}
        ends |= {table.roles["transfer"]: cut(self.gaps["transfer"])} if "transfer" in table else {}
        fault = f"{share:.0%} of the calls begin while their agent is on another"
        if passing := [c for c in ends if overlap(self.agent, begins, ends[c]) <= share / 10]:
            table.roles["transfer"] = column = max(passing, key=lambda c: np.nansum(ends[c]))
            table.grid.note(
                f"Handle time ends at {shown(table['transfer'].name)}. Otherwise {fault}."
            )
            self.talk = ends[column]
        elif table.is_chosen("agent") or not derived:
            table.grid.note(f"By the column {table.taken.pop('agent')}, {fault}. It was not used.")
            self.agent[:] = ""
        else:
            table["agent"].refuse(
                self.agent != "",
                f"but {fault}, so handle times would come out too long. Name the moment at which "
                "the agent is free with --map transfer=NAME, or give --map agent=none.",
                *("map", "agent=none", *(f"transfer={column.label}" for column in timed)),
            )

    def _find_agents(self, begins: Floats) -> None:
        """Names that say so, or a few labels of which none is ever on two calls at once."""
        table, talking = self.table, self.talk > 0
        for column in table.free:
            if column.said.rank or len({*column.sample}) < 2 or any(map(is_time, column.sample)):
                continue
            names = read_names(column.column(table.rows))
            plain = all("agent" in meanings(str(name)) for name in column.sample)
            mixed = overlap(np.random.default_rng(0).permutation(names), begins, self.talk)
            blanks = np.sum(talking != (names != "")) <= 0.05 * len(names) and not talking.all()
            few = len(set(names)) <= talking.sum() / 3 and mixed > 0.05
            if (plain or (few and blanks)) and overlap(names, begins, self.talk) <= 0.01:
                table.roles["agent"] = column
                self.agent = table.names("agent")
                return
