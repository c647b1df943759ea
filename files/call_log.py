"""Moved."""

from .replications import LogSource as LogSource
