"""XPath's arithmetic. Decimals are exact, but for a quotient whose digits never end."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..numerals import EXACT, Number, Single, as_decimal, as_double, as_single, bounded, promoted


def _arithmetic(
    exact: Callable[[Any, Any], int | Decimal], floating: Callable[[Any, Any], float]
) -> Callable[[Number, Number], Number]:
    def compute(a: Number, b: Number) -> Number:
        a, b = promoted(a, b)
        if not isinstance(a, float):
            return bounded(exact(a, b))
        return as_single(floating(a, b)) if isinstance(a, Single) else floating(a, b)

    return compute


def _floating_quotient(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _floating_remainder(a: float, b: float) -> float:
    return math.fmod(a, b) if b and math.isfinite(a) else math.nan


add = _arithmetic(EXACT.add, operator.add)
subtract = _arithmetic(EXACT.subtract, operator.sub)
multiply = _arithmetic(EXACT.multiply, operator.mul)
divide = _arithmetic(lambda a, b: as_decimal(Fraction(a) / Fraction(b)), _floating_quotient)
remainder = _arithmetic(EXACT.remainder, _floating_remainder)


def integer_divide(a: Number, b: Number) -> int:
    if isinstance(a, float) or isinstance(b, float):
        return math.trunc(divide(a, b))
    return math.trunc(Fraction(a) / Fraction(b))


def power(base: Number, exponent: Number) -> float:
    """IEEE 754's, which has a value where Python raises. It is always a double."""
    x, y = as_double(base), as_double(exponent)
    if -math.inf < x < 0 and not (math.isinf(y) or y.is_integer()):
        return math.nan
    try:
        size = math.pow(abs(x), y)
    except (OverflowError, ValueError):
        size = math.inf
    # An integer that is too long for a double still has a last digit.
    is_odd = (exponent if isinstance(exponent, int) else y) % 2 == 1
    return math.copysign(size, x) if is_odd else size


def square_root(number: Number) -> float:
    double = as_double(number)
    return math.nan if double < 0 else math.sqrt(double)
