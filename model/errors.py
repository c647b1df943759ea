"""The errors that calltide raises on purpose, and help in wording them."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the key, the value and what would be right."""


class TargetError(Exception):
    """No staffing meets a target. The message names the block and the reason."""


def shown(value: object) -> str:
    """A user's value as a message quotes it: on one line, and cut short if it is long."""
    text = repr(str(value)) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them all if none is near."""
    options = list(choices)
    near = difflib.get_close_matches(str(word).lower(), options, n=1)
    return f"Did you mean {near[0]!r}?" if near else f"Choose from: {', '.join(options)}."


def refuse_unknown(keys: Iterable[str], known: Iterable[str], kind: str, prefix: str = "") -> None:
    """Refuse the first of `keys` that is not known. `kind` is what it is not: "a key of a team"."""
    choices = list(known)
    for key in keys:
        if key not in choices:
            raise InputError(f"{prefix}{shown(key)} is not {kind}. {suggestion(key, choices)}")


def failure(error: BaseException) -> str:
    """One line on an error that calltide did not raise on purpose."""
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:300].rstrip(". :")
    return f"calltide could not finish, and this says nothing about your day. The cause: {cause}."
