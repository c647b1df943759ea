"""The LOG argument, and the options that `fit` and `backtest` share."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from . import source
from .source import takes_files as takes_files

Text = str | None


def _reading(metavar: str, help: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=help, rich_help_panel="Read the log")


Interval = Annotated[str, Option(metavar="TIME", help="Length of an interval.")]
Weekdays = Annotated[Text, Option(metavar="DAYS", help="Only these days, such as mon-fri.")]
AnswerWithin = Annotated[str, Option(metavar="TIME", help="The service level's threshold.")]
Queue = Annotated[Text, _reading("NAME", "One queue, several with commas between, or all.")]
Sheet = Annotated[Text, _reading("NAME", "One sheet of a workbook, or all.")]
Columns = Annotated[
    list[str] | None,
    _reading("ROLE=NAME", "What a column holds, such as wait=Delay. May be repeated.", "--map"),
]
Outcomes = Annotated[
    list[str] | None,
    _reading(
        "WORD=FATE", "What an outcome means, such as VM=diverted. May be repeated.", "--outcome"
    ),
]
Unit = Annotated[Text, _reading("[ROLE=]ms|s|min|h|d", "The unit of durations that state none.")]
Timezone = Annotated[Text, _reading("ZONE", "The center's zone, such as Europe/Berlin.")]
DateOrder = Annotated[Text, _reading("dmy|mdy|ymd", "How dates are written.")]
Decimal = Annotated[Text, _reading("point|comma", "The decimal mark.")]


@dataclass(frozen=True)
class LogFiles:
    """A call log's files, and the options for reading them."""

    paths: Annotated[
        list[Path],
        Argument(metavar="LOG", help="A call log: one file, several, or a folder. May be packed."),
    ]
    queue: Queue = None
    sheet: Sheet = None
    map: Columns = None
    outcomes: Outcomes = None
    unit: Unit = None
    timezone: Timezone = None
    date_order: DateOrder = None
    decimal: Decimal = None
    encoding: Annotated[Text, _reading("NAME", "The text's code page, such as cp1251.")] = None

    def reading(self) -> dict[str, Any]:
        """The options that were given, as the readers' keywords."""
        given = {option.name: getattr(self, option.name) for option in fields(self)[1:]}
        given["map"] = source.pairs("--map", self.map or [], "ROLE=NAME, such as wait=Delay")
        given["outcomes"] = source.pairs(
            "--outcome", self.outcomes or [], "WORD=FATE, such as VM=diverted"
        )
        return {name: value for name, value in given.items() if value not in (None, {})}


@dataclass(frozen=True)
class HistoryFiles(LogFiles):
    """The same for a history, which may also be a table of intervals."""

    paths: Annotated[
        list[Path],
        Argument(metavar="HISTORY", help="Past calls: a table of intervals, or a call log."),
    ]
    column: Annotated[Text, _reading("NAME", "The column that holds the calls.")] = None
    aht_unit: Annotated[Text, _reading("ms|s|min|h", "The unit of a table's handle times.")] = None
