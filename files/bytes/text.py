"""Bytes to text: Unicode in its several forms, and the code pages that older programs write."""

import codecs
import re
import unicodedata
from pathlib import Path

from ...model.errors import InputError, shown
from ..choices import ChoiceError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
# Windows, Mac and DOS, the most common first.
_CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "iso8859_2", "mac_roman",
    "cp850", "cp852", "cp866", "koi8_r", "cp1255", "cp932", "gbk", "cp949",
)  # fmt: skip
_SAMPLE = 20_000
_BINARY = re.compile(r"[\0-\x08\x0e-\x1a]")
_NARROW = str.maketrans("０１２３４５６７８９．：", "0123456789.:")
_STRAYS_AS_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def decode(path: Path, data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the legacy code page that was guessed for it, if any."""
    wide, guess = _wide_encoding(data), ""
    try:
        text = data.decode(encoding or wide or "utf-8")
    except (LookupError, ValueError):
        if encoding:
            message = f"{path} is not text in an encoding named {shown(encoding)}. Give --encoding "
            advice = "one such as utf-8, cp1252 or cp1251, or leave it out."
            raise ChoiceError(message + advice, "encoding", ("utf-8", *_CODE_PAGES)) from None
        if wide:
            raise InputError(f"{path} is damaged or cut short. Export it again.") from None
        data = data.removeprefix(codecs.BOM_UTF8)
        sound = data.decode("utf-8", "ignore")
        if len(sound) - len(sound.encode("ascii", "ignore")) >= len(data) - len(sound.encode()):
            # UTF-8 into which some older program has put a few letters of its own.
            text = data.decode("utf-8", "surrogateescape").translate(_STRAYS_AS_WINDOWS)
        else:
            text = data.decode(guess := _code_page(data), "replace")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # DOS ends a file with Ctrl-Z
    if len(_BINARY.findall(text[:_SAMPLE])) > len(text[:_SAMPLE]) / 20:
        raise InputError(f"{path} is not a text file or a workbook. Give a CSV or .xlsx file.")
    text = unicodedata.normalize("NFC", text.replace("\0", ""))
    return text.translate(_NARROW) if re.search("[０-９]", text) else text, guess


def _wide_encoding(data: bytes) -> str:
    """The form of UTF-16 or UTF-32 that the first bytes show, or ""."""
    for marks, encoding in _MARKS.items():
        if data.startswith(marks):
            return encoding
    # With no mark, UTF-16 shows in the zero byte that goes with every digit and Latin letter.
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    if odd.count(0) > len(odd) / 3 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 3 > odd.count(0) else ""


def _code_page(data: bytes) -> str:
    """By the whole file's distinct accented words. Known ones count before any statistics."""
    from ..formats.words import folded, known_parts  # which a TOML file seldom needs

    lines = b" ".join(line for line in data.splitlines() if not line.isascii())
    found = dict.fromkeys(word[0] for word in re.finditer(rb"[A-Za-z\x80-\xff]+", lines))
    sample = b" ".join(word for word in found if not word.isascii())[:_SAMPLE]

    def known(page: str) -> int:
        texts = sample[:2000].decode(page, "replace").split()
        return sum(len(t) > 2 and t.isalpha() and bool(known_parts(folded(t))) for t in texts)

    most = max(map(known, _CODE_PAGES))
    best = [page for page in _CODE_PAGES if known(page) == most]
    # Latin scripts accent a letter here and there. Three in a row mean another script.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return best[0]
    # Statistics cannot tell a few Russian words from Greek, but their capitals and vowels can.
    text = sample.decode("cp1251", "replace")
    spelt = all(re.fullmatch("[А-яЁёІіЇїЄє][а-яёіїє]*|[А-ЯЁ]+", word) for word in text.split())
    if "cp1251" in best and spelt and len(re.findall("(?i)[аеёиіоуыэюя]", text)) > len(text) / 4:
        return "cp1251"
    from charset_normalizer import from_bytes

    match = from_bytes((sample + b" ") * (500 // len(sample) + 1), cp_isolation=best).best()
    return match.encoding if match else best[0]
