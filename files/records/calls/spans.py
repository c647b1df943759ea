"""Each row's wait, handle time and fate, from whichever columns a table has.

A stated duration comes before a difference of two times, and each is checked against the other.
"""

from functools import reduce

import numpy as np

from ....model.arrays import Flags, Floats
from ....model.call_log import FATES
from ....model.errors import shown
from ...checks.calls import SLACK, agree, exceeds, is_apart, overlap
from ...columns.labels import Labels, read_names
from ...columns.times import is_time
from ...formats.words import meanings
from .readings import Readings


def first(*choices: Floats) -> Floats:
    """In each row, the first value that is known."""
    return reduce(lambda known, other: np.where(np.isnan(known), other, known), choices)


class Spans:
    """`wait`, `talk`, `wrap`, `fate` and `agent` for every row. `came` is when each call did."""

    def __init__(
        self, table: Readings, came: Floats, gaps: dict[str, Floats], menu: Floats
    ) -> None:
        self.table, answer, end = table, gaps["answer"], gaps["end"]
        self.agent, self.timed = table.names("agent"), not np.isnan(answer).all()
        self.length = "handle" if "handle" in table else "talk"
        duration = table.seconds("duration", end + menu)
        duration = duration - menu * bool(np.all(~(duration < menu)))
        queued = table.roughly("wait" if "wait" in table else "queued")
        stated = table.seconds(self.length, first(end, duration) - first(answer, queued))
        whole = first(end, duration)
        wait = self._wait(answer, whole - stated)
        talk, self.wrap = self._parts(stated, [end - answer, whole - wait])
        self.wrap = first(self.wrap, (gaps["free"] - end).clip(0))
        if np.isnan(end).all() and "duration" in table:
            end = self._whole(duration, first(wait, answer), talk)
        self._not_beyond(wait, answer, "answer")
        if self.length == "talk":
            self._not_beyond(
                stated, first(end - answer, end), "end" if "end" in table else "duration"
            )

        # In a column of waits, a blank is a caller who did not have to queue.
        no_wait = table.nothing if np.isnan(wait).all() else np.zeros_like(wait)
        until_answer = first(wait, answer, no_wait, end - talk)
        self.answered_at = first(answer, until_answer)
        self.talk = first(talk, end - self.answered_at)
        self.fate = self._fates(answer, gaps["abandon"], until_answer)
        self._hang_ups_do_not_talk(talk, wait)
        answered = self.fate == "answered"
        at_once = np.where((self.fate == "balked") | (self.fate == "blocked"), 0, np.nan)
        until_leaving = first(at_once, np.where(wait > 0, wait, np.nan), gaps["abandon"], end, wait)
        self.wait = np.where(answered, until_answer, until_leaving)
        self.talk = np.where(answered, self.talk, np.nan)
        if "leg" not in table:
            self._one_call_at_a_time(came + self.answered_at, gaps["transfer"])

    def _wait(self, answer: Floats, before_talk: Floats) -> Floats:
        """Ringing is part of the wait, whether or not the column of waits has it already."""
        table = self.table
        self.waits = next((role for role in ("wait", "queued") if role in table), "")
        if not self.waits:
            # Systems built on Asterisk call the wait "hold time".
            held = "hold" in table and "wrap" not in table
            if self.timed or not (held or "ring" in table):
                return table.nothing
            table.roles["wait"], self.waits = table.roles.pop("hold" if held else "ring"), "wait"
            gaps = before_talk - table.seconds("wait") - np.nan_to_num(table.seconds("ring"))
            if np.mean(gaps > 30) > 0.5:
                name = (column := table.column("wait")).name
                column.refuse(
                    gaps > 30,
                    "which leaves much of the time before the talk unexplained. Name the column of "
                    f"waits with --map wait=NAME, which may be {shown(name)}.",
                    *("map", *(f"wait={other}" for other in table.header.names)),
                )
        wait = table.seconds(self.waits, first(answer, before_talk))
        if "ring" not in table:
            return wait
        ring, name = table.seconds("ring"), table.header.name(table.roles[self.waits])
        in_queue = table.seconds("queued") if self.waits == "wait" else table.nothing
        apart = is_apart(wait, ring, [answer, in_queue + ring, before_talk])
        if apart is None and (self.waits == "queued" or "ring" in table.grid.choices.map):
            apart = True
        elif (
            apart is None
            and "answered" not in meanings(name)
            and np.sum((wait == ring) & (ring > 0)) < 2
        ):
            table.column("ring").refuse(
                ring > SLACK,
                f"which may or may not be part of {shown(name)}. If it is, give --map ring=none. "
                f"If it comes on top, give --map queued={shown(name)}.",
                *("map", "ring=none", f"queued={name}"),
            )
        table.taken["ring"] += " on top of the wait" if apart else " within the wait"
        return first(wait + ring, wait, ring) if apart else wait

    def _parts(self, stated: Floats, spans: list[Floats]) -> tuple[Floats, Floats]:
        """The time with the caller, hold included, and the work after it that is not in that."""
        table = self.table
        hold, wrap = np.nan_to_num(table.seconds("hold")), table.seconds("wrap")
        if self.length == "talk":
            inside = "hold" in table and is_apart(stated, hold, spans) is False
            table.grid.note("The talk time includes the time on hold." * inside)
            return stated + hold * (not inside), wrap
        talk = table.seconds("talk") + hold
        if np.any(wrap > SLACK) and agree(stated, talk, wrap > SLACK):
            table.grid.note("The handle time leaves out the wrap-up, which was added.")
            return stated, wrap
        wrap = np.minimum(wrap, stated)
        return stated - np.nan_to_num(wrap), wrap

    def _whole(self, duration: Floats, wait: Floats, talk: Floats) -> Floats:
        """From arrival to end, by a column "duration" that may or may not include the wait."""
        table, waited = self.table, wait > SLACK
        if self.waits and not np.isnan(talk).all() and not np.isnan(wait).any():
            return table.nothing
        without = waited.any() and np.mean(~(duration >= wait - SLACK)[waited]) > 0.01
        sure = (
            np.any(np.isnan(wait) & (duration > 0))
            or table.said("duration").role
            or "duration" in table.grid.choices.map
        )
        # Only a call that ends soon after its wait shows that the one holds the other.
        if (
            not (sure or without)
            and np.isnan(talk).all()
            and np.all((duration > wait + 30)[waited])
        ):
            doubt = "which may or may not include the wait."
            table.ask("duration", waited, doubt, duration="it does", talk="not")
        table.taken["duration"] += " without the wait" if without else " with the wait"
        return duration + np.nan_to_num(wait) if without else duration

    def _not_beyond(self, part: Floats, whole: Floats, bound: str) -> None:
        table, role = self.table, self.waits if bound == "answer" else "talk"
        if (longer := exceeds(part, np.where(whole >= 0, whole, np.nan))).any():
            table.column(role).refuse(
                longer,
                f"which is longer than {table.taken[bound]} allows, as in {longer.sum():,} rows. "
                f"Set the wrong one aside, with --map {role}=none or --map {bound}=none.",
                *("map", f"{role}=none", f"{bound}=none"),
            )

    def _fates(self, answer: Floats, abandon: Floats, wait: Floats) -> Labels:
        """By the outcome, else by a yes or no, else by a sign that an agent took the call."""
        table, talk = self.table, self.talk
        if "outcome" in table and "outcome" not in table.grid.choices.map:
            gone = table.labels("outcome", "outcome") == "abandoned"
            unnamed = "outcome" not in table.header.headings[table.roles["outcome"]].ranks
            if (
                unnamed
                and 2 * np.sum(talk[gone] > SLACK) > gone.sum()
                and self.timed | ("talk" in table)
            ):
                del table.roles["outcome"], table.taken["outcome"]  # it says who ended the call
        fate = table.labels("outcome", "outcome", *FATES, "ignored")
        if (flags := table.flags("abandon")) is not None:
            unserved = (np.isnan(talk) | ((talk == 0) & (wait > 0))) & (self.agent == "")
            others = np.where(unserved & np.isnan(answer), "diverted", "answered")
            fate = np.where(fate == "", np.where(flags, "abandoned", others), fate)
        if (flags := table.flags("answer")) is not None:
            fate = np.where(fate == "", np.where(flags, "answered", "abandoned"), fate)
        if unstated := np.count_nonzero(fate == ""):
            sign = "time of answer" if self.timed else "talk time"
            table.grid.note(
                f"Rows with no outcome, taken as answered if they have a {sign}: {unstated:,}."
            )
            answered = ~np.isnan(answer) if self.timed else talk > (self.length not in table)
            if "answer" not in table.later:  # as a duration, it may be 0 for no answer
                answered &= (answer != 0) | (talk != 0)
                answered |= (talk == 0) & (wait == 0) & (self.agent != "")
            answered &= (answer > 0) | ~(abandon > 0)
            answered &= ~((talk == 0) & (wait > 0) & (self.agent == "") & (self.agent != "").any())
            fate = np.where(fate == "", np.where(answered, "answered", "abandoned"), fate)
        if (nobody := table.said("agent").blank) and (self.agent != "").any():
            idle = ~(talk > 0) | (nobody == "abandoned")
            fate = np.where((fate == "answered") & (self.agent == "") & idle, nobody, fate)
        if (flags := table.flags("voicemail")) is not None:
            fate = np.where(flags & (self.agent == ""), "diverted", fate)
        mute = (fate == "answered") & (talk == 0) & (wait > SLACK)
        unchosen = "outcome" in table and "outcome" not in table.grid.choices.map
        if unchosen and "abandoned" not in fate and mute.sum() > max(2, 0.05 * len(fate)):
            doubt = f"but {mute.sum():,} such callers waited and never talked, and none hung up."
            advice = "To go by the talk time, give --map outcome=none."
            table.ask("outcome", mute, f"{doubt} {advice}", outcome="they were answered")
        reason = table.labels("reason", "outcome")
        finer = np.isin(reason, ("diverted", "blocked", "balked", "ignored"))
        return np.where(
            finer & (fate != "ignored") & ((fate != "answered") | ~(talk > 0)), reason, fate
        )

    def _hang_ups_do_not_talk(self, talk: Floats, wait: Floats) -> None:
        table, gone = self.table, self.fate == "abandoned"
        talking: Flags = gone & (talk > SLACK)
        if 2 * talking.sum() <= gone.sum() or "leg" in table:
            return
        if agree(talk, wait, talking) and not exceeds(wait, talk).any():
            table.grid.note(f"{table.taken[self.length]} includes the wait, which was taken off.")
            self.talk = talk - np.nan_to_num(wait)
        elif talking.sum() > 1 and self.length not in table.grid.choices.map:
            doubt = f"but that caller hung up, like {talking.sum() - 1:,} more with such a time."
            right = {self.length: "it is right for answered calls"}
            table.ask(self.length, talking, doubt, duration="it includes the wait", **right)

    def _one_call_at_a_time(self, begins: Floats, transfer: Floats) -> None:
        """An agent is free from a transfer on. That no agent has two calls at once shows when."""
        table, derived = self.table, self.length not in self.table

        def cut(moment: Floats) -> Floats:
            share = moment - self.answered_at
            return np.where((share >= 0) & (share < self.talk), share, self.talk)

        if derived and "transfer" in table:
            self.talk = cut(transfer)
            table.grid.note("Handle time ends at a transfer, since the agent is free from then on.")
        spare = [at for at in range(len(table.header.headings)) if at not in table.roles.values()]
        if "agent" not in {*table.roles, *table.grid.choices.map}:
            self._find_agents(spare, begins)
        if (share := overlap(self.agent, begins, self.talk)) <= 0.05:
            return
        timed = [at for at in spare if any(map(is_time, table.header.sample(at)[:3]))]
        ends = {at: cut(table.until(at)) for at in timed}
        ends |= {table.roles["transfer"]: cut(transfer)} if "transfer" in table else {}
        passing = [at for at in ends if overlap(self.agent, begins, ends[at]) <= share / 10]
        fault = f"{share:.0%} of the calls begin while their agent is on another"
        if passing:
            table.roles["transfer"] = at = max(passing, key=lambda at: np.nansum(ends[at]))
            self.talk, name = ends[at], shown(table.column("transfer").name)
            table.grid.note(f"Handle time ends at {name}. Otherwise {fault}.")
        elif "agent" in table.grid.choices.map or not derived:
            table.grid.note(f"By the column {table.taken['agent']}, {fault}. It was not used.")
            self.agent = np.full(len(begins), "", object)
            del table.taken["agent"]
        else:
            table.column("agent").refuse(
                self.agent != "",
                f"but {fault}, so handle times would come out too long. Name the moment at which "
                "the agent is free with --map transfer=NAME, or give --map agent=none.",
                *("map", "agent=none", *(f"transfer={table.header.name(at)}" for at in timed)),
            )

    def _find_agents(self, spare: list[int], begins: Floats) -> None:
        """Names that say so, or a few labels of which none is ever on two calls at once."""
        table, talking = self.table, self.talk > 0
        for at in spare:
            sample = set(map(str, table.header.sample(at)))
            if table.header.headings[at].said.rank or len(sample) < 2 or any(map(is_time, sample)):
                continue
            names = read_names(table.header.column(at, table.rows))
            plain = all("agent" in meanings(name) for name in sample)
            mixed = overlap(np.random.default_rng(0).permutation(names), begins, self.talk)
            blanks = np.sum(talking != (names != "")) <= 0.05 * len(names) and not talking.all()
            few = len(set(names)) <= talking.sum() / 3 and mixed > 0.05
            if (plain or (few and blanks)) and overlap(names, begins, self.talk) <= 0.01:
                table.roles["agent"] = at
                self.agent = table.names("agent")
                return
