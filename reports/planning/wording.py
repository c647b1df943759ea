"""Sentences that the plans of one queue and of a center share."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...planning.targets import Targets, percent

AXIS_NAMES = {
    "service_level": "Service level",
    "asa": "Speed of answer (s)",
    "abandon": "Hung up",
    "max_occupancy": "Occupancy",
}


def taken_as_certain(confidence: float | None) -> str:
    """For a plan from a forecast with no stated error."""
    return (
        "This plan takes the calls as certain. To allow for a wrong forecast, start from "
        "calltide forecast or give --volume-error 5%"
        + ("." if confidence else ", and add --confidence 90%.")
    )


def joined(phrases: Iterable[str]) -> str:
    """Phrases as a list in a sentence: "a, b and c"."""
    *others, last = list(phrases) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def in_words(targets: Targets, answer_within: float) -> str:
    """All the targets, as one phrase."""
    return joined(targets.phrases(answer_within).values())


def people_lines(figures: Mapping[str, Any], peaks: Mapping[str, int]) -> list[str]:
    """What availability and shrinkage add. `peaks` has the most `present` and `rostered`."""
    lines = []
    if "present" in peaks:
        lines.append(
            f"With agents able to take calls for {100 * figures['availability']:.3g}% of the time "
            f"that they are present, have people present for {figures['present_hours']:,.1f} "
            f"hours, and {peaks['present']:,} at the peak."
        )
    if "rostered" in peaks:
        lines.append(
            f"With {percent(figures['shrinkage'])} shrinkage{' on top' * len(lines)}, roster "
            f"{figures['rostered_hours']:,.1f} hours, and {peaks['rostered']:,} people at the peak."
        )
    return lines
