"""The present: one instant for a whole run, and what the built-ins give of it."""

from dataclasses import replace
from datetime import UTC, datetime
from fractions import Fraction

from ...diagnostics import clip, usage_error
from ...standard.datatypes import lexical_fault
from ...standard.names import XS
from ..calendar import Moment
from ..values import Value, of


def instant_of_run(now: str | datetime | None) -> Value:
    """The xs:dateTime that the caller gives, or else the clock's. As in XPath, it has a zone."""
    is_given, now = now is not None, datetime.now(UTC) if now is None else now
    if isinstance(now, datetime) and now.utcoffset() is None:
        # Python means local time by it, while a literal with no zone is compared as UTC.
        raise usage_error("the datetime for now has no time zone", "give it a tzinfo")
    text = now.isoformat() if isinstance(now, datetime) else now
    # The check takes long to load, and the clock needs none.
    if is_given and (not isinstance(text, str) or lexical_fault(XS + "dateTime", text)):
        message = f"the present is an xs:dateTime, and not {clip(repr(text))}"
        raise usage_error(message, "write it as in 2024-02-29T10:00:00Z")
    moment = Moment.parse("dateTime", text)
    return of(replace(moment, zone=moment.zone or 0))


def date_time(now: Moment) -> Moment:
    return now


def date(now: Moment) -> Moment:
    return replace(now, kind="date", clock=Fraction(0))
