"""The holidays that a user names: a country's, a region's, or a list of dates."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from ....model.clock import moment
from ....model.errors import InputError, shown

HolidayChoice = str | date | Iterable[str | date] | Mapping[date, str] | None
_OWN = "a holiday of your list"
_US = ("US", "USA", "UnitedStates")
_MAJOR_IN_US = (
    "New Year's Day", "Memorial", "Independence", "Labor", "Thanksgiving", "Christmas Day",
)  # fmt: skip


@dataclass(frozen=True)
class Holidays:
    """Dates and their names."""

    names: Mapping[date, str] = field(default_factory=dict)
    country: str = ""

    def is_major(self, day: date) -> bool:
        """Whether nearly all businesses keep it. In the US, many work through the others."""
        name = self.names[day]
        return self.country not in _US or name.startswith((_OWN, *_MAJOR_IN_US))


def find_holidays(choice: HolidayChoice, years: range) -> Holidays:
    """From codes such as "US" or "DE-BY" and from dates, in a list or with commas between."""
    if choice is None:
        return Holidays()
    if isinstance(choice, Mapping):
        for year in years:  # a calendar of the holidays package fills in a year when asked of it
            choice.get(date(year, 1, 1))
        named = {_date(day): _plain(str(name)) for day, name in choice.items()}
        return Holidays(named, getattr(choice, "country", ""))
    items = choice.split(",") if isinstance(choice, str) else choice
    names: dict[date, str] = {}
    country = ""
    for item in items if isinstance(items, Iterable) else [items]:
        code = isinstance(item, str) and re.fullmatch(r"([A-Za-z ]+)(?:[-_/](.+))?", item.strip())
        if code:
            names = _public(code[1], code[2], years) | names
            country = _code(code[1])
        else:
            names[_date(item)] = _OWN
    return Holidays(names, country)


def _code(country: str) -> str:
    return country.upper() if len(country) <= 3 else country.title().replace(" ", "")


def _public(country: str, region: str | None, years: range) -> dict[date, str]:
    import holidays

    try:
        regions = holidays.country_holidays(_code(country)).subdivisions
    except (NotImplementedError, TypeError):
        raise InputError(
            f"holidays is {shown(country)}, which is not a country that calltide knows. Give a "
            "code such as US, GB or DE-BY, or dates such as 2026-12-25."
        ) from None
    known = {name.upper(): name for name in regions}
    if region and region.upper() not in known:
        choices = f"Choose from: {', '.join(regions)}." if regions else "Give the country alone."
        raise InputError(f"holidays names {shown(region)}, not a region of {country}. {choices}")
    part = known[region.upper()] if region else None
    found = holidays.country_holidays(_code(country), part, years, language="en_US")
    return {day: _plain(name) for day, name in found.items()}


def _plain(name: str) -> str:
    """A holiday that is moved off a weekend is still that holiday."""
    return re.sub(r" \((observed|estimated).*?\)", "", name)


def _date(item: object) -> date:
    try:
        found = moment(item)
    except InputError:
        found = None
    if not isinstance(found, datetime):
        raise InputError(
            f"holidays has {shown(item)}, which is neither a country nor a date. Give a code such "
            "as US, GB or DE-BY, or dates such as 2026-12-25."
        )
    return found.date()
