"""Moved."""

from .selfcheck.known_answers import known_answers as known_answers
