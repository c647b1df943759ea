"""What became of each call in a table, from the words that phone systems use."""

from collections.abc import Mapping

import numpy as np

from ..model import values
from ..model.arrays import Flags, Ints
from ..model.call_log import FATES
from .grid import Cell, Column, as_text
from .numbers import is_blank
from .words import words

IGNORED = len(FATES)
UNSTATED = -1
_MEANINGS = (*FATES, "ignored")
_WORDS = {
    "answered": "answered answer handled completed complete served serviced connected connect "
    "agent accepted resolved transferred transfer success ok completeagent completecaller "
    "angenommen beantwortet repondu traite decroche atendida atendido contestada risposta "
    "risposto gestita beantwoord aangenomen",
    "abandoned": "abandoned abandon aband abandonment abandonedinqueue shortabandon shortabandoned "
    "hang hangup hungup callerhangup callerhungup missed lost noanswer notanswered unanswered "
    "dropped cancelled canceled reneged aufgelegt abgebrochen verpasst verloren abandonne "
    "abandonnee perdu manque abandonada abandonado abandono perdida abbandonata persa opgehangen "
    "gemist",
    "balked": "balked balk baulked",
    "blocked": "blocked busy rejected congestion full queuefull besetzt occupe ocupado occupato "
    "bezet",
    "diverted": "diverted voicemail overflow overflowed timeout timedout callback forwarded "
    "redirected exitwithtimeout exitwithkey exitempty mailbox",
    "ignored": "ivr abandonedinivr ivrabandon selfservice closed afterhours outofhours outbound "
    "internal failed phantom test",
}
_MEANING = {word: _MEANINGS.index(name) for name, text in _WORDS.items() for word in text.split()}
_YES = {"yes", "y", "true", "t", "1", "x", "ja", "j", "oui", "si", "sim", "s", "wahr", "vrai"}
_NO = {"no", "n", "false", "f", "0", "nein", "non", "nao", "nee", "falsch", "faux", ""}
_NOT_INCOMING = ("out", "intern", "aus", "sort", "sal", "sai", "usc", "uit")


def read_outcomes(column: Column, named: Mapping[str, str]) -> Ints:
    """A position in `FATES` for each cell, or `IGNORED`, or `UNSTATED` for a blank."""
    meanings = {"": UNSTATED} | _MEANING
    for word, meaning in named.items():
        meanings[_bare(word)] = _MEANINGS.index(values.choice("--outcome", meaning, _MEANINGS))
    fates = {}
    for cell in dict.fromkeys(column.cells):
        if _bare(cell) not in meanings:
            raise column.error(
                column.cells.index(cell),
                'which is not a known outcome. Say what it means, as in --outcome "'
                f'{as_text(cell)[:40]}=answered" (or {", ".join(_MEANINGS[1:])}). '
                "To do without this column, give --map outcome=none.",
            )
        fates[cell] = meanings[_bare(cell)]
    return np.array([fates[cell] for cell in column.cells], int)


def read_flags(column: Column) -> Flags | None:
    """Where the column says yes, or None if it holds more than yes and no."""
    if len(distinct := set(column.cells)) > len(_YES | _NO):
        return None
    said = {cell: _bare(cell) for cell in distinct}
    if not set(said.values()) <= _YES | _NO or not any(said.values()):
        return None
    return np.array([said[cell] in _YES for cell in column.cells], bool)


def is_outgoing(direction: Column) -> Flags:
    """Where the call is outbound or internal."""
    outgoing = {cell: _bare(cell).startswith(_NOT_INCOMING) for cell in set(direction.cells)}
    return np.array([outgoing[cell] for cell in direction.cells], bool)


def _bare(cell: Cell) -> str:
    return "" if is_blank(cell) else "".join(words(as_text(cell)))
