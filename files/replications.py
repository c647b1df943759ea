"""A simulator's call log, with every row checked."""

from .call_log import ROUNDING as ROUNDING
from .call_log import SimulatedLog, read_call_log

Replications, read_replications = SimulatedLog, read_call_log
