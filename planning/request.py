"""What a user asks of `staff`, checked."""

from dataclasses import dataclass

from ..model import values
from ..model.errors import InputError, shown
from ..model.values import Duration, Share
from ..simulation.simulate import choose_seed
from .rostering import Rostering, read_rostering
from .sampling import Sampler
from .targets import Targets, percent, read_targets

_MOST_CONFIDENCE = 0.999


@dataclass(frozen=True)
class Request:
    """All the options of `staff` but its shifts."""

    targets: Targets
    block: Duration | None
    confidence: float | None
    rostering: Rostering
    sampler: Sampler

    @classmethod
    def read(
        cls, service_level: Share | None = 0.8, asa: Duration | None = None,
        abandon: Share | None = None, max_occupancy: Share | None = None, shrinkage: Share = 0,
        block: Duration | None = None, confidence: Share | None = None, availability: Share = 1,
        seed: int | None = 1, workers: int | None = None,
    ) -> "Request":  # fmt: skip
        """From the keywords of `calltide.staff`."""
        targets = read_targets(service_level, asa, abandon, max_occupancy)
        cores = None if workers is None else values.whole("workers", workers, least=1)
        return cls(
            targets,
            block,
            None if confidence is None else _confidence(confidence, targets),
            read_rostering(shrinkage, availability),
            Sampler(choose_seed(seed), cores),
        )


def _confidence(given: Share, targets: Targets) -> float:
    confidence = values.share("confidence", given)
    if not 0 < confidence <= _MOST_CONFIDENCE:
        raise InputError(
            f"confidence is {shown(given)}, but must be above 0 and at most "
            f"{percent(_MOST_CONFIDENCE)}: no plan is sure of every day. Give the share of days "
            "that must meet the service level, such as 90%."
        )
    if targets.service_level is None:
        raise InputError(
            "confidence is the share of days that meet the service level, but service_level is "
            "turned off. Give one, such as 80%, or leave confidence out."
        )
    return confidence
