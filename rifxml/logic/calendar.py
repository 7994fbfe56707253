"""XSD 1.1's dates, times and durations. Python's own end at year 9999 and at microseconds."""

import re
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from .numerals import as_decimal, decimal_text

DAY = 86_400
_DAYS_IN_400_YEARS = 146_097

_YEAR, _MONTH, _DAY = r"(?P<year>-?\d{4,})", r"(?P<month>\d\d)", r"(?P<day>\d\d)"
_TIME = r"(?P<hour>\d\d):(?P<minute>\d\d):(?P<second>[\d.]+)"
_ZONE = r"(?P<zone>Z|[+-]\d\d:\d\d)?"
_FORMS = {
    "dateTime": "{year}-{month}-{day}T{time}",
    "date": "{year}-{month}-{day}",
    "time": "{time}",
    "gYearMonth": "{year}-{month}",
    "gYear": "{year}",
    "gMonthDay": "--{month}-{day}",
    "gMonth": "--{month}",
    "gDay": "---{day}",
}
MOMENTS = tuple(_FORMS)
DURATIONS = ("duration", "yearMonthDuration", "dayTimeDuration")
_DURATION = r"(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?"


@dataclass(frozen=True)
class Duration:
    kind: str
    months: int = 0
    seconds: Fraction = Fraction(0)

    @classmethod
    def parse(cls, kind: str, text: str) -> "Duration":
        """The text is in the lexical space."""
        found = re.fullmatch(_DURATION, text)
        assert found is not None
        sign = -1 if found[1] else 1
        years, months, days, hours, minutes, seconds = (
            sign * Fraction(Decimal(each or 0)) for each in found.groups()[1:]
        )
        return cls(
            kind, int(12 * years + months), DAY * days + 3600 * hours + 60 * minutes + seconds
        )

    def __str__(self) -> str:
        years, months = divmod(abs(self.months), 12)
        days, rest = divmod(abs(self.seconds), DAY)
        long = _units((years, "Y"), (months, "M"), (days, "D"))
        time = _units((rest // 3600, "H"), (rest // 60 % 60, "M"), (as_decimal(rest % 60), "S"))
        if not long and not time:
            return "P0M" if self.kind == "yearMonthDuration" else "PT0S"
        return f"{'-' * (self.months < 0 or self.seconds < 0)}P{long}{'T' * bool(time)}{time}"


def _units(*amounts: tuple[int | Decimal, str]) -> str:
    return "".join(decimal_text(amount) + unit for amount, unit in amounts if amount)


@dataclass(frozen=True)
class Moment:
    """A part that its kind lacks has the value by which XPath compares."""

    kind: str
    year: int = 1972
    month: int = 12
    day: int = 1
    clock: Fraction = Fraction(0)  # seconds since midnight
    zone: int | None = None  # minutes east of UTC

    @classmethod
    def parse(cls, kind: str, text: str) -> "Moment":
        """The text is in the lexical space."""
        form = _FORMS[kind].format(year=_YEAR, month=_MONTH, day=_DAY, time=_TIME)
        found = re.fullmatch(form + _ZONE, text)
        assert found is not None
        parts = found.groupdict()
        year, month, day = (
            int(Decimal(parts.get(name, default)))
            for name, default in (("year", 1972), ("month", 12), ("day", 1))
        )
        zone = None
        if written := parts["zone"]:
            zone = 0 if written == "Z" else 60 * int(written[:3]) + int(written[0] + written[4:])
        moment = cls(kind, year, month, day, zone=zone)
        if "hour" not in parts:
            return moment
        minutes = 60 * int(parts["hour"]) + int(parts["minute"])
        if parts["hour"] != "24" and len(parts["second"]) == 2:
            clock = Fraction(60 * minutes + int(parts["second"]))
            return cls(kind, year, month, day, clock, zone)
        return moment.plus_seconds(60 * minutes + Fraction(Decimal(parts["second"])))

    @cached_property
    def instant(self) -> Fraction:
        """Seconds from a fixed start. With no zone it is UTC, wherever it is worked out."""
        day = DAY * _day_number(self.year, self.month, self.day)
        return self.clock + (day - 60 * (self.zone or 0))

    def plus_seconds(self, seconds: Fraction) -> "Moment":
        days, clock = divmod(self.clock + seconds, DAY)
        if self.kind == "time" or not days:
            day = self.year, self.month, self.day
        else:
            day = _date(_day_number(self.year, self.month, self.day) + days)
        return Moment(self.kind, *day, Fraction(0) if self.kind == "date" else clock, self.zone)

    def plus_months(self, months: int) -> "Moment":
        year, month = divmod(12 * self.year + self.month - 1 + months, 12)
        length = _day_number(year, month + 2, 1) - _day_number(year, month + 1, 1)
        return replace(self, year=year, month=month + 1, day=min(self.day, length))

    def __str__(self) -> str:
        # Whole numbers are many times as fast as fractions.
        minutes, seconds = divmod(int(self.clock), 60)
        is_whole = self.clock.denominator == 1
        second = str(seconds) if is_whole else decimal_text(as_decimal(self.clock % 60))
        text = _FORMS[self.kind].format(
            year="-" * (self.year < 0) + decimal_text(abs(self.year)).zfill(4),
            month=f"{self.month:02}",
            day=f"{self.day:02}",
            time=f"{minutes // 60:02}:{minutes % 60:02}:{'0' * (seconds < 10)}{second}",
        )
        if not self.zone:
            return text if self.zone is None else text + "Z"
        hours, minutes = divmod(abs(self.zone), 60)
        return f"{text}{'+' if self.zone > 0 else '-'}{hours:02}:{minutes:02}"


def _day_number(year: int, month: int, day: int) -> int:
    """Python's calendar serves for any year, since it repeats every 400. Month 13 is January."""
    cycles, year = divmod(year - 1 + month // 13, 400)
    return cycles * _DAYS_IN_400_YEARS + date(year + 1, (month - 1) % 12 + 1, day).toordinal()


def _date(number: int) -> tuple[int, int, int]:
    cycles, rest = divmod(number - 1, _DAYS_IN_400_YEARS)
    found = date.fromordinal(rest + 1)
    return 400 * cycles + found.year, found.month, found.day
