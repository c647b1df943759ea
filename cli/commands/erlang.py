"""`calltide erlang`."""

from typing import Annotated

from typer import Option

from ..console import check_out, finish
from ..options import OutFile


def erlang(
    calls: Annotated[str, Option(metavar="N", help="Calls in the interval.")],
    aht: Annotated[str, Option(metavar="TIME", help="Mean handle time, such as 180s or 3min.")],
    interval: Annotated[str, Option(metavar="TIME", help="Length of the interval.")] = "30min",
    service_level: Annotated[
        str, Option(metavar="SHARE", help="Least share answered in time.")
    ] = "80%",
    answer_within: Annotated[
        str, Option(metavar="TIME", help="The service level's threshold.")
    ] = "20s",
    patience: Annotated[
        str | None,
        Option(metavar="TIME", help="Mean time that a caller holds on. Takes Erlang A, not C."),
    ] = None,
    agents: Annotated[int | None, Option(help="Give the service with this many agents.")] = None,
    shrinkage: Annotated[
        str, Option(metavar="SHARE", help="Paid time away from the phones.")
    ] = "0%",
    max_occupancy: Annotated[
        str, Option(metavar="SHARE", help="Largest share of time on calls.")
    ] = "100%",
    out: OutFile = None,
) -> None:
    """Find the agents for one steady interval. Needs no file."""
    from ...model.values import number
    from ...planning import calculator

    check_out(out)
    table = calculator.erlang(
        number("calls", calls), interval, aht, patience, agents, service_level, shrinkage,
        answer_within=answer_within, max_occupancy=max_occupancy,
    )  # fmt: skip
    finish(table, out)
