"""What a planner asks of every block."""

from dataclasses import asdict, dataclass

import numpy as np

from ..model import values
from ..model.arrays import Floats
from ..model.errors import InputError
from ..model.values import Duration, Share, spoken


@dataclass(frozen=True)
class Targets:
    """Each is None if it is not asked for."""

    service_level: float | None
    asa: float | None  # seconds
    abandon: float | None  # of offered callers
    max_occupancy: float | None

    @property
    def given(self) -> dict[str, float]:
        """The targets that are asked for, by name."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def phrases(self, answer_within: float) -> dict[str, str]:
        """Each target that is asked for, in words."""
        forms = {
            "service_level": f"at least {{}} answered within {spoken(answer_within)}",
            "asa": "a speed of answer of at most {}",
            "abandon": "at most {} hanging up",
            "max_occupancy": "occupancy of at most {}",
        }
        return {
            name: forms[name].format(spoken(value) if name == "asa" else percent(value))
            for name, value in self.given.items()
        }

    @property
    def limits(self) -> dict[str, float]:
        """The largest shortfall that each target allows."""
        return {n: 1 - t if n == "service_level" else t for n, t in self.given.items()}

    def shortfalls(self, measures: dict[str, Floats]) -> dict[str, Floats]:
        """For each target, how far each block is from perfect service.

        A figure with nothing to divide by is endlessly far where there are calls: nobody is
        answered, or nobody is on duty.
        """
        undefined = np.where(measures["offered"] > 0, np.inf, 0)
        figures = {name: measures[MEASURE_OF[name]] for name in self.given}
        return {
            name: np.where(np.isnan(f), undefined, 1 - f if name == "service_level" else f)
            for name, f in figures.items()
        }


MEASURE_OF = {
    "service_level": "service_level",
    "asa": "asa",
    "abandon": "abandon_rate",
    "max_occupancy": "occupancy",
}


def read_targets(
    service_level: Share | None,
    asa: Duration | None,
    abandon: Share | None,
    max_occupancy: Share | None,
) -> Targets:
    """The targets as a user gives them. A service level of 0 asks nothing, and so is none."""

    def share(key: str, value: Share | None) -> float | None:
        return None if value is None or _is_off(value) else values.share(key, value)

    targets = Targets(
        share("service_level", service_level) or None,
        None if asa is None or _is_off(asa) else values.duration("asa", asa, zero=True),
        share("abandon", abandon),
        share("max_occupancy", max_occupancy),
    )
    if not targets.given:
        raise InputError(
            "service_level is turned off, and there is no other target to staff for. Give a "
            "service level such as 80%, or one of asa, abandon and max_occupancy."
        )
    return targets


def percent(share: float) -> str:
    """A share with as many decimals as it has: "80%", "99.95%"."""
    return f"{100 * share:.10g}%"


def _is_off(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() in ("none", "off")
