"""Moved."""

from .agreement.validate import validate as validate
