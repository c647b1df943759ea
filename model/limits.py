"""The sizes past which a scenario is refused at once."""

MAX_AGENTS = 100_000
MAX_INTERVALS = 110_000  # a leap year of 5-minute intervals is 105,408
MAX_CALLS = 10_000_000  # in one interval
MAX_INITIAL = 200_000
MAX_IN_SYSTEM = 500_000  # expected at any one time, for the solver
MAX_LINES = 10_000_000
MAX_QUEUES = 200
MAX_TEAMS = 500
SHORTEST_DURATION = 1e-3  # seconds
LONGEST_DURATION = 1e9
