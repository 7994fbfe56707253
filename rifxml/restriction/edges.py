"""Literals at the bounds and digits of ordered types, and just to either side of them."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Context, Decimal
from itertools import pairwise
from typing import Any

from elementpath.datatypes import DayTimeDuration

from .facets import Facets

# The default context would round a sum to 28 digits.
_EXACT = Context(prec=1000)
# The last step is lost when the number is read as an xs:double, and the one before it as a float.
_STEPS = ("1", "0.5", "0.000001", "1e-9", "1e-18")
_SECONDS = (86_400, 1, Decimal("0.5"), Decimal("0.001"))


def at_bounds(facets: Facets) -> Iterator[str]:
    numbers = _numbers(facets)
    yield from (f"{each:f}" for each in numbers)
    for step in map(Decimal, _STEPS):
        for move in _EXACT.add, _EXACT.subtract:
            yield from (f"{move(each, step):f}" for each in numbers)
    yield from between(facets)
    for _, value in facets.bounds:
        if isinstance(value, float):
            yield from _floats_around(value, facets.primitive)
        elif not isinstance(value, int | Decimal):
            yield from _times_around(value)


def between(*types: Facets) -> Iterator[str]:
    """A number in each gap between the bounds of the types, however narrow the gap is."""
    numbers = sorted({number for each in types for number in _numbers(each)})
    for low, high in pairwise(numbers):
        yield f"{_EXACT.divide(_EXACT.add(low, high), 2):f}"
    # With few digits allowed, the nearest value to a bound is a whole step away.
    for digits in sorted({each.fraction_digits for each in types if each.fraction_digits < 100}):
        step = Decimal(1).scaleb(-int(digits))
        for near in (_EXACT.multiply(_EXACT.divide_int(each, step), step) for each in numbers):
            yield from (f"{_EXACT.fma(step, n, near):f}" for n in (0, 1, -1))


def at_digits(facets: Facets) -> Iterator[str]:
    """Numbers of either sign with as many digits as the type allows, and with one more."""
    for sign in "", "-":
        for more in 0, 1:
            if facets.fraction_digits < 100:
                yield f"{sign}0." + "1" * int(facets.fraction_digits + more)
            if facets.total_digits < 100:
                count = int(facets.total_digits + more)
                yield from (sign + "9" * count, sign + "1".ljust(count, "0"))
                yield f"{sign}0." + "1" * count


def _numbers(facets: Facets) -> list[Decimal]:
    found = []
    for _, value in facets.bounds:
        if isinstance(value, int | float | Decimal):
            found.append(Decimal(f"{value:.7g}" if facets.primitive == "float" else str(value)))
    return [each for each in found if each.is_finite() and abs(each.adjusted()) < 400]


def _floats_around(value: float, primitive: str) -> Iterator[str]:
    if math.isfinite(value):
        # An xs:float has 29 fewer bits, and none below 2 ** -149.
        gap = max(math.ulp(value) * 2**29, 2**-149) if primitive == "float" else math.ulp(value)
        for each in value, value + gap, value - gap:
            yield from (f"{each:.8g}", f"{each:.9g}") if primitive == "float" else [repr(each)]


def _times_around(value: Any) -> Iterator[str]:
    """Dates, times and durations: each field changed by one, and steps that carry over."""
    yield (text := str(value))
    for field in re.finditer(r"[0-9]+", text):
        for change in 1, -1:
            digits = str(abs(int(field[0]) + change)).zfill(len(field[0]))
            yield text[: field.start()] + digits + text[field.end() :]
    for seconds in _SECONDS:
        for sign in 1, -1:
            with suppress(ArithmeticError, TypeError, ValueError):
                yield str(value + DayTimeDuration(seconds=sign * seconds))
