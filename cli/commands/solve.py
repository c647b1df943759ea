"""`calltide solve`."""

from typing import Annotated

from typer import Option

from ..console import check_out, finish
from ..options import OutFile
from ..source import Source, takes_scenario


@takes_scenario
def solve(
    source: Source,
    compare: Annotated[
        bool, Option("--compare", help="Set Erlang C, Erlang A and the fluid model beside it.")
    ] = False,
    service_level: Annotated[
        str, Option(metavar="SHARE", help="The target that each interval is held against.")
    ] = "80%",
    every: Annotated[
        str | None,
        Option(metavar="TIME", help="Also give the queue at steps this far apart, such as 1min."),
    ] = None,
    tolerance: Annotated[
        float | None,
        Option(
            help="The most error allowed in the chances.",
            show_default="1e-8, or 1e-4 if the calls are uncertain",
        ),
    ] = None,
    method: Annotated[
        str,
        Option(
            metavar="auto|uniformization|burak",
            help="auto is the fastest. The others are the paper's, without and with detection.",
        ),
    ] = "auto",
    kernel: Annotated[
        str,
        Option(
            metavar="auto|numba|numpy",
            help="Compiled, or plain array code. auto compiles unless the day is small.",
        ),
    ] = "auto",
    out: OutFile = None,
) -> None:
    """Work out the day exactly: service level, waits and hang-ups in every interval."""
    from ... import solving
    from ...model.values import share

    scenario, target = source.read(), share("--service-level", service_level)
    check_out(out, scenario.inputs)
    if compare:
        from ...analytic.formulas import comparison

        comparison.check_comparable(scenario)
    exact = solving.solve(
        scenario, tolerance, method, kernel, every=every, target=target, progress=True
    )
    finish(comparison.compare(exact) if compare else exact, out)
