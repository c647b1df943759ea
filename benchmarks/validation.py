"""`validate` against the first release: its time, or with `--power` the faults that it sees."""

import sys

from days import BANK_CALLS
from released import RELEASE, Install, current, released
from timing import print_table

BANK_DAY = BANK_CALLS.with_name("bank_day.csv")
SEEDS = 20
# Each is so small that it is caught on only some seeds, so a loss of power would show.
SMALL_FAULTS = {
    "Handle time 0.3% long": "aht=180.55",
    "Patience 1.7% long": "patience=244",
    "Calls 0.22% high": "calls=day.calls * 1.0022",
    "Balking 10.12% for 10%": "balk=0.1012",
    "Handle time 1.2% long in one interval": "aht=180 + 2.2 * one",
    "Calls 0.6% high in one interval": "calls=day.calls * (1 + 0.006 * one)",
}
COUNT_CATCHES = """
import numpy as np, calltide as ct
calls, agents = [30, 66, 74, 78, 70, 56, 46, 30], [7, 7, 18, 18, 8, 15, 9, 6]
day, one = ct.Scenario("15min", calls, agents, 180, 240, 0.1), np.arange(8) == 4
checks = (ct.validate(day, s, against=day.replace({}), engine="compiled") for s in range({}))
print(sum(check.verdict == "disagree" for check in checks))
"""


def speed(installs: tuple[Install, Install]) -> None:
    command = "validate", BANK_DAY, "--patience", "4min", "--balk", "3%"
    for install in installs:
        install.seconds(*command, "--margin", "0.5")  # compiles its kernels
    old, new = (install.seconds(*command) for install in installs)
    print_table(
        "`calltide validate` on the bank's day, at the default margin, on all cores",
        [RELEASE, "This version", "Ratio", "Target"],
        [[f"{old:.1f} s", f"{new:.1f} s", f"{new / old:.2f}", "0.33"]],
    )


def power(installs: tuple[Install, Install]) -> None:
    print_table(
        f"Small faults that are caught at the default settings, in {SEEDS} seeds",
        ["Fault", RELEASE, "This version"],
        (
            [name, *(int(i.python("-c", COUNT_CATCHES.format(keys, SEEDS))) for i in installs)]
            for name, keys in SMALL_FAULTS.items()
        ),
    )


def main() -> None:
    measure = power if "--power" in sys.argv else speed
    if measure is speed and not BANK_DAY.exists():
        print(f"\nSkipped: validation is timed on {BANK_DAY.name}, which is not distributed.")
    elif old := released():
        measure((old, current()))


if __name__ == "__main__":
    main()
