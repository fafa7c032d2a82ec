"""Quantities written out so that they read back exactly."""

from decimal import Decimal
from fractions import Fraction

from kgvoc.chemistry.figures import Measure
from kgvoc.chemistry.span import SLIVER, Span
from kgvoc.chemistry.units import GALLON, UNITS, Kind


def exact_text(measure: Measure) -> str:
    """Such as "3.5 lb/gal", "40-50%" or "<250 g/L", in the unit that it was reported in."""
    low, high = measure.unit.from_base(measure.span)
    if low == high:
        number = _digits(low)
    elif (low - SLIVER).denominator < low.denominator:
        number = f">{_digits(low - SLIVER)}"
    elif not measure.span.bounded:
        number = f">={_digits(low)}"
    elif low == 0 and (high + SLIVER).denominator < high.denominator:
        number = f"<{_digits(high + SLIVER)}"
    else:
        number = f"{_digits(low)}-{_digits(high)}"
    symbol = measure.unit.symbol
    return number + (symbol if symbol in ("%", "") else f" {symbol}")


def as_volume(gallons: Span) -> Measure:
    """A record keeps no unit, so its amount is given the first in which it is a plain decimal."""
    units = (unit for unit in UNITS if unit.kind is Kind.VOLUME)
    fitting = (u for u in units if all(_places(end) is not None for end in u.from_base(gallons)))
    return Measure(gallons, next(fitting, GALLON))


def _digits(number: Fraction) -> str:
    places = _places(number)
    if places is None:
        return str(number)
    return f"{Decimal(f'{int(number * 10**places)}e-{places}'):f}"


def _places(number: Fraction) -> int | None:
    """How many decimal places the number has, if they end."""
    return next((n for n in range(31) if 10**n % number.denominator == 0), None)
