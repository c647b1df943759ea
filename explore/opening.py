"""From a user's files to one day, or to the question that stands in the way."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import calltide as ct

COMING, PAST = "the calls to come", "past calls, to forecast from"
_SHORTEST_HISTORY = 14  # days
_MOST_INTERVALS = 1500  # a day by the minute, with a clock change
_OF_A_FORECAST = ("day", "holidays")
_PAIRED = ("map", "outcomes")  # answered as A=B, any number of times
_LABELS = {
    "holds": "The file holds",
    "aht": "Handle time, such as 3min",
    "interval": "Length of an interval, such as 30min",
    "date": "Day",
    "day": "Day to forecast",
    "holidays": "Holidays of a country, such as US",
    "aht_unit": "Unit of the handle times",
    "column": "Column of the calls",
    "unit": "Unit of the durations",
    "timezone": "Time zone, such as Europe/Paris",
    "outcomes": "Meaning of an outcome",
    "map": "Meaning of a column, such as calls=Volume",
}
# What a message may ask for in words, with no list of choices.
_TYPED = (
    "aht", "interval", "date", "day", "queue", "sheet", "column", "map", "aht_unit", "encoding",
)  # fmt: skip


class Question(NamedTuple):
    """A keyword that the page asks for: from a menu, or as text if there are no choices."""

    option: str
    choices: tuple[str, ...] = ()
    answer: str = ""

    @property
    def label(self) -> str:
        """What its control is called."""
        return _LABELS.get(self.option, self.option.replace("_", " ").capitalize())


@dataclass(frozen=True)
class Opened:
    """A day, or the reason why there is none yet, and the questions that led here."""

    day: ct.Scenario | None = None
    refusal: str = ""
    questions: tuple[Question, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def can_be_settled(self) -> bool:
        """Whether an answer on the page may lift the refusal."""
        return any(not question.answer for question in self.questions)

    def answering(self, place: int, answer: str | None) -> tuple[Question, ...]:
        """The answers that stand when one is changed. Later ones depend on all but a day."""
        changed = self.questions[place]._replace(answer=answer or "")
        later = self.questions[place + 1 :] if changed.option == "date" else ()
        return (*self.questions[:place], changed, *later)


@dataclass(frozen=True)
class Files:
    """What to open: paths with the command line's keywords, or else uploaded bytes by name."""

    paths: Sequence[Path] = ()
    keywords: Mapping[str, Any] = field(default_factory=dict)
    uploads: Mapping[str, bytes] = field(default_factory=dict)

    def open(self, answers: Sequence[Question] = ()) -> Opened:
        """Read the files, or take the built-in day if there are none. No upload stays on disk."""
        if not self.uploads:
            return _Reading(self.paths, self.keywords, answers).opened()
        with TemporaryDirectory() as folder:
            paths = [Path(folder, re.sub(r"[/\\\0]|^\.*$", "_", name)) for name in self.uploads]
            for path, content in zip(paths, self.uploads.values(), strict=True):
                path.write_bytes(content)
            opened = _Reading(paths, {}, answers).opened()
        refusal, *notes = (t.replace(folder + os.sep, "") for t in (opened.refusal, *opened.notes))
        day = None if opened.day is None else opened.day.replace(inputs=(), notes=notes)
        return replace(opened, day=day, refusal=refusal, notes=tuple(notes))


# `calltide explore SCENARIO` sets this before the first page is served, from the same process.
FIRST = Files()


class _Reading:
    """One attempt, which gathers its questions as it goes."""

    def __init__(
        self, paths: Sequence[Path], keywords: Mapping[str, Any], answers: Sequence[Question]
    ) -> None:
        self.paths, self.keywords = list(paths), dict(keywords)
        self.questions: list[Question] = list(answers)

    def opened(self) -> Opened:
        try:
            day, notes = self._day()
        except ct.InputError as error:
            self.questions += [q for q in _asked_by(error) if not self._is_open(q.option)][:1]
            return Opened(None, str(error), tuple(self.questions))
        return Opened(day, "", tuple(self.questions), notes)

    def _day(self) -> tuple[ct.Scenario, tuple[str, ...]]:
        settings = [path for path in self.paths if path.suffix.lower() == ".toml"]
        if not self.paths:
            day = ct.demo_day().replace(**self.keywords)
        elif settings:
            day = self._scenario(settings[0])
        elif self._holds() == PAST:
            return self._forecast()
        else:
            if dates := self._survey[0]:
                self._ask("date", dates, dates[0])
            day = self._scenario(self.paths[0])
        if len(day) > _MOST_INTERVALS:
            raise ct.InputError(
                f"This page shows up to {_MOST_INTERVALS:,} intervals, and the file has "
                f"{len(day):,}. Take one day of it, or use calltide solve and calltide staff."
            )
        return day, day.notes

    def _scenario(self, path: Path) -> ct.Scenario:
        day = ct.read_scenario(path, **self._given())
        if not isinstance(day, ct.Scenario):
            raise ct.InputError(
                f"{path.name} is a center of several queues, and this page shows one queue. "
                "Use calltide simulate or calltide staff on it."
            )
        return day.replace(name=day.name or path.name)

    def _holds(self) -> str:
        if len(self.paths) > 1:
            return PAST
        chosen = [q.answer for q in self.questions if q.option == "holds"]
        return chosen[0] if chosen else self._ask("holds", (COMING, PAST), self._guess())

    def _guess(self) -> str:
        """Past calls are two weeks or more with no plan or error in them, or a log."""
        try:
            dates, first = self._survey
        except ct.ChoiceError:
            return COMING
        except ct.InputError:
            return PAST if self._is_history() else COMING
        is_bare = first.agents is None and not first.is_uncertain
        return PAST if is_bare and len(dates) >= _SHORTEST_HISTORY else COMING

    @cached_property
    def _survey(self) -> tuple[tuple[str, ...], ct.Scenario]:
        """The table's dates, if it has several, and a day of it with any handle time."""
        given = self._given() | {"aht": 1}
        try:
            whole = ct.read_scenario(self.paths[0], **given)
        except ct.ChoiceError as error:
            if error.option != "date" or not error.choices or "date" in given:
                raise
            return error.choices, ct.read_scenario(self.paths[0], **given, date=error.choices[0])
        return _dates(whole), whole

    def _is_history(self) -> bool:
        try:
            ct.forecast(self.paths[0])
        except ct.InputError as error:
            return isinstance(error, ct.ChoiceError)
        return True

    def _forecast(self) -> tuple[ct.Scenario, tuple[str, ...]]:
        given = self._given(of_a_forecast=True)
        keys = {
            k: given.pop(k) for k in list(given) if k in vars(ct.demo_day()) and k != "interval"
        }
        coming = ct.forecast(self.paths if len(self.paths) > 1 else self.paths[0], **given)
        first = coming.summary["first_day"]
        day = coming.to_scenario(**({"name": f"Forecast for {first}"} | keys))
        self._ask("holidays", (), "")
        self._ask("day", (), first)
        return day, (*coming.warnings, *coming.notes)

    def _given(self, *, of_a_forecast: bool = False) -> dict[str, Any]:
        """The command line's keywords, with the answers on top."""
        given = dict(self.keywords)
        for option, _, answer in self.questions:
            if option in _PAIRED and answer:
                left, _, right = answer.partition("=")
                given[option] = {**given.get(option, {}), left.strip(): right.strip()}
            elif answer and option != "holds" and (of_a_forecast or option not in _OF_A_FORECAST):
                given[option] = answer
        return given

    def _ask(self, option: str, choices: Sequence[str], usual: str) -> str:
        if all(question.option != option for question in self.questions):
            self.questions.append(Question(option, tuple(choices), usual))
        return usual

    def _is_open(self, option: str) -> bool:
        """Whether the page already has a control for it. Several columns may need a meaning."""
        return any(
            q.option == option and not (option in _PAIRED and q.answer) for q in self.questions
        )


def _asked_by(error: ct.InputError) -> list[Question]:
    if isinstance(error, ct.ChoiceError) and error.option:
        return [Question(error.option, error.choices)]
    named = (name.replace("-", "_") for name in re.findall(r"(?:^|--)(\w[\w-]*)", str(error)))
    return [Question(option) for option in named if option in _TYPED]


def _dates(day: ct.Scenario) -> tuple[str, ...]:
    """The dates of a scenario that is longer than a day and a clock change."""
    if day.clock.first_date is None or len(day) * day.interval <= 25 * 3600:
        return ()
    starts = zip(day.clock.labels(), day.calls, strict=False)
    return tuple(dict.fromkeys(label.split()[0] for label, calls in starts if calls))
