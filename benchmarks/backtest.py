"""How right the blind backtest is about two real centers, and a fitted center about one of them.

    python benchmarks/backtest.py

The method was chosen on the working days with odd dates. The even dates played no part in that.
"""

import time
from collections.abc import Iterator

import numpy as np
import pandas as pd
from days import BANK_CALLS
from timing import print_table

import calltide as ct
from calltide.history.on_duty import whole_teams

BANK = BANK_CALLS.with_name("anonymous_bank_1999-02.tsv")
VANAD = BANK_CALLS.with_name("vanad_2014-03.csv.gz")
MONTHS = {
    "Bank": (BANK, {"weekdays": "sun-thu"}),
    "VANAD": (VANAD, {"weekdays": "mon-fri", "queue": "all"}),
}
MODELS = ("calltide", "erlang_a", "erlang_c")
LARGE = 100  # calls a day, for a queue to get a row of its own


def points(days: pd.DataFrame, values: pd.Series, sign: str = "") -> str:
    return f"{100 * np.average(values, weights=days['offered']):{sign}.1f}"


def halves(name: str, test: ct.Backtest) -> Iterator[tuple[object, ...]]:
    odd = pd.to_datetime(test.days["day"]).dt.day % 2 == 1
    for part, days in {"even": test.days[~odd], "odd": test.days[odd], "all": test.days}.items():
        real, low, high = (
            days[f"{a}service_level{b}"]
            for a, b in (("", ""), ("calltide_", "_low"), ("calltide_", "_high"))
        )
        misses = [days[f"{model}_service_level"] - real for model in MODELS]
        yield (
            name, part, f"{points(days, real)}%", points(days, misses[0], "+"),
            points(days, days["calltide_abandon_rate"] - days["abandon_rate"], "+"),
            *(points(days, miss.abs()) for miss in misses),
            f"{real.between(low, high).sum()} of {len(days)}", f"{100 * (high - low).mean():.0f}",
        )  # fmt: skip


def whole_month(test: ct.Backtest, seconds: float) -> dict[str, str]:
    def error(model: str, measure: str, key: str = "day_error", scale: float = 100) -> str:
        return f"{scale * test.score(model, measure)[key]:.1f}"

    def each(models: tuple[str, ...], *measure: object) -> str:
        return ", ".join(error(model, *measure) for model in models)

    scores = test.scores.query("model == 'calltide' and measure == 'service_level'")[1:]
    hung_up = test.summary["abandoned"], test.summary["predicted_abandoned"]
    return {
        "Verdict": ct.describe(test).splitlines()[0],
        "Main limit": test.main_limit,
        **{f"Error on a day, {key}": f"{100 * size:.1f}" for key, size in test.errors.items()},
        "Error in an interval, each model": each(MODELS, "service_level", "interval_error"),
        "Hang-ups, real and predicted": "{:,}, {:,.0f}".format(*hung_up),
        "Error in a day's hang-ups, calltide and Erlang A": each(MODELS[:2], "abandon_rate"),
        "Speed of answer (s): real, predicted, error": ", ".join(
            error("calltide", "asa", key, 1) for key in ("actual", "predicted", "day_error")
        ),
        "Availability": f"{test.availability:.0%}",
        "Factors on hang-ups and waits": ", ".join(
            f"{test.mean(test.days[key]):.2f}" for key in ("hang_up_factor", "wait_factor")
        ),
        **{
            f"--staffing {row.staffing}: bias, error": f"{100 * row.bias:+.1f}, "
            f"{100 * row.day_error:.1f}"
            for row in scores.itertuples()
        },
        "Processor seconds": f"{seconds:.0f}",
    }


def carried_over(fit: ct.CenterFit, other: ct.CenterFit) -> ct.Center:
    """The fitted center, with the calls of other days and as many people as were there then."""
    center, keys = fit.scenario, fit.scenario.to_dict()["queues"]
    calls = {name: queue.calls for name, queue in other.scenario.queues.items()}
    queues = {name: keys[name] | {"calls": calls.get(name, 0 * center.calls)} for name in keys}
    more = (other.whole.agents["present"] / fit.whole.agents["present"]).to_numpy()
    agents = dict(zip(center.teams, whole_teams(center.staffing * more), strict=True))
    return center.replace(queues=queues).with_agents(agents)


def fitted_center() -> Iterator[tuple[object, ...]]:
    """Fitted to the odd dates. Of the even ones it gets only the calls and who was there."""
    log = pd.read_csv(VANAD, parse_dates=["date_received"])
    odd = log["date_received"].dt.day % 2 == 1
    fit, other = (ct.fit(log[days], weekdays="mon-fri", center=True) for days in (odd, ~odd))
    runs = ct.simulate(carried_over(fit, other), 400, engine="compiled", workers=1)
    even = other.queues.set_index("queue")["logged_service_level"]
    for row in fit.queues.query(f"calls >= {LARGE}").itertuples():
        levels = (
            row.logged_service_level, row.simulated_service_level,
            even[row.queue], runs.queues[row.queue].totals["service_level"],
        )  # fmt: skip
        yield row.queue, f"{row.calls:,.0f}", *(f"{level:.1%}" for level in levels)
    levels = (
        fit.summary["service_level"], fit.summary["simulated_service_level"],
        other.summary["service_level"], runs.totals["service_level"],
    )  # fmt: skip
    label = f"All {len(fit.queues)}, with {len(fit.teams)} teams"
    yield label, f"{fit.queues['calls'].sum():,.0f}", *(f"{level:.1%}" for level in levels)


def main() -> None:
    if not (BANK.exists() and VANAD.exists()):
        print("Skipped: the real call logs are not distributed with calltide.")
        return
    tests, columns = {}, {}
    for name, (path, options) in MONTHS.items():
        began = time.process_time()
        tests[name] = ct.backtest(path, **options)
        columns[name] = whole_month(tests[name], time.process_time() - began)
    print_table(
        "Service level on working days, in points",
        ("Center", "Dates", "Real", "Bias", "Bias in hang-ups", "Error on a day", "Erlang A's",
         "Erlang C's", "In range", "Width"),
        (row for name, test in tests.items() for row in halves(name, test)),
    )  # fmt: skip
    print_table("All working days", ("", *columns), pd.DataFrame(columns).itertuples())
    print_table(
        "Service levels of a center fitted to VANAD's odd dates",
        ("Queue", "Calls a day", "Odd dates", "Simulated", "Even dates", "Simulated"),
        fitted_center(),
    )


if __name__ == "__main__":
    main()
