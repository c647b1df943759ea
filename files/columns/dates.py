"""Dates and weekdays as they are written across Europe and America."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from ..cells.grid import Column
from ..choices import ORDERS
from ..formats.words import MONTHS, WEEKDAYS, folded, words

# These patterns read text that has been through `folded`.
DATE = re.compile(
    r"(?<![\d:])(?:"
    r"\d{4}(?P<a>[-/.]) ?\d\d?(?P=a) ?\d\d?\.?"
    r"|(?!\d\d?\.\d\d\.00\b|(?:(?<=\d{4} )|(?<=[-/.]\d\d ))\d\d?\.\d\d\.\d\d\b)"  # not 9.00.58
    r"\d\d?(?P<b>[-/.]) ?\d\d?(?P=b) ?(?:\d{4}|\d\d(?!:))"
    r"|\d{4}[-/. ][a-z]{3,}[-/. ]+\d\d?(?!:)"
    r"|(?:19|20)\d\d[01]\d[0-3]\d(?![\d.])"
    r"|\d\d?(?:st|nd|rd|th|er)?[-/. ]*(?:de )?[a-z]{3,}[-/., ]*(?:de )?(?:\d{4}|\d\d(?![:.h]))"
    r"|[a-z]{3,}[-/. ]+\d\d?(?:st|nd|rd|th)?[-/, ]+\d{4}"
    r")(?!\d)"
)


def _named(word: str, names: list[list[str]], shortest: int) -> int | None:
    """The one entry of `names` that the word spells or abbreviates."""
    fits = [i for i, row in enumerate(names) if any(n.startswith(word) for n in row)]
    return fits[0] if len(fits) == 1 and len(word) >= shortest else None


def weekday(text: str) -> int | None:
    """0 for Monday to 6 for Sunday, if the text is nothing but the name of a weekday."""
    word = folded(text).removesuffix("feira").strip(" .,-")
    short = {"mo": 0, "di": 1, "do": 3, "so": 6}  # German, where other languages would clash
    return short.get(word, _named(word, WEEKDAYS, 2))


def month(word: str) -> int | None:
    """0 for January, if the folded word names a month."""
    return _named(word, MONTHS, 3)


def readings(text: str, *, year_first: bool = False) -> dict[str, date]:
    """What a match of `DATE` means under each order that makes it a real date."""
    numbers, names = re.findall(r"\d+", text), re.findall(r"[a-z]{3,}", text)
    if len(numbers) == 1:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if names:
        numbers.insert(1, "0" if (named := month(names[0])) is None else str(named + 1))
    found, year_first = {}, year_first or len(numbers[0]) == 4
    for order in ORDERS if year_first or names else ("dmy", "mdy"):
        part = dict(zip("ymd" if year_first else "dmy" if names else order, numbers, strict=False))
        century = 0 if len(part["y"]) == 4 else 1900 if int(part["y"]) >= 70 else 2000
        with suppress(ValueError):
            found[order] = date(century + int(part["y"]), int(part["m"]), int(part["d"]))
    return found


def sure_date(text: str) -> date | None:
    """The date in a text, if it has one that reads only one way."""
    found = set(_dates_in(text).values())
    return found.pop() if len(found) == 1 else None


def same_day(wanted: str, label: str, order: str = "") -> bool:
    """Whether a user's date or weekday means the day that a table calls `label`.

    A date that reads two ways is taken in the table's own `order`, if that is known.
    """
    dates, labelled = _dates_in(wanted), _dates_in(label)
    dates = {order: dates[order]} if order in dates else dates
    if dates and labelled:
        if sure_date(wanted) or sure_date(label):
            return bool(set(dates.values()) & set(labelled.values()))
        return any(labelled.get(way) == day for way, day in dates.items())
    asked, held = words(wanted), words(label)
    if asked and held in (asked, ["day", *asked]):
        return True
    numbers = [int(word) for word in held if word.isdecimal()]
    if dates and numbers:  # a label with no year, such as "Tue 17/03" or "17-Mar"
        if len(numbers) == 1:
            numbers += [named + 1 for named in map(month, held) if named is not None][-1:]
        return any(sorted(numbers) == sorted((day.day, day.month)) for day in dates.values())
    return bool(_weekdays(asked, dates) & _weekdays(held[:1], labelled))


def _weekdays(names: list[str], dates: Mapping[str, date]) -> set[int]:
    named = weekday("".join(names))
    return {day.weekday() for day in dates.values()} if named is None else {named}


def _dates_in(text: str) -> dict[str, date]:
    found = DATE.search(folded(text[:100]))
    return readings(found[0]) if found else {}


def read_dates(column: Column, texts: Mapping[str, int]) -> tuple[dict[str, date], str]:
    """Each date, and the one order of day and month that the whole column is read in.

    `texts` gives each match of `DATE` with the index of a cell that holds it.
    """
    named = column.grid.choices.date_order
    options = {text: readings(text, year_first=named == "ymd") for text in texts}
    orders = [named] if named else ["dmy", "mdy"]
    for text, found in options.items():
        fault = f"is not a date in the order {orders[0]}" if found else "is not a real date"
        if not (orders := [order for order in orders if order in found]):
            raise column.error(texts[text], f"which {fault}. Write it like 2026-03-17.")
    dates = {order: {text: found[order] for text, found in options.items()} for order in orders}
    order = orders[0]
    example = next((text for text in texts if dates[order][text] != dates[orders[-1]][text]), ".")
    if "." in example:  # nobody writes the month first with dots
        return dates[order], order
    if not (order := _likelier_order(column, texts[example], example, dates)):
        doubt = f"which could be {dates['dmy'][example]} or {dates['mdy'][example]}."
        advice = "Give --date-order dmy for day first, or --date-order mdy for month first."
        raise column.error(texts[example], f"{doubt} {advice}", "date_order", "dmy", "mdy")
    reading = f"{example} was read as {dates[order][example]}"
    column.grid.note(f"The date {reading} (--date-order changes that).")
    return dates[order], order


def _likelier_order(column: Column, at: int, text: str, dates: dict[str, dict[str, date]]) -> str:
    spans = {order: (max(d.values()) - min(d.values())).days for order, d in dates.items()}
    if 3 * min(spans.values()) < max(spans.values()):  # days in a row, not one day a month
        return min(spans, key=spans.__getitem__)
    wanted = sure_date(column.grid.choices.date or "")
    if len(holding := [order for order, found in dates.items() if wanted in found.values()]) == 1:
        return holding[0]
    row = str(column.grid.rows[column.rows[at]]).lower()
    american = re.search(r"\d ?[ap]m\b", row) or re.match(r"\d/|\d+/\d/", text)
    # Of a single day, only the label depends on it.
    return "" if len(dates["dmy"]) > 1 else "mdy" if american else "dmy"
