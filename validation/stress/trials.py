"""The ways in which `stress` breaks a day's assumptions, each by a key or a shape of `simulate`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...model import values
from ...model.center import Center
from ...model.errors import InputError, shown
from ...model.scenario import Scenario
from ...model.values import spoken
from ...simulation.day import queues_of
from ...simulation.replications import COMPILED, Simulator
from ...simulation.shapes import SPREADS, Shape, Shapes, shapes_for

USUAL_SPREAD, USUAL_ERROR, USUAL_REDIAL = 1.5, 0.1, 0.3
_MOST_REDIAL = 0.9


class Trial(NamedTuple):
    """One broken assumption: what is simulated, and by what."""

    assumption: str
    description: str
    scenario: Scenario | Center
    simulator: Simulator = COMPILED


class Times(NamedTuple):
    """The shapes that stand in for exponential times. A spread is that of the usual family."""

    shapes: Shapes
    spread: float | None
    words: str

    @property
    def each(self) -> tuple[Shape, ...]:
        return self.shapes if isinstance(self.shapes, tuple) else (self.shapes,)  # type: ignore[return-value]


def times(day: Scenario | Center, of: str, family: str, spread: object, given: object) -> Times:
    """From the arguments `of`_spread and `of`_times."""
    if given is not None:
        if spread is not None:
            raise InputError(f"{of}_spread and {of}_times are both given. Give one of them.")
        found = Times(shapes_for(day, f"{of}_times", given), None, "")
        return found._replace(words="shaped " + "; ".join(_shaped(one.name) for one in found.each))
    size = USUAL_SPREAD if spread is None else values.number(f"{of}_spread", spread, SPREADS[1])
    if size < SPREADS[0]:
        raise InputError(
            f"{of}_spread is {shown(spread)}, but must be at least {SPREADS[0]}. The model has 1."
        )
    words = f"{family}, with a standard deviation of {size:g} times the mean"
    return Times(shapes_for(day, f"{of}_times", f"{family}:{size!r}"), size, words)


def _shaped(name: str) -> str:
    return name if name.startswith("as ") else f"as {name}"


@dataclass(frozen=True)
class Breaks:
    """How far each assumption is broken. None takes a size that suits the day."""

    day: Scenario | Center
    handle_times: Times
    patience_times: Times
    volume_error: float | None
    redial: float | None
    redial_after: float | None

    def __post_init__(self) -> None:
        if self.redial and self.redial > _MOST_REDIAL:
            raise InputError(f"redial is {self.redial:.0%}, above the limit of {_MOST_REDIAL:.0%}.")

    @property
    def settings(self) -> dict[str, Any]:
        """The sizes that were used."""
        pause = self.redial_after or queues_of(self.day)[0].redial_after
        return {
            "handle_spread": self.handle_times.spread,
            "patience_spread": self.patience_times.spread,
            "handle_times": "; ".join(one.name for one in self.handle_times.each),
            "patience_times": "; ".join(one.name for one in self.patience_times.each),
            "volume_error": self._error,
            "redial": self._chance,
            "redial_after": pause,
        }

    def trials(self) -> Iterator[Trial | str]:
        """For each assumption, the way to break it, or the reason to leave it alone."""
        shaped = COMPILED.shaped(handle_times=self.handle_times.shapes)
        yield Trial("handle_time", f"Handle times are {self.handle_times.words}.", self.day, shaped)
        if all(queue.patience is None for queue in queues_of(self.day)):
            yield "Patience was not varied, because nobody hangs up."
        else:
            shaped = COMPILED.shaped(patience_times=self.patience_times.shapes)
            yield Trial("patience", f"Patience is {self.patience_times.words}.", self.day, shaped)
        yield self._volume()
        yield self._redials()

    @property
    def _stated_errors(self) -> Any:
        return queues_of(self.day)[0].volume_error

    @property
    def _stated_chance(self) -> float:
        return max(queue.redial for queue in queues_of(self.day))

    @property
    def _error(self) -> float:
        usual = min(max(2 * float(self._stated_errors.max()), USUAL_ERROR), 1.0)
        return usual if self.volume_error is None else self.volume_error

    @property
    def _chance(self) -> float:
        return (self._stated_chance or USUAL_REDIAL) if self.redial is None else self.redial

    def _volume(self) -> Trial | str:
        stated = self._stated_errors
        if self._error < 1e-6:
            return "The day's volume was not varied, because its error was set to 0."
        if np.all(stated == self._error):
            return "The day's volume was not varied, because the scenario has that error already."
        instead = f" in place of the stated {100 * stated.mean():.3g}%" * bool(stated.any())
        description = (
            "The day's volume misses its forecast, with a standard deviation of "
            f"{100 * self._error:.3g}%{instead}."
        )
        return Trial("volume", description, self.day.replace(volume_error=self._error))

    def _redials(self) -> Trial | str:
        queues, chance = queues_of(self.day), self._chance
        if not chance:
            return "Redials were not varied, because their chance was set to 0."
        if all(q.patience is None and q.lines is None and not q.balk.any() for q in queues):
            return "Redials were not simulated, because no caller gives up."
        keys = {"redial": chance} if self.redial or not self._stated_chance else {}
        keys |= {"redial_after": self.redial_after} if self.redial_after else {}
        changed = self.day.replace(**keys)
        if changed == self.day:
            return "The scenario has its own redials. Give --redial to try another chance."
        stated = max(queues, key=lambda queue: queue.redial)
        instead = (
            f", in place of the stated {100 * stated.redial:g}% after {spoken(stated.redial_after)}"
        )
        description = (
            f"{100 * chance:g}% of unanswered callers ring again, on average "
            f"{spoken(self.settings['redial_after'])} later{instead * bool(stated.redial)}."
        )
        return Trial("redials", description, changed)
