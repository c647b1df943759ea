"""What became of each call: by its outcome, a yes or no, or a sign that an agent took it."""

import numpy as np

from ....model.arrays import Flags, Floats
from ....model.call_log import FATES
from ...checks.calls import SLACK
from ...columns.labels import UNKNOWN, Labels
from ...roles.table import Table
from .readings import Readings, flags, labels


def read_fates(read: Readings, wait: Floats, talk: Floats, nobody: Flags) -> Labels:
    """`wait` lasts until the answer, if there was one. `nobody` marks the rows with no agent."""
    table, answer = read.table, read.gaps["answer"]
    unchosen = not table.is_chosen("outcome")
    can_do_without = unchosen and (read.timed or "talk" in table)
    if "outcome" in table and can_do_without and _tells_no_fates(table, talk):
        del table.roles["outcome"]
    if (gone := flags(table, "abandon")) is None:
        fate = labels(table, "outcome", "outcome", *FATES, "ignored")
    else:  # beside a yes or no, unknown words are the agents' own codes
        unserved = (np.isnan(talk) | (talk == 0) & (wait > 0)) & nobody & np.isnan(answer)
        flagged = np.select([gone, unserved], ["abandoned", "diverted"], "answered")
        fate = labels(table, "outcome", "outcome")
        fate = np.where((fate == "") | (fate == UNKNOWN), flagged, fate)
    if (answered := flags(table, "answer")) is None:
        answered = _seem_answered(read, wait, talk, nobody, unstated=int(np.sum(fate == "")))
    fate = np.where(fate == "", np.where(answered, "answered", "abandoned"), fate)
    if (blank := table.said("agent").blank) and not nobody.all():
        fate[(fate == "answered") & nobody & (~(talk > 0) | (blank == "abandoned"))] = blank
    if (voicemail := flags(table, "voicemail")) is not None:
        fate[voicemail & nobody] = "diverted"
    unheard = np.isnan(answer) & nobody & ~(talk > 0) & read.timed
    mute = (fate == "answered") & (unheard | (talk == 0) & (wait > SLACK))
    many = mute.sum() > (2 if unheard.any() else max(2, 0.05 * len(fate)))
    if "outcome" in table and unchosen and many and "abandoned" not in fate:
        doubt = f"but {mute.sum():,} such callers waited and never talked, and none hung up."
        advice = "To go by the talk time, give --map outcome=none."
        table.ask("outcome", mute, f"{doubt} {advice}", outcome="they were answered")
    reason = labels(table, "reason", "outcome")
    finer = np.isin(reason, ("diverted", "blocked", "balked", "ignored")) & (fate != "ignored")
    return np.where(finer & ((fate != "answered") | ~(talk > 0)), reason, fate)


def _tells_no_fates(table: Table, talk: Floats) -> bool:
    """Whether the column of outcomes has one idle word throughout, or says who ended the call."""
    one_word = len(set(table["outcome"].cells)) == 1 < len(table.rows)
    if one_word and labels(table, "outcome", "outcome")[0] in (UNKNOWN, "ignored"):
        return True
    if "outcome" in table.named("outcome").ranks:
        return False
    lost = labels(table, "outcome", "outcome") == "abandoned"
    return bool(2 * np.sum(talk[lost] > SLACK) > lost.sum())


def _seem_answered(
    read: Readings, wait: Floats, talk: Floats, nobody: Flags, unstated: int
) -> Flags:
    answer, sign = read.gaps["answer"], "time of answer" if read.timed else "talk time"
    if unstated:
        rows = f"Rows with no outcome, taken as answered if they have a {sign}"
        read.table.grid.note(f"{rows}: {unstated:,}.")
    answered = ~np.isnan(answer) if read.timed else talk > (0 if read.length in read.table else 1)
    if "answer" not in read.later:  # as a duration, it may be 0 for no answer
        answered &= (answer != 0) | (talk != 0)
        # Where ringing is logged, an agent's name may only show whose phone rang.
        named = np.any(nobody & ~(talk > 0)) and "ring" not in read.table
        answered |= (talk == 0) & ((wait == 0) | named) & ~nobody
    answered &= (answer > 0) | ~(read.gaps["abandon"] > 0)
    # A call with no wait and no agent was not talk throughout.
    silent = np.where(wait > 0, talk == 0, not read.timed and read.length not in read.table)
    return np.asarray(answered & ~(silent & nobody & ~nobody.all()))
