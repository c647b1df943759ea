"""To be deleted once the planted faults import `engines.floor`."""

from .engines.floor import Floor as Center

__all__ = ["Center"]
