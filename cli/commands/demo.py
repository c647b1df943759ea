"""`calltide demo`."""

from ..console import as_folder, check_out, finish
from ..options import Engine, OutFolder, Seed, Workers


def demo(
    out: OutFolder = None, seed: Seed = 1, engine: Engine = "auto", workers: Workers = None
) -> None:
    """Validate a built-in day. Needs no file."""
    from ...model.demo import demo_day
    from ...validation.agreement.validate import validate

    out = as_folder(out)
    check_out(out)
    finish(validate(demo_day(), seed, engine=engine, workers=workers, progress=True), out)
