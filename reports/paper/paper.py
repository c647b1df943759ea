"""The paper, recomputed: the verdict, its claims, and all of its section 4."""

from matplotlib.figure import Figure

from ...validation.paper.reproduce import Paper
from ...validation.paper.slow_chain import HANDLE_TIMES, LINES, SPACING
from .. import style
from ..day.scenario import counted
from ..page import Bullets, Page, Section, Table
from . import figures, tables

_SOURCE = "M. R. Burak, Inhomogeneous CTMC Model of a Call Center with Balking and Abandonment"
_GAPS = (
    "The service rate μ is never given. With a mean handle time of 5 minutes, all 18 values of "
    "Tables 2 and 3 come out to within 10%, so that is used throughout.",
    "A step's arrival rate is read as the sine's average over those 5 minutes.",
    "How eq. 18's error is predicted from a few products is left to an earlier paper. calltide "
    "extrapolates the rate of convergence, so its counts may differ from the author's.",
    "Section 4 gives the step error without detection as 1.5e-5. It is 1e-5: the heading of "
    "Table 1 says so, and 288 steps of 1e-5 make the 2.88e-3 that the same sentence states.",
    "Section 2 writes the death rate with the indices of a birth. Eq. 2 shows that q(k, k−1) is "
    "meant.",
    "Tables 2 and 3 print the same max p_n for two different days. The exact values differ.",
)


def summary(paper: Paper) -> list[str]:
    """The verdict, each check, and the claims that do not hold."""
    checks = [
        f"  {'FAILED' if failed else 'ok':<7}{check}: at worst {worst:.2g}, limit {limit:g}"
        for check, _, failed, worst, limit in paper.checks.itertuples(index=False)
    ]
    doubts = [
        f"  - {claim}\n    {evidence}"
        for claim, holds, evidence in paper.claims.itertuples(index=False)
        if not holds
    ]
    return [f"Verdict: {paper.verdict}. {_headline(paper)}", *checks, _tally(paper), *doubts]


def figure(paper: Paper) -> Figure:
    """The paper's Figure 2."""
    chart = figures.five_figures(paper)[1]
    return style.make_figure(chart.draw, chart.height)


def page(paper: Paper) -> Page:
    """The whole report."""
    scope = (
        "The verdict is about figures that any machine can check: probabilities, errors and a "
        "simulation. Times are shown, and never judged. The paper's claims are judged one by one "
        "below, and one that fails is a finding about the paper."
    )
    return Page(
        title="The paper, recomputed",
        subtitle=_SOURCE,
        verdict=paper.verdict,
        headline=_headline(paper),
        lead=[scope],
        tiles={
            "Figures within their limits": "{} of {}".format(*_passed(paper)),
            "Printed max p_n, at worst off by": f"{paper.tails['deviation'].abs().max():.1%}",
            "Claims that hold": f"{paper.summary['claims_that_hold']} of {len(paper.claims)}",
        },
        sections=[
            *_claims(paper),
            _checks(paper),
            Section("What the paper leaves out or misprints", [Bullets(_GAPS)]),
            _table_1(paper),
            _tables_2_and_3(paper),
            Section("Figures 1 to 5", figures.five_figures(paper)),
            _true_errors(paper),
            _equation_20(paper),
            _slow_chain(paper),
            _simulations(paper),
        ],
    )


def _passed(paper: Paper) -> tuple[int, int]:
    return paper.summary["figures"] - paper.summary["failed"], paper.summary["figures"]


def _headline(paper: Paper) -> str:
    passed, count = _passed(paper)
    if passed == count:
        return f"All {count} checkable figures are within their limits."
    return f"Outside the limit: {counted(count - passed, 'figure')} of the {count} checked."


def _tally(paper: Paper) -> str:
    held, count = int(paper.claims["holds"].sum()), len(paper.claims)
    return (
        f"Of {count} claims that the paper states or suggests, {held} hold."
        + " These do not:" * (held < count)
    )


def _claims(paper: Paper) -> list[Section]:
    titles = {False: "Claims that do not hold", True: "Claims that hold"}
    return [
        Section(titles[bool(holds)], [Bullets(list(rows["claim"] + " Found: " + rows["evidence"]))])
        for holds, rows in paper.claims.groupby("holds")
    ]


def _checks(paper: Paper) -> Section:
    columns = {
        "check": ("Check", "{}"),
        "figures": ("Figures", "{}"),
        "worst": ("Worst", "{:.2g}"),
        "limit": ("Limit", "{:g}"),
        "failed": ("Failed", "{}"),
    }
    return Section("What the verdict rests on", [Table(paper.checks, columns)])


def _table_1(paper: Paper) -> Section:
    text = (
        "A day of 288 steps of 5 minutes, from empty. The size n counts agents and places in the "
        "queue, with 30, 100, 300, 1,000 and 3,000 agents. The load swings from 0.65 to 1.05, 3% "
        "of the callers who must wait leave at once, and mean patience is 4 minutes. The step "
        "error is 1e-5 with no detection, and 1e-7 with it. The printed times are from a 1.7 GHz "
        "Intel i5-3317U. The last column is calltide's default method, at a proven L1 error of "
        "1e-8."
    )
    return Section(
        "Table 1: the work of a day", [text, tables.times(paper), tables.products(paper)]
    )


def _tables_2_and_3(paper: Paper) -> Section:
    text = (
        "max p_n is the day's highest chance that every line is taken, with 1,000 agents. The "
        "exact value comes from uniformization over all states. Times and products are with "
        "detection, at ε_T = 0.03."
    )
    second, third = "Table 2: a load from 0.65 to 1.05.", "Table 3: a load from 0.95 to 1.05."
    blocks = (text, second, tables.tails(paper, 2), third, tables.tails(paper, 3))
    return Section("Tables 2 and 3: the chance of a full system", blocks)


def _true_errors(paper: Paper) -> Section:
    text = (
        "The paper sets ε_T but never measures against it. It promises ε_T for each state's "
        "probability, and tests eq. 18's norm: the largest error of a state, over the largest "
        "probability. A planner's figure, such as the chance of waiting, is a sum of states. What "
        "bounds its error is the L1 distance. All three are measured against a step error of 1e-13."
    )
    blocks = (text, figures.errors_chart(paper), tables.errors(paper))
    return Section("Beyond the paper: the true error of detection", blocks)


def _equation_20(paper: Paper) -> Section:
    text = (
        "Eq. 20 takes ε_m, the error so far, off the threshold. So a detection that uses much of "
        "ε_T blocks the next one. The sentence before it argues that a detected step's error does "
        "not depend on earlier steps, which would allow leaving ε_m out. Both readings are set "
        'beside the printed times here. method="burak" follows the equation.'
    )
    return Section("Beyond the paper: two readings of eq. 20", [text, *tables.two_readings(paper)])


def _slow_chain(paper: Paper) -> Section:
    text = (
        f"One agent, {LINES} lines, a load of 1 and no abandonment, for {HANDLE_TIMES:,} handle "
        f"times from empty. Eqs. 16 and 17 compare iterates that are {SPACING} products apart, and "
        "take a chain that moves slowly for one that has arrived. Eq. 18 compares with the "
        "stationary distribution, so its threshold says how large the error is."
    )
    stops = paper.stops.assign(
        stopped=paper.stops["stopped"].map({True: "Stops", False: "Runs to the end"})
    )
    columns = {
        "equation": ("Test", "Eq. {}"),
        "threshold": ("Threshold", "{:.0e}"),
        "stopped": ("Outcome", "{}"),
        "products": ("Products", "{:,}"),
        "mean": ("Mean there", "{:.1f}"),
        "true_mean": ("True mean", "{:.1f}"),
        "l1_error": ("L1 error", "{:.1e}"),
    }
    blocks = (text, figures.slow_chain_chart(paper), Table(stops, columns))
    return Section("Beyond the paper: the classic test stops too early", blocks)


def _simulations(paper: Paper) -> Section:
    text = (
        "The smaller sizes are simulated call by call, by code that shares no arithmetic with the "
        "solver. The distance is the largest gap between the two distribution functions at any "
        f"step's end. The seed is {paper.seed}. At most {paper.simulations['alpha'].sum():.0%} of "
        "seeds reject a correct pair by chance."
    )
    columns = {
        "lines": ("Size", "{:,}"),
        "verdict": ("Verdict", "{}"),
        "replications": ("Replications", "{:,}"),
        "tests": ("Tests", "{:,}"),
        "rejected": ("Rejected", "{:,}"),
        "distance": ("Distance seen", "{:.3f}"),
        "distance_bound": ("Proven at most", "{:.3f}"),
        "margin": ("Margin", "{:g}"),
    }
    return Section("Beyond the paper: a simulation", [text, Table(paper.simulations, columns)])
