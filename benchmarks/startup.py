"""How long a user waits for a command, straight after an install and later."""

from collections.abc import Iterator
from statistics import median

from released import RELEASE, ROOT, Install, current, released
from timing import print_table

SOLVE = ("solve", ROOT / "examples" / "forecast.csv", "--agents", 16, "--patience", "3min")
COMMANDS = {"solve examples/forecast.csv": SOLVE, "demo": ("demo",)}
ROUNDS = 5


def waits(old: Install, new: Install) -> Iterator[list[str]]:
    """The two take turns, so that a slow spell of the machine falls on both."""
    for name, arguments in COMMANDS.items():
        first = [install.first_seconds(*arguments) for install in (old, new)]
        # The first round fills each cache.
        rounds = [[one.seconds(*arguments) for one in (old, new)] for _ in range(ROUNDS + 1)][1:]
        later = [median(times) for times in zip(*rounds, strict=True)]
        for run, (before, now) in {"first": first, "later": later}.items():
            figures = f"{before:.1f} s", f"{now:.2f} s", f"{now / before:.2f}"
            yield [f"`{name}`, {run}", *figures, f"{now / later[1]:.1f}×"]


def main() -> None:
    """Print the table."""
    if old := released():
        headings = ["Command", RELEASE, "calltide", f"Share of {RELEASE}", "Against a later run"]
        print_table("Starting up", headings, waits(old, current()))


if __name__ == "__main__":
    main()
