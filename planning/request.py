"""What a user asks of `staff`, checked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..model import values
from ..model.center import Center
from ..model.errors import InputError, refuse_unknown, shown
from ..model.values import Duration, Share
from ..simulation.simulate import choose_seed
from .judging.sampling import Sampler
from .rostering import Rostering, read_rostering
from .targets import Targets, percent, read_targets

_MOST_CONFIDENCE = 0.999
_BY_QUEUE = ("service_level", "asa", "abandon")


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
        for key, given in zip(_BY_QUEUE, (service_level, asa, abandon), strict=True):
            if by_queue(key, given) is not None:
                raise InputError(
                    f"{key} is {shown(given)}, but only a center has a target for each queue. "
                    "Give one value."
                )
        targets = read_targets(service_level, asa, abandon, max_occupancy)
        cores = None if workers is None else values.whole("workers", workers, least=1)
        return cls(
            targets,
            block,
            None if confidence is None else _confidence(confidence, targets),
            read_rostering(shrinkage, availability),
            Sampler(choose_seed(seed), cores),
        )


def requests_for(center: Center, **options: Any) -> dict[str, Request]:
    """One for each queue. A target may be given by queue: as a mapping, or as "a=90%, b=70%"."""
    own: dict[str, dict[str, Any]] = {name: {} for name in center.queues}
    for key in _BY_QUEUE:
        if (given := by_queue(key, options[key])) is not None:
            refuse_unknown(given, center.queues, f"a queue, as {key} needs")
            del options[key]
            for name, value in given.items():
                own[name][key] = value
    options["seed"] = choose_seed(options["seed"])
    return {name: Request.read(**options, **targets) for name, targets in own.items()}


def by_queue(key: str, given: object) -> Mapping[str, Any] | None:
    """The target of each queue that is named. None for a single target."""
    if isinstance(given, Mapping):
        return given
    if not isinstance(given, str) or "=" not in given:
        return None
    pairs = [part.rpartition("=") for part in re.split(r"[,;]", given) if part.strip()]
    if not all(equals for _, equals, _ in pairs):
        raise InputError(f"{key} is {shown(given)}, but must be like sales=90%,help=70%.")
    return {name.strip(): value.strip() for name, _, value in pairs}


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
