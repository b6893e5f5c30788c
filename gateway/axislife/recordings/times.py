"""Dates and clock times as loggers spell them, turned into seconds since the first one."""

import re
from collections.abc import Sequence
from datetime import date

from axislife.recordings.notes import Notes
from axislife.units import DAY, unit

_DATE = (
    r"(?:[^\W\d]{2,9}\.?,? )??(?P<date>\d{4}[-/.年] ?\d\d?[-/.月] ?\d\d?日?|\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)"
    r"|\d\d?\.?[- /]?[^\W\d]{3,9}\.?[- /]?(?:\d{4}|\d\d)|[^\W\d]{3,9}\.? \d\d?,? \d{4}|\d{8}(?=T))"
)
_DATE_ONLY = re.compile(_DATE.replace(r"(?=T)", r"(?!)"))
_STAMP = re.compile(
    rf"(?:(?:DT#)?{_DATE}(?:T|,?\s+|[-_])|(?P<days>\d{{1,5}}) days?,? |TOD#)?"
    r"(?:(?P<a>\d{1,12}):(?P<b>\d\d?)(?::(?P<c>\d\d?))?|(?<=T)(?P<packed>\d{6}))"
    r"(?:(?P<mark>[.,:;])(?P<fraction>\d{1,60}))?"
    r"\s*+(?P<half>[AaPp])?(?(half)\.?[Mm]\.?)\s*+(?:Z|UTC|GMT|[A-Z]{1,3}[SDE]T)?\s*(?P<zone>[+-]\d\d(?::?\d\d)?)?"
)
# A PLC's time literal, such as T#1m2s500ms.
_LITERAL = re.compile(r"(?i)L?T(?:IME)?#((?:\d{1,12}(?:\.\d+)?(?:[mun]s|[dhms])_?)+)")
_MONTHS = "jan feb|fév mar|mär|mrz apr|avr may|mai jun|juin jul|juil aug|aoû sep oct|okt nov dec|dez|déc"


def is_date(cell: str) -> bool:
    return bool(_DATE_ONLY.fullmatch(cell.strip()))


def is_stamp(cell: str) -> bool:
    """Whether the cell is a clock time, with or without a date."""
    return bool(_STAMP.fullmatch(cell.strip().strip("[]")) or _LITERAL.fullmatch(cell.strip()))


def has_date(cell: str) -> bool:
    match = _STAMP.fullmatch(cell.strip().strip("[]"))
    return bool(match and match["date"])


def _days(text: str) -> dict[str, int]:
    """The day's number under each order of day, month and year that gives a date."""
    parts = re.findall(r"\d+", text)
    orders = ["dmy", "mdy", "ymd"]
    if name := re.search(r"[^\W\d年月日]{3,}", text):
        months = [n for n, start in enumerate(_MONTHS.split(), 1) if re.match(start, name[0].lower())]
        parts, orders = [parts[0], str(months[0] if months else 0), parts[-1]], ["dmy"]
    elif len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts[0]) == 4:
        orders = ["ymd"]
    elif "." in text:
        orders = ["dmy"]
    elif len(parts[2]) == 4:
        orders = orders[:2]
    found = {}
    for order in orders:
        year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
        try:
            found[order] = date(year if year > 99 else 2000 + year, month, day).toordinal()
        except ValueError:
            continue
    return found


class Stamps:
    """Reads a column of clock times. Only their differences matter, so 01/02 need not be told from 02/01."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._date = ""
        self._days: dict[str, int] = {}
        self._day = 0  # since the first stamp
        self._last = 0.0

    def read(self, cells: Sequence[str]) -> list[float | None]:
        """None for a cell without a time."""
        return [self._one(cell) for cell in cells]

    def _one(self, cell: str) -> float | None:
        match = _STAMP.fullmatch(cell.strip().strip("[]"))
        if not match:
            literal = _LITERAL.fullmatch(cell.strip())
            parts = re.findall(r"([\d.]+)([a-z]+)", literal[1].lower()) if literal else []
            return (
                sum(float(n) * unit("min" if name == "m" else name)[0] for n, name in parts)
                if parts
                else None
            )
        day, days, a, b, c, packed, mark, fraction, half, zone = match.groups()
        if packed:
            a, b, c = packed[:2], packed[2:4], packed[4:]
        if c is None and not (day or half or fraction):
            return None  # 10:15 may be hours and minutes, or minutes and seconds
        short = c is None and fraction is not None
        hours, minutes, seconds = (0, int(a), int(b)) if short else (int(a), int(b), int(c or 0))
        if half:
            hours = hours % 12 + (12 if half in "Pp" else 0)
        clock = 3600.0 * hours + 60 * minutes + seconds
        if fraction:
            clock += int(fraction) / 10 ** (max(3, len(fraction)) if mark in ":;" else len(fraction))
        if zone:
            clock -= int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:].lstrip(":") or 0))
        if days:
            return int(days) * DAY + clock
        if day:
            if day != self._date and not self._turn_to(day):
                return None
        elif self._last - clock > (1800 if short else DAY / 2):
            self._day += 1  # past midnight, or past the hour
        self._last = clock
        return self._day * (3600 if short and not day else DAY) + clock

    def _turn_to(self, text: str) -> bool:
        days = _days(text)
        if not days:
            return False
        steps = {order: day - self._days[order] for order, day in days.items() if order in self._days}
        if steps:
            step = min(steps.values(), key=lambda step: (step < 0, abs(step)))
            if step != 1 and len(set(steps.values())) > 1:
                self._notes.say(
                    "The dates can be read day first or month first; the reading with the shorter pause was "
                    "taken. This affects only the hours and days left."
                )
            days = {order: days[order] for order in steps}
        else:
            step = min(days.values()) - min(self._days.values(), default=min(days.values()))
        self._date, self._days, self._day = text, days, self._day + step
        return True
