"""Several rows for one call. A call is one stay in one queue, however many phones it rang."""

import re

import numpy as np
import pandas as pd

from ...cells.grid import Grid
from ...columns.labels import ask_meaning
from ...formats.words import joined
from .readings import Readings

_PAUSE = 60.0  # seconds between two legs of one call, at most


def by_destination(read: Readings, calls: pd.DataFrame) -> pd.DataFrame:
    """Legs that say where they went. One with no time of its own follows the leg above."""
    table, patterns = read.table, read.table.vendor.legs
    given = {joined(word): meaning for word, meaning in table.grid.choices.outcomes.items()}

    def kind_of(name: str) -> str:
        fitting = (kind for kind, pattern in patterns.items() if re.fullmatch(pattern, name, re.I))
        return given.get(joined(name)) or next(fitting, "agent" if not patterns else "outside")

    names = pd.Series(table.names("leg"))
    kind = names.map({name: kind_of(name) for name in {*names}}).replace("extension", "agent")
    kind = kind.mask(names.isin(names[calls["fate"] == "queue"]), "queue")
    same_id = calls["id"].eq(calls["id"].shift()) & calls["id"].ne("")
    call, parts = (calls["arrival"].notna() & ~same_id).cumsum(), calls["arrival"].notna().cumsum()
    talk = calls["handle"].fillna(0)
    talk = talk.where(calls["fate"] == "answered", np.nan_to_num(read.seconds("talk")))
    spent = pd.Series(np.nan_to_num(read.seconds("wait"))) + talk
    calls = calls.assign(id=call, **calls.filter(["arrival", "offset", "day"]).ffill())
    calls["arrival"] += spent.groupby(parts).cumsum() - spent
    # A person's phone rings first, and most calls end there.
    passes_on = (call == call.shift(-1)) & (spent == talk) & (talk > 0)
    doubtful = passes_on.groupby(names).transform("mean").ge(0.5) & (kind == "agent")
    doubtful &= ~names.map(joined).isin(given)
    doubt = "which passes calls on without ringing. {}"
    ask_meaning(table["leg"], doubtful.to_numpy(), doubt, "queue", "menu", "agent")
    by_staff = calls["caller"].map(kind_of).eq("extension").groupby(call).transform("first")
    queue = names.where(kind == "queue").groupby(call).ffill().fillna("")
    calls["queue"] = queue.str.replace(r"(?i)^q |\s*\(\d+\)$", "", regex=True)
    calls["agent"] = names.where((kind == "agent") | (kind == "outside"), "")
    for waiting, fate, wait in (("queue", "abandoned", spent), ("diverted", "diverted", 0)):
        for key, value in {"fate": fate, "wait": wait, "handle": np.nan}.items():
            calls[key] = calls[key].mask(kind == waiting, value)
    unqueued = (kind == "diverted") & ~kind.isin(["queue", "agent"]).groupby(call).transform("any")
    calls.loc[kind.isin(["menu", "ignored"]) | by_staff | unqueued, "fate"] = "ignored"
    return calls


def joined_legs(calls: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    """An unanswered leg and the next of the same id are one wait, or else a move between queues."""
    shared = calls["id"].duplicated(keep=False) & (calls["id"] != "")
    if not shared.any():
        return calls
    legs = calls[shared].assign(left=calls["arrival"] + calls["wait"].fillna(0))
    # Of phones that rang together, the one that was answered comes last.
    legs = legs.assign(turn=legs["left"] + 2 * (legs["fate"] == "answered"))
    legs = legs.sort_values([*legs.filter(["day"]), "id", "turn"], kind="stable")
    before = legs.shift()
    follows = (legs["id"] == before["id"]) & (legs["arrival"] <= before["left"] + _PAUSE)
    follows &= (before["fate"] != "answered") & (legs.get("day") == before.get("day"))
    goes_on = follows & ((legs["queue"] == before["queue"]) | (before["queue"] == ""))
    moved = (follows & ~goes_on).shift(-1, fill_value=False) & (legs["fate"] == "abandoned")
    legs.loc[moved, "fate"] = "diverted"
    came = legs["arrival"].groupby((~goes_on).cumsum()).transform("min")
    legs = legs.assign(arrival=came, wait=legs["wait"] + legs["arrival"] - came)
    grid.dropped["legs that were joined to their call"] += int(goes_on.sum())
    last = legs[~goes_on.shift(-1, fill_value=False)]
    return pd.concat([calls[~shared], last[calls.columns]]).sort_index()
