"""The SCENARIO argument, and the options that override the file or choose within it."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument, Option

from ..model.errors import InputError, shown

if TYPE_CHECKING:
    from ..model.scenario import Scenario

Text = str | None


def _override(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Override the file")


def _choose(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Choose within the file")


@dataclass(frozen=True)
class Source:
    """A scenario's file, and the options given with it."""

    scenario: Annotated[Path, Argument(metavar="SCENARIO", help="A TOML file or a table.")]
    aht: Annotated[Text, _override("TIME", "Mean handle time, such as 180s or 3min.")] = None
    patience: Annotated[Text, _override("TIME", "Mean time that a caller holds on.")] = None
    balk: Annotated[Text, _override("SHARE", "Callers who leave at once if they must wait.")] = None
    agents: Annotated[Text, _override("N[,N...]", "Agents all day, or in each interval.")] = None
    lines: Annotated[Text, _override("N", "Calls that fit, served or waiting.")] = None
    interval: Annotated[Text, _override("TIME", "Length of an interval.")] = None
    shift_end: Annotated[
        Text, _override("finish|requeue", "What becomes of a leaving agent's call.")
    ] = None
    answer_within: Annotated[Text, _override("TIME", "The service level's threshold.")] = None
    count_abandons: Annotated[
        Text, _override("against|excluded|met", "How the service level counts hang-ups.")
    ] = None
    short_abandons: Annotated[
        Text, _override("TIME", "Leave hang-ups this quick out of the service level.")
    ] = None
    volume_error: Annotated[
        Text, _override("SHARE", "How wrong a day's total of calls may be, such as 5%.")
    ] = None
    period_error: Annotated[
        Text, _override("SHARE", "How wrong each half hour's calls may be, on top of that.")
    ] = None
    period: Annotated[Text, _override("TIME", "The time that shares one period error.")] = None
    redial: Annotated[Text, _override("SHARE", "Unanswered callers who ring again.")] = None
    redial_after: Annotated[Text, _override("TIME", "Mean pause before they do.")] = None
    date: Annotated[Text, _choose("DATE", "One day of several, such as 2026-03-17.")] = None
    column: Annotated[Text, _choose("NAME", "The column that holds the calls.")] = None
    queue: Annotated[Text, _choose("NAME", "One queue of several.")] = None
    sheet: Annotated[Text, _choose("NAME", "One sheet of a workbook.")] = None
    aht_unit: Annotated[Text, _choose("ms|s|min|h", "The unit of the handle times.")] = None
    map: Annotated[
        list[str] | None,
        _choose("ROLE=NAME", "A column whose name is not known, such as aht=Duration. Repeatable."),
    ] = None
    decimal: Annotated[Text, _choose("point|comma", "The decimal mark, where in doubt.")] = None
    date_order: Annotated[Text, _choose("dmy|mdy|ymd", "Day or month first, where in doubt.")] = (
        None
    )
    encoding: Annotated[Text, _choose("NAME", "The text's code page, such as cp1251.")] = None

    def keywords(self) -> dict[str, Any]:
        """The options that were given, as the keywords of `read_scenario`."""
        given = {f.name: getattr(self, f.name) for f in fields(self)[1:]}
        options = {name: value for name, value in given.items() if value is not None}
        if self.agents and "," in self.agents:
            options["agents"] = self.agents.split(",")
        if self.map:
            options["map"] = pairs("--map", self.map, "ROLE=NAME, such as calls=Volume")
        return options

    def read(self, other: Path | None = None) -> "Scenario":
        """The scenario, or the one in `other` read with the same options."""
        from ..files.choices import CHOICES
        from ..files.scenarios import read_scenario

        options = self.keywords()
        if other and other.suffix.lower() == ".toml" != self.scenario.suffix.lower():
            # What chooses within the one's table has no meaning for the other.
            options = {name: value for name, value in options.items() if name not in CHOICES}
        return cast("Scenario", read_scenario(other or self.scenario, **options))


@dataclass(frozen=True)
class OptionalSource(Source):
    """The same, for a command that can do without a file."""

    scenario: Annotated[
        Path | None, Argument(metavar="[SCENARIO]", help="A TOML file or a table.")
    ] = None  # type: ignore[assignment]


def pairs(option: str, given: list[str], example: str) -> dict[str, str]:
    """The values of an option that is repeated as A=B."""
    parts = [text.partition("=") for text in given]
    for left, equals, _ in parts:
        if not equals:
            raise InputError(f"{option} is {shown(left)}, but must be {example}.")
    return {left.strip(): right.strip() for left, _, right in parts}


def takes_files(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command's first parameter, such as a `Source`, stand for all of its class's fields."""
    first, *own = inspect.signature(command).parameters.values()
    bundle = first.annotation
    taken = {option.name for option in own}  # a command may give one of them its own meaning
    shared = [p for p in inspect.signature(bundle).parameters.values() if p.name not in taken]

    @functools.wraps(command)
    def with_bundle(**given: Any) -> None:
        command(bundle(**{option.name: given.pop(option.name) for option in shared}), **given)

    parameters = [shared[0], *own, *shared[1:]]
    with_bundle.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_bundle.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_bundle


takes_scenario = takes_files
