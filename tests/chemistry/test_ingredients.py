from dataclasses import replace
from fractions import Fraction

import pytest

from kgvoc.chemistry.figures import parse_measure
from kgvoc.chemistry.ingredients import Ingredient, IngredientKind, content_with_ingredients
from kgvoc.chemistry.span import Span
from kgvoc.chemistry.units import PERCENT
from tests.chemistry.sheets import between, content, holds, sheet, value

# Invented compounds, with round figures: kind, density, molecular weight and vapor pressure.
COMPOUNDS = {
    "light": (IngredientKind.VOC, 800, 100, 20),
    "heavy": (IngredientKind.VOC, 1000, 50, 1),
    "naphtha": (IngredientKind.VOC,),
    "exempt": (IngredientKind.EXEMPT, 800, 60),
    "doubted": (IngredientKind.DOUBTED_EXEMPT, 800, 100, 30),
    "water": (IngredientKind.WATER,),
    "resin": (IngredientKind.SOLID,),
    "secret": (IngredientKind.UNKNOWN,),
}


def listed(**shares):
    def ingredient(name, share):
        kind, *data = COMPOUNDS[name]
        span = parse_measure(str(share), PERCENT.kind, PERCENT).span
        return Ingredient(name, span, kind, *map(Span.of, data))

    return [ingredient(name, share) for name, share in shares.items()]


def with_list(ingredients, **cells):
    return content_with_ingredients(sheet(**{"density": 1000, **cells}), ingredients)


def test_a_complete_list_gives_exact_answers():
    found = with_list(listed(light=20, heavy=10, exempt=40, resin=30))
    assert (value(found.actual), value(found.regulatory)) == (300, 600)
    assert value(found.voc_density) == Fraction(300) / Fraction("0.35")
    assert value(found.per_solids) == 2000
    assert value(found.solids_mass) == 300
    assert "40 CFR 51.100(s)" in next(iter(found.regulatory.working()))
    assert not any(figure.needs for figure in found.figures().values())


def test_no_list_is_the_sheet_alone():
    assert with_list([], regulatory_voc=250).regulatory == content(regulatory_voc=250).regulatory


def test_the_unlisted_remainder_may_be_voc():
    found = with_list(listed(light=20, resin=50), exempts_asked=False).actual
    assert found.span == between(200, 500)
    assert found.needs == ("what the other 30% of Paint is",)


def test_an_unknown_ingredient_may_be_voc():
    found = with_list(listed(light=20, secret=30, resin=50)).actual
    assert found.span == between(200, 500)
    assert '"secret"' in found.needs[0]


@pytest.mark.parametrize("cells", [{"volatiles_by_weight": 60}, {"solids_by_weight": 40}])
def test_stated_volatiles_or_solids_settle_the_remainder(cells):
    found = with_list(listed(light=20, exempt=40, secret=5), **cells)
    assert value(found.regulatory) == 400
    assert found.vapor_pressure.span.exact


def test_ranges_are_held_to_a_sum_of_100():
    found = with_list(listed(light="10-50", resin="70-90"))
    assert found.regulatory.span == between(100, 300)
    assert found.regulatory.needs == ("the exact share of each ingredient of Paint",)


def test_a_doubted_compound_gives_both_readings():
    found = with_list(listed(light=20, doubted=40, resin=40))
    assert found.regulatory.span == between(400, 600)
    assert found.actual.span == between(200, 600)
    assert found.regulatory.needs == ("whether the local agency exempts doubted",)
    assert value(found.solids_mass) == 400


@pytest.mark.parametrize("cells", [{"exempt_by_weight": 40}, {"regulatory_voc": 400}])
def test_a_stated_figure_settles_a_doubted_compound(cells):
    found = with_list(listed(light=20, doubted=40, resin=40), **cells)
    assert value(found.regulatory) == 400
    assert not found.contradictions


def test_stated_figures_stand_within_rounding():
    found = with_list(listed(light=30, resin=70), regulatory_voc=295, vapor_pressure=19)
    assert (value(found.regulatory), value(found.vapor_pressure)) == (295, 19)
    assert not found.contradictions


def test_a_stated_exempt_density_stands():
    found = with_list(listed(light=20, exempt=40, resin=40), exempt_density=1000)
    assert value(found.regulatory) == Fraction(1000, 3)


@pytest.mark.parametrize(
    ("cells", "figure", "readings"),
    [
        ({"regulatory_voc": 250}, "regulatory", [250, 500]),
        ({"actual_voc": 250}, "actual", [250, 500]),
        ({"voc_by_weight": 25}, "actual", [250, 500]),
        ({"exempt_by_weight": 25}, "actual", [250, 500]),
        ({"water_by_weight": 25}, "actual", [250, 500]),
        ({"solids_by_weight": 75}, "actual", [250, 500]),
        ({"vapor_pressure": 1}, "vapor_pressure", [1, 20]),
    ],
)
def test_a_list_that_contradicts_the_sheet_keeps_both_readings(cells, figure, readings):
    found = with_list(listed(light=50, resin=50), **cells)
    assert found.contradictions
    assert all(holds(getattr(found, figure), reading) for reading in readings)


def test_a_list_far_over_100_is_a_contradiction():
    found = with_list(listed(light=40, resin=90))
    assert found.contradictions == ("Paint: its ingredients come to at least 130%.",)
    assert holds(found.actual, 100)
    assert holds(found.actual, 400)


def test_a_list_rounded_to_just_over_100_is_taken_as_it_is():
    found = with_list(listed(light=40.2, resin=60))
    assert (value(found.actual), found.contradictions) == (402, ())


def test_a_blend_of_liquids_needs_no_density():
    found = content_with_ingredients(sheet(), listed(light=50, heavy=50))
    assert value(found.regulatory) == Fraction(8000, 9)
    assert any("volumes to add" in line for line in found.regulatory.working())


def test_without_a_density_the_list_asks_for_it():
    found = content_with_ingredients(sheet(), listed(light=50, resin=50))
    assert "the density of Paint" in found.regulatory.needs


# Yolo-Solano Rule 2.39, section 606: solids count on neither side of the quotient.
def test_composite_vapor_pressure():
    found = with_list(listed(light=10, heavy=20, exempt=30, water=36.03, resin=3.97))
    moles = Fraction("0.1") + Fraction("0.4") + Fraction("0.5") + 2
    assert value(found.vapor_pressure) == (Fraction("0.1") * 20 + Fraction("0.4") * 1) / moles


def test_a_voc_of_unknown_vapor_pressure_leaves_no_upper_end():
    found = with_list(listed(heavy=90, naphtha=10)).vapor_pressure
    assert not found.span.bounded
    assert "the vapor pressure of naphtha" in found.needs


def test_an_unknown_molecular_weight_still_bounds_the_pressure():
    heavy, naphtha = listed(heavy=90, naphtha=10)
    found = with_list([heavy, replace(naphtha, vapor_pressure=Span.of(2))]).vapor_pressure
    assert 1 <= found.span.low < found.span.high < 2
    assert "the molecular weight of naphtha" in found.needs
