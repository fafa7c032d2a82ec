import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kgvoc.chemistry.figures import as_decimal, parse_measure, show
from kgvoc.chemistry.span import UNKNOWN, Span
from kgvoc.chemistry.units import (
    G_PER_L,
    LB_PER_GAL,
    PERCENT,
    UNITS,
    Kind,
    base_unit,
    pounds,
    unit_named,
)
from tests.chemistry.sheets import between


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("3.785411784 lb/gal", "453.59237 g/L"),
        ("1.2 g/mL", "1200 kg/m³"),
        ("3.5 Lbs./Gal.", "3.5 pounds per gallon"),
        ("1 gal", "3.785411784 liters"),
        ("1 1/2 gal", "6 qt"),
        ("1 pt", "16 fl oz"),
        ("1 L", "1000 mL"),
        ("1 ton", "907.18474 kg"),
        ("2.7 tons/yr", "5400 lb/year"),
        ("1 lb/day", "0.45359237 kg/day"),
        ("760 mmHg", "101.325 kPa"),
        ("760 torr", "1013.25 mbar"),
        ("18 months", "1.5 years"),
        ("1 sq ft", "0.09290304 m²"),
    ],
)
def test_units_convert_exactly(first, second):
    kind = unit_named(first.lstrip("0123456789./ ")).kind
    assert parse_measure(first, kind).span == parse_measure(second, kind).span


@pytest.mark.parametrize("unit", UNITS, ids=lambda unit: unit.iri.rpartition("/")[2])
def test_a_unit_is_found_by_each_name_and_survives_pickling(unit):
    assert {unit_named(name) for name in (unit.iri, unit.symbol, *unit.spellings)} == {unit}
    assert pickle.loads(pickle.dumps(unit)) is unit
    assert base_unit(unit.kind).size == 1


def test_the_imperial_gallon_is_not_taken_for_the_us_gallon():
    assert unit_named("http://qudt.org/vocab/unit/LB-PER-GAL") is None


def test_pounds_in_a_volume():
    content = parse_measure("3.5 lb/gal", Kind.CONCENTRATION).span
    assert pounds(content, between(10, 20)) == between(35, 70)


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("40-50%", [40, 50], [39.99, 50.01]),
        ("40% to 50%", [40, 50], [39.99, 50.01]),
        ("40 – 50", [40, 50], [39.99, 50.01]),
        ("<25", [0, 24.9999], [25]),
        ("≤ 25", [0, 25], [25.0001]),
        (">25", [25.0001, 100], [25, 101]),
        (">=25", [25, 100], [24.9999]),
        ("≥10 - <25", [10, 24.9999], [9.9999, 25]),
        (">10 - ≤25 %", [10.0001, 25], [10, 25.0001]),
        ("2.5e1", [25], [24.9999, 25.0001]),
    ],
)
def test_ranges_and_bounds(text, inside, outside):
    low, high = parse_measure(text, Kind.PERCENT, PERCENT).span
    assert [n for n in inside + outside if low <= n <= high] == inside


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a number"),
        ("n/a", "not a number"),
        ("nan", "not a number"),
        ("9" * 100, "not a number"),
        ("250", "no unit is given"),
        ("250 gal", "not a unit of mass per volume"),
        ("3,5 lb/gal", "not a unit"),
        ("50-40 g/L", "lower to a higher"),
        ("<40-50 g/L", "lower to a higher"),
        ("40-<40 g/L", "lower to a higher"),
        ("1/0 g/L", "divides by zero"),
        ("1e99 g/L", "too large"),
    ],
)
def test_unreadable_text_says_why(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_measure(text, Kind.CONCENTRATION)


def test_a_unit_in_the_cell_overrides_the_default():
    assert parse_measure("3.5 lb/gal", Kind.CONCENTRATION, G_PER_L).unit is LB_PER_GAL


@pytest.mark.parametrize(
    ("span", "unit", "text"),
    [
        (Span.of(420), LB_PER_GAL, "3.505 lb/gal"),
        (between(40, 50), PERCENT, "40 to 50%"),
        (between(0, 250), G_PER_L, "up to 250 g/L"),
        (Span(Fraction(250), UNKNOWN.high), G_PER_L, "250 g/L or more"),
        (UNKNOWN, G_PER_L, "unknown"),
    ],
)
def test_spans_are_shown_plainly(span, unit, text):
    assert show(span, unit) == text


@pytest.mark.parametrize(
    ("number", "text"),
    [("420", "420.0"), ("0", "0.0"), ("7/2", "3.5"), ("1/3", "0.3333333333333335")],
)
def test_as_decimal(number, text):
    assert str(as_decimal(Fraction(number))) == text


@settings(derandomize=True, deadline=None, database=None)
@given(st.decimals(-1000, 1000, places=15), st.integers(-1, 1), st.integers(10, 40))
def test_as_decimal_stays_on_its_side_of_a_limit(limit, side, places):
    decimal = as_decimal(Fraction(limit) + Fraction(side, 3 * 10**places))
    assert decimal.compare(limit) == Decimal(side)
