"""Worked examples that others have published. VOC is in lb/gal."""

from fractions import Fraction

import pytest

from kgvoc.chemistry.content import Part, mix
from kgvoc.chemistry.formulas import most_thinner, per_solids
from kgvoc.chemistry.span import Span
from kgvoc.chemistry.units import LB_PER_GAL
from tests.chemistry.sheets import content, lb_per_gal, sheet


def solventborne(voc):
    return content(regulatory_voc=f"{voc} lb/gal", water_by_weight=0, exempt_by_weight=0)


# Metal Finishing Guidebook, Appendix B
@pytest.mark.parametrize(
    ("gallons", "voc", "thinner_gallons", "thinner_voc", "expected"),
    [("1", 2.5, "0.25", 6.8, 3.36), ("5", 3.18, "0.25", 6.4, 3.33), ("5", 3.18, "0.5", 6.4, 3.47)],
)
def test_thinned_coating(gallons, voc, thinner_gallons, thinner_voc, expected):
    parts = [
        Part("Paint", Span.of(gallons), solventborne(voc)),
        Part("Thinner", Span.of(thinner_gallons), solventborne(thinner_voc)),
    ]
    assert round(lb_per_gal(mix("Mix", parts).regulatory), 2) == expected


# Metal Finishing Guidebook, Appendix B
def test_most_thinner_that_five_gallons_take():
    gallons = 5 * most_thinner(Fraction("3.18"), Fraction("6.4"), Fraction("3.5"))
    assert round(gallons, 2) == Fraction("0.55")


# Metal Finishing Guidebook, Appendix B
def test_water_does_not_dilute_regulatory_voc():
    parts = [
        Part("Paint", Span.of(1), solventborne(5.0)),
        Part("Water", Span.of(1), content(water_by_weight=100)),
    ]
    assert lb_per_gal(mix("Mix", parts).regulatory) == 5.0


# paintcenter.org, March 2004
def test_waterborne_coating_by_weight():
    found = content(
        density="8.52 lb/gal", water_by_weight="53.0", solids_by_weight="20.8", exempts_asked=False
    )
    assert round(lb_per_gal(found.actual), 2) == 2.23
    assert round(lb_per_gal(found.regulatory), 2) == 4.87


# Picco Coatings FAQ: 33.2 lb of VOC, 62.4 gal of water and 33.06 gal of solids in 100 gal
def test_waterborne_coating_by_volume():
    found = content(
        actual_voc="0.332 lb/gal", water_by_volume=62.4, exempt_by_volume=0, solids_by_volume=33.06
    )
    assert lb_per_gal(found.actual) == 0.332
    assert round(lb_per_gal(found.regulatory), 3) == 0.883
    assert round(lb_per_gal(found.per_solids), 3) == 1.004


# NEWMOA EMFACT training
def test_voc_by_weight():
    assert round(lb_per_gal(content(density="6.18 lb/gal", voc_by_weight=45.14).actual), 2) == 2.79


# paintcenter.org, April 2008
def test_specific_gravity():
    assert round(lb_per_gal(sheet(specific_gravity=1.4).mass_per_volume), 2) == 11.66


# Colorado Regulation 25, Appendix E, at a VOC density of 7.36
@pytest.mark.parametrize(
    ("less_water", "on_solids"),
    list(
        zip(
            [1.7, 1.9, 2.6, 2.8, 2.9, 3.0, 3.5, 3.7, 3.8, 4.2, 4.3, 4.8, 5.5],
            [2.2, 2.6, 4.0, 4.5, 4.8, 5.1, 6.7, 7.4, 7.9, 9.8, 10.3, 13.8, 21.7],
            strict=True,
        )
    ),
)
def test_limits_restated_on_solids(less_water, on_solids):
    found = content(regulatory_voc=f"{less_water} lb/gal", voc_density="7.36 lb/gal")
    assert lb_per_gal(found.per_solids) == pytest.approx(on_solids, abs=0.07)
    assert found.per_solids.span.low / LB_PER_GAL.size == per_solids(
        Fraction(str(less_water)), Fraction("7.36")
    )
