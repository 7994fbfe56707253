"""XPath's rounding and absolute value. A result is a decimal, float or double as its argument is.

A double is rounded by its exact value, so 2.675e0, which is a little less than it looks, goes down.
"""

import math
from decimal import (
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_DOWN,
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    Decimal,
)

from ..numerals import EXACT, Number, Single, as_single, bounded


def absolute(number: Number) -> Number:
    if isinstance(number, Decimal):
        return number.copy_abs()
    return Single(abs(number)) if isinstance(number, Single) else abs(number)


def floor(number: Number) -> Number:
    return _rounded(number, 0, ROUND_FLOOR)


def ceiling(number: Number) -> Number:
    return _rounded(number, 0, ROUND_CEILING)


def half_upwards(number: Number, places: int = 0) -> Number:
    """A half goes towards positive infinity. Python's "up" is away from zero."""
    return _rounded(number, places, ROUND_HALF_DOWN if number < 0 else ROUND_HALF_UP)


def half_to_even(number: Number, places: int = 0) -> Number:
    return _rounded(number, places, ROUND_HALF_EVEN)


def _rounded(number: Number, places: int, mode: str) -> Number:
    if not isinstance(number, float):
        return bounded(_to_places(Decimal(number), places, mode))
    if not math.isfinite(number):
        return number
    result = _to_places(Decimal.from_float(number), places, mode)
    return as_single(result) if isinstance(number, Single) else float(result)


def _to_places(number: Decimal, places: int, mode: str) -> Decimal:
    if places >= -int(number.as_tuple().exponent):
        return number
    # Any coarser unit gives zero as well, and might not fit into an exponent.
    unit = min(-places, max(number.adjusted(), 0) + 2)
    return number.quantize(Decimal((0, (1,), unit)), mode, EXACT)
