"""`calltide selfcheck`."""

from ..console import as_folder, check_out, finish
from ..options import OutFolder, Seed, Workers


def selfcheck(out: OutFolder = None, seed: Seed = 1, workers: Workers = None) -> None:
    """Test this installation against known answers and planted faults."""
    from ...validation.selfcheck.selfcheck import selfcheck

    out = as_folder(out)
    check_out(out)
    finish(selfcheck(seed=seed, workers=workers, progress=True), out)
