"""Text reduced to bare words, and what those mean in the languages of `languages.toml`."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import Any

_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z][A-Za-z])(?=[A-Z][a-z]{2})")
_INITIAL_DOT = re.compile(r"(?<=\b[A-Za-z])\.(?=[A-Za-z]\b)")  # A.H.T.
_UNDECOMPOSED = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "ı": "i", "đ": "d", "º": "o"})


def declared(name: str) -> dict[str, Any]:
    """One of this folder's data files."""
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8"))


def folded(text: str) -> str:
    """In lower case and without accents: "Início" gives "inicio"."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_UNDECOMPOSED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(text: str) -> list[str]:
    """The words of a name: "CallsOffered (%)" gives calls, offered and %."""
    spaced = _CAMEL_HUMP.sub(" ", _INITIAL_DOT.sub("", text[:200].replace("Ø ", "avg ")))
    return re.findall(r"[^\W\d_]+|\d+|%", folded(spaced))


def joined(text: str) -> str:
    """The words with nothing between them, so that spaces and punctuation do not matter."""
    return "".join(words(text))


def _by_word(section: str) -> dict[str, frozenset[str]]:
    found: dict[str, frozenset[str]] = {}
    for language in _LANGUAGES:
        for meaning, text in language.get(section, {}).items():
            for word in folded(text).split():
                found[word] = found.get(word, frozenset()) | {meaning}
    return found


def _in_order(key: str) -> list[list[str]]:
    rows = (folded(language[key]).split() for language in _LANGUAGES if key in language)
    return ["/".join(names).split("/") for names in zip(*rows, strict=True)]


_LANGUAGES = list(declared("languages").values())
MEANINGS = _by_word("names")
LABELS = {kind: _by_word(kind) for kind in ("outcome", "direction", "media", "flag")}
MONTHS, WEEKDAYS = _in_order("months"), _in_order("weekdays")


@lru_cache(maxsize=4096)
def known_parts(word: str) -> tuple[str, ...]:
    """A known word, the known parts of a compound such as "Bearbeitungszeit", or nothing."""
    if word in MEANINGS or len(word) > 40:
        return (word,) * (word in MEANINGS)
    for cut in range(len(word) - 2, 2, -1):
        head, tail = word[:cut], word[cut:]
        if head in MEANINGS and (len(tail) > 2 or tail in ("id", "ms", "at")):
            rest = known_parts(tail) or known_parts(tail.removeprefix("s"))
            if rest:
                return head, *rest
    return ()


def meanings(text: str) -> set[str]:
    """All that the words of a text can mean."""
    return {m for word in words(text) for part in known_parts(word) for m in MEANINGS[part]}
