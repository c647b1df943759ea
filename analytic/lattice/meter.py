"""Sizes are estimated before solving. This stops a job that proves far larger than it looked."""

from dataclasses import dataclass

from ...model.errors import InputError


@dataclass
class Meter:
    """Counts the work done, against what may be."""

    most_states: float
    most_updates: float
    refusal: str
    states: int = 0  # the most at one time
    updates: float = 0.0

    def add(self, states: int, updates: float) -> None:
        """Count one run."""
        self.states, self.updates = max(self.states, states), self.updates + updates
        if self.updates > self.most_updates or states > self.most_states:
            raise InputError(self.refusal)
