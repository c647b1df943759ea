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
    r"|(?!\d\d?\.\d\d\.00\b)\d\d?(?P<b>[-/.]) ?\d\d?(?P=b) ?(?:\d{4}|\d\d(?!:))"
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


def is_month(word: str) -> bool:
    """Whether the folded word names a month."""
    return _named(word, MONTHS, 3) is not None


def readings(text: str, *, year_first: bool = False) -> dict[str, date]:
    """What a match of `DATE` means under each order that makes it a real date."""
    numbers = re.findall(r"\d+", text)
    names = re.findall(r"[a-z]{3,}", text)
    if len(numbers) == 1:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if names:
        month = _named(names[0], MONTHS, 3)
        year, day = numbers[:: 1 if len(numbers[0]) == 4 or year_first else -1]
        parts = {} if month is None else dict.fromkeys(ORDERS, (year, str(month + 1), day))
    elif len(numbers[0]) == 4 or year_first:
        parts = dict.fromkeys(ORDERS, (numbers[0], numbers[1], numbers[2]))
    else:
        first, second, year = numbers
        parts = {"dmy": (year, second, first), "mdy": (year, first, second)}
    found = {}
    for order, (year, month_number, day) in parts.items():
        century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
        with suppress(ValueError):
            found[order] = date(century + int(year), int(month_number), int(day))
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
    if order in dates:
        dates = {order: dates[order]}
    if dates and labelled:
        if sure_date(wanted) or sure_date(label):
            return bool(set(dates.values()) & set(labelled.values()))
        return any(labelled.get(way) == day for way, day in dates.items())
    asked, held = words(wanted), words(label)
    if asked and held in (asked, ["day", *asked]):
        return True
    numbers = [int(word) for word in held if word.isdecimal()]
    if dates and numbers:  # a label with no year, such as "Tue 17/03" or "17-Mar"
        months = [_named(word, MONTHS, 3) for word in held]
        if len(numbers) == 1:
            numbers += [month + 1 for month in months if month is not None][-1:]
        return any(sorted(numbers) == sorted((day.day, day.month)) for day in dates.values())
    return bool(_weekdays(asked, dates) & _weekdays(held[:1], labelled))


def _weekdays(names: list[str], dates: Mapping[str, date]) -> set[int]:
    named = weekday("".join(names))
    return {day.weekday() for day in dates.values()} if named is None else {named}


def _dates_in(text: str) -> dict[str, date]:
    found = DATE.search(folded(text[:100]))
    return readings(found[0]) if found else {}


def read_dates(
    column: Column, texts: Mapping[str, int], expected: date | None = None
) -> tuple[dict[str, date], str]:
    """Each date, and the one order of day and month that the whole column is read in.

    `texts` gives each match of `DATE` with the index of a cell that holds it. Where both orders
    fit, the one that gives the `expected` date is taken.
    """
    named = column.grid.choices.date_order
    options = {text: readings(text, year_first=named == "ymd") for text in texts}
    orders = [named] if named else ["dmy", "mdy"]
    for text, found in options.items():
        fitting = [order for order in orders if order in found]
        if not fitting:
            fault = f"is not a date in the order {orders[0]}" if found else "is not a real date"
            raise column.error(texts[text], f"which {fault}. Write it like 2026-03-17.")
        orders = fitting
    dates = {order: {text: found[order] for text, found in options.items()} for order in orders}
    if len(orders) == 2 and dates["dmy"] != dates["mdy"]:
        orders = [_likelier_order(column, texts, dates, expected)]
    return dates[orders[0]], orders[0]


def _likelier_order(
    column: Column,
    texts: Mapping[str, int],
    dates: Mapping[str, Mapping[str, date]],
    expected: date | None,
) -> str:
    example = next(text for text in texts if dates["dmy"][text] != dates["mdy"][text])
    if "." in example:  # nobody writes the month first with dots
        return "dmy"
    spans = {order: (max(d.values()) - min(d.values())).days for order, d in dates.items()}
    holding = [order for order, found in dates.items() if expected in found.values()]
    if 3 * min(spans.values()) < max(spans.values()):  # days in a row, not one day a month
        order = min(spans, key=spans.__getitem__)
    elif len(holding) == 1:
        order = holding[0]
    elif len(texts) == 1:  # only the label depends on it
        row = str(column.grid.rows[column.rows[texts[example]]]).lower()
        american = re.search(r"\d ?[ap]m\b", row) or re.match(r"\d/|\d+/\d/", example)
        order = "mdy" if american else "dmy"
    else:
        raise column.error(
            texts[example],
            f"which could be {dates['dmy'][example]} or {dates['mdy'][example]}. "
            "Give --date-order dmy for day first, or --date-order mdy for month first.",
            *("date_order", "dmy", "mdy"),
        )
    column.grid.note(
        f"The date {example} was read as {dates[order][example]} (--date-order changes that)."
    )
    return order
