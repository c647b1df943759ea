"""No agent has two calls at once. That shows which column names them, and when they are free."""

import numpy as np

from ....model.arrays import Floats
from ...checks.calls import overlap
from ...columns.labels import read_names
from ...columns.times import is_time
from ...formats.words import meanings
from .spans import Spans


def one_call_at_a_time(spans: Spans, came: Floats) -> None:
    """Mend `agent` and `talk`. An agent is free from a transfer on."""
    table, derived, begins = spans.table, spans.length not in spans.table, came + spans.answered_at

    def cut(moment: Floats) -> Floats:
        share = moment - spans.answered_at
        return np.where((share >= 0) & (share < spans.talk), share, spans.talk)

    if derived and "transfer" in table:
        spans.talk = cut(spans.gaps["transfer"])
        table.grid.note("Handle time ends at a transfer, since the agent is free from then on.")
    if "agent" not in table and not table.is_chosen("agent"):
        _find_agents(spans, begins)
    if (share := overlap(spans.agent, begins, spans.talk)) <= 0.05:
        return
    timed = [column for column in table.free if any(map(is_time, column.sample[:3]))]
    ends = {column: cut(spans.until(column)) for column in timed}
    ends |= {table.roles["transfer"]: cut(spans.gaps["transfer"])} if "transfer" in table else {}
    fault = f"{share:.0%} of the calls begin while their agent is on another"
    if passing := [c for c in ends if overlap(spans.agent, begins, ends[c]) <= share / 10]:
        table.roles["transfer"] = column = max(passing, key=lambda c: np.nansum(ends[c]))
        spans.talk, table.taken["transfer"] = ends[column], column.quoted
        table.grid.note(f"Handle time ends at {column.quoted}. Otherwise {fault}.")
    elif table.is_chosen("agent") or not derived:
        table.grid.note(f"By the column {table.taken.pop('agent')}, {fault}. It was not used.")
        spans.agent[:] = ""
    else:
        table["agent"].refuse(
            spans.agent != "",
            f"but {fault}, so handle times would come out too long. Name the moment at which "
            "the agent is free with --map transfer=NAME, or give --map agent=none.",
            *("map", "agent=none", *(f"transfer={column.label}" for column in timed)),
        )


def _find_agents(spans: Spans, begins: Floats) -> None:
    """Names that say so, or a few labels of which none is ever on two calls at once."""
    table, talking = spans.table, spans.talk > 0
    for column in table.free:
        if column.said.rank or len({*column.sample}) < 2 or any(map(is_time, column.sample)):
            continue
        names = read_names(column.column(table.rows))
        plain = all("agent" in meanings(str(name)) for name in column.sample)
        mixed = overlap(np.random.default_rng(0).permutation(names), begins, spans.talk)
        blanks = np.sum(talking != (names != "")) <= 0.05 * len(names) and not talking.all()
        few = len(set(names)) <= talking.sum() / 3 and mixed > 0.05
        if (plain or (few and blanks)) and overlap(names, begins, spans.talk) <= 0.01:
            table.roles["agent"], spans.agent = column, names
            table.taken["agent"] = column.quoted
            return
