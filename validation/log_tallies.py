"""Moved."""

from .agreement.log_tallies import tally_log as tally_log
