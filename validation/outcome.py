"""Moved."""

from .agreement.validation import Validation as Validation
