"""`calltide paper`."""

from ..console import as_folder, check_out, finish
from ..options import OutFolder, Seed, Workers


def paper(out: OutFolder = None, seed: Seed = 1, workers: Workers = None) -> None:
    """Recompute the tables and figures of Burak's paper, and say which of its claims hold."""
    from ...validation.paper.reproduce import paper

    out = as_folder(out)
    check_out(out)
    finish(paper(seed=seed, workers=workers, progress=True), out)
