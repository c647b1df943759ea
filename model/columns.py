"""The columns of an `intervals` table and of a call log."""

OUTCOMES = ("answered", "abandoned", "balked", "blocked")
MEASURES = (
    "offered", *OUTCOMES, "p_immediate", "service_level", "asa", "occupancy", "mean_queue",
    "mean_in_system",
)  # fmt: skip
COLUMNS = ("start", "agents", "aht", *MEASURES)
REDIAL_MEASURES = ("redials", "lost")  # further columns, on a day with redials
CALL_LOG_COLUMNS = ("replication", "arrival", "answer", "end", "outcome", "released")
