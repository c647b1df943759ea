"""`calltide staff`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..console import check_out, finish
from ..options import Seed, Workers
from ..source import Source, Text, takes_scenario


def _target(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Targets for every block")


@takes_scenario
def staff(
    source: Source,
    service_level: Annotated[
        str, _target("SHARE", "Least share answered in time, or 'none'. By queue: a=90%,b=70%.")
    ] = "80%",
    asa: Annotated[Text, _target("TIME", "Longest average speed of answer, such as 30s.")] = None,
    abandon: Annotated[Text, _target("SHARE", "Largest share of callers who hang up.")] = None,
    max_occupancy: Annotated[Text, _target("SHARE", "Largest share of time on calls.")] = None,
    confidence: Annotated[
        Text,
        Option(metavar="SHARE", help="Share of days that must meet the service level as a whole."),
    ] = None,
    availability: Annotated[
        str,
        Option(metavar="SHARE", help="Time present that serves calls, from fit. Adds 'present'."),
    ] = "100%",
    shrinkage: Annotated[
        str, Option(metavar="SHARE", help="Paid time away from the phones. Adds 'rostered'.")
    ] = "0%",
    block: Annotated[
        Text,
        Option(
            metavar="TIME",
            help="How long agents stay the same.",
            show_default="30min, or the interval if longer",
        ),
    ] = None,
    shifts: Annotated[
        Path | None,
        Option(metavar="FILE", help="Staff these shifts: name, start, end, optional break, cost."),
    ] = None,
    out: Annotated[
        Text,
        Option("--out", metavar="FILE", help="Write the plan: .csv, .xlsx, .toml, .json or .html."),
    ] = None,
    seed: Seed = 1,
    workers: Workers = None,
) -> None:
    """Find the fewest agents that meet your targets in every block of the day."""
    from ...staffing import staff

    scenario = replace(source, agents="0").read()  # the file's own agents are not even read
    check_out(out, [*scenario.inputs, *([shifts] if shifts else [])])
    plan = staff(
        scenario, service_level, asa, abandon, max_occupancy, shrinkage, block, shifts,
        confidence=confidence, availability=availability, seed=seed, workers=workers,
        progress=True,
    )  # fmt: skip
    finish(plan, out)
