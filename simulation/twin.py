"""To be deleted once the planted faults import `engines.twin`."""

from .engines.twin import play

__all__ = ["play"]
