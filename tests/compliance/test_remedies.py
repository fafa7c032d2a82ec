"""Each remedy is applied, and the plant is checked again."""

from decimal import Decimal

import pytest

from tests.plants import check_plant, outcomes

QUEENS = {"state": "NY", "county": "Queens"}
YOLO = {"state": "CA", "county": "Yolo"}
SACRAMENTO = {"state": "CA", "county": "Sacramento"}
KANSAS_CITY = {"state": "MO", "county": "Jackson", "coating potential (tons/yr)": 20}
MARYLAND = {"state": "MD", "county": "Howard", "actual emissions (lb/day)": 900}
ONE_USE = "date,line,material,amount (gal)\n2024-03-01,L1,{},100"


def failure(result):
    return next(finding for finding in result.findings if finding.outcome == "failed")


def remedy(result, kind):
    return next(r for finding in result.findings for r in finding.remedies if r.kind == kind)


def number(result, kind):
    return Decimal(str(remedy(result, kind).quantity.value))


def clean(result):
    return not outcomes(result) & {"failed", "cannot-tell"}


def test_the_most_thinner_that_a_mix_takes():
    def plant(thinner):
        return check_plant(
            QUEENS,
            lines="line,process\nL1,metal parts",
            materials="""material,category,VOC regulatory (lb/gal),VOC actual (lb/gal)
                A,air-dried coating,3.18,3.18
                T,thinner,6.4,6.4""",
            mixes=f"mix,material,parts\nM,A,5\nM,T,{thinner}",
            usage=ONE_USE.format("M"),
        )

    most = number(plant(1), "thinner")
    assert round(most, 2) == Decimal("0.55")  # Metal Finishing Guidebook, Appendix B
    assert clean(plant(most))
    assert not clean(plant(most + Decimal("0.001")))


@pytest.mark.parametrize(
    ("site", "process", "category", "voc", "density", "needed"),
    [
        # 609: 1 - (275 / 550) x (1 - 550 / 850) / (1 - 275 / 880)
        (YOLO, "new wood", "clear topcoat", "550 g/L", "850 g/L", "74.34"),
        # Equation 2: 1 - (3.0 / 5.0) x (1 - 5.0 / 7.36) / (1 - 3.0 / 7.36)
        (QUEENS, "metal furniture", "coating", "5.0 lb/gal", "7.36 lb/gal", "67.53"),
        (QUEENS, "metal furniture", "coating", "7.0 lb/gal", "7.36 lb/gal", "85"),
        (KANSAS_CITY, "metal furniture", "coating", "5.0 lb/gal", "7.36 lb/gal", "67.53"),
        (SACRAMENTO, "can", "2-pc inside spray", "600 g/L", "", "90"),
        # 302.3: 1 - 20 / 400
        (SACRAMENTO, "can", "food end sealing compound", "400 g/L", "", "95"),
        (MARYLAND, "leather", "coating", "6 lb/gal", "", "85"),
    ],
)
def test_the_control_that_each_rules_own_equation_needs(
    site, process, category, voc, density, needed
):
    def plant(percent):
        device = {"control device": "carbon adsorber", "overall efficiency (%)": percent}
        material = {"VOC regulatory": voc, "VOC actual": voc, "VOC density": density}
        return check_plant(
            site,
            lines=[
                {
                    "line": "L1",
                    "process": process,
                    **(device | {"plan approved": "yes"} if percent else {}),
                }
            ],
            materials=[{"material": "A", "category": category, **material}],
            usage=ONE_USE.format("A"),
        )

    percent = number(plant(None), "control")
    assert percent == Decimal(needed)
    assert clean(plant(percent))
    assert not clean(plant(percent - Decimal("0.02")))


def test_no_control_is_offered_for_a_limit_of_zero():
    result = check_plant(
        SACRAMENTO,
        lines="line,process\nL1,can",
        materials="material,category,VOC regulatory (g/L)\nA,non-food end sealing compound,100",
        usage=ONE_USE.format("A"),
    )
    assert [remedy.kind for remedy in failure(result).remedies] == ["content"]


def test_the_largest_share_that_keeps_a_daily_average():
    def plant(high):
        return check_plant(
            KANSAS_CITY,
            lines="line,process\nL1,metal furniture",
            materials="""material,category,VOC regulatory (lb/gal),VOC actual (lb/gal)
                A,coating,4.0,4.0
                B,coating,2.0,0.6""",
            usage=f"""date,line,material,amount (gal)
                2024-03-01,L1,A,{high}
                2024-03-01,L1,B,{100 - high}""",
        )

    # A gallon of A is 1 lb over. A gallon of B counts as 0.3 gal, and is 0.3 lb under.
    share = number(plant(50), "share")
    assert share == Decimal("23.0")
    assert failure(plant(50)).excess.value == pytest.approx(50 * 1 - 50 * 0.3)
    assert clean(plant(share))
    assert not clean(plant(share + Decimal("0.1")))


def test_each_substitute_and_each_method_offered_cures_it():
    def plant(material, method):
        return check_plant(
            SACRAMENTO,
            lines=f"line,process,method\nL1,can,{method}",
            materials="""material,category,VOC regulatory (g/L),VOC actual (g/L)
                High,2-pc inside spray,450,225
                Low,2-pc inside spray,400,
                Vague,interior body spray,100,
                Other,side seam spray,100,""",
            usage=ONE_USE.format(material),
        )

    before = plant("High", "airless")
    assert remedy(before, "substitute").choices == ("Low",)
    # 50 gal less water at 30 g/L over is 5678 g.
    assert failure(before).excess.value == pytest.approx(50 * 3.785411784 * 30 / 453.59237)
    assert len(remedy(before, "method").choices) == 7
    assert all(clean(plant("Low", method)) for method in remedy(before, "method").choices)
