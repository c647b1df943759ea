"""The tables of a center's result, which are laid out alike whether it is exact or simulated."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def stacked(key: str, parts: Mapping[str, Any], table: str = "intervals") -> pd.DataFrame:
    """The table of one queue or team after another, with their names in the column `key`."""
    tables: dict[str, pd.DataFrame] = {name: getattr(part, table) for name, part in parts.items()}
    return pd.concat(tables, names=[key]).reset_index(level=key).reset_index(drop=True)


def center_details(result: Any) -> dict[str, Any]:
    """The `details` of a `CenterSolution` or a `CenterSimulation`."""
    queues, teams = result.queues, result.teams
    details = {
        "scenario": result.scenario.to_dict(),
        "queues": pd.DataFrame([{"queue": name} | queue.totals for name, queue in queues.items()]),
        "teams": pd.DataFrame([{"team": name} | team.totals for name, team in teams.items()]),
        "whole": result.intervals,
        "team_intervals": stacked("team", teams),
    }
    return details | ({"moments": stacked("queue", queues, "moments")} if result.every else {})
