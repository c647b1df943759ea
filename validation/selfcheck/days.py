"""The days of the self-check. On each, the rules that it is there for have work to do."""

from ...model.center import Center
from ...model.scenario import Scenario

# Twice, agents come on duty to a long queue, and later they leave.
TEST_DAY = Scenario(
    name="Busy day", start="09:00", interval="15min", calls=[30, 66, 74, 78, 70, 56, 46, 30],
    agents=[7, 7, 18, 18, 8, 15, 9, 6], aht="3min", patience="4min", balk="10%",
)  # fmt: skip
# Its intervals are so long that their ends have forgotten how they began.
HOURLY_DAY = Scenario(
    name="Day of whole hours", start="09:00", interval="1h", calls=[150, 200, 120],
    agents=[6, 14, 8], aht="3min", patience="8min",
)  # fmt: skip
UNCERTAIN_DAY = TEST_DAY.replace(name="Uncertain day", volume_error="12%", period_error="10%")
REDIAL_DAY = TEST_DAY.replace(name="Day with redials", redial="50%", redial_after="10min")
TEST_CENTER = Center(
    name="Center of two queues", start="09:00", interval="15min",
    queues={
        "sales": {"calls": [6, 12, 14, 7], "aht": "4min", "patience": "2min"},
        "help": {"calls": [14, 26, 22, 12], "aht": "3min", "patience": "3min", "balk": "10%"},
    },
    teams={
        "juniors": {"agents": [2, 3, 4, 2], "skills": ["help"]},
        "experts": {"agents": [3, 3, 5, 3], "skills": ["sales", "help"]},
    },
)  # fmt: skip

# By what a fault needs.
FAULT_DAYS: dict[str, Scenario | Center] = {
    "": TEST_DAY,
    "added agents": HOURLY_DAY,
    "uncertain volume": UNCERTAIN_DAY,
    "redials": REDIAL_DAY,
    "routing": TEST_CENTER,
}
ALARM_DAYS = (
    TEST_DAY,
    TEST_DAY.replace(name="Very quiet day", calls=TEST_DAY.calls / 150, agents=1),
    TEST_DAY.replace(
        name="Day with an interval of no calls", calls=[30, 66, 74, 0, 70, 56, 46, 30]
    ),
    TEST_DAY.replace(
        name="Small uncertain day with redials", calls=TEST_DAY.calls / 8,
        agents=TEST_DAY.staffing // 6, volume_error="20%", period_error="10%", redial="30%",
    ),
    TEST_CENTER,
)  # fmt: skip
