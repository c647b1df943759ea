"""`selfcheck`: known answers, planted faults and false alarms."""

from .selfcheck import Selfcheck as Selfcheck
from .selfcheck import selfcheck as selfcheck
