"""`stress`: the day with one assumption broken at a time."""

from .stress import Stress as Stress
from .stress import stress as stress
