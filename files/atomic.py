"""Moved."""

from .writing.atomic import check_writable as check_writable
from .writing.atomic import replacing as replacing
