import pytest

from tests.plants import check_plant

SACRAMENTO = {"state": "CA", "county": "Sacramento"}


def near(result):
    return [notice.message for notice in result.notices if notice.kind == "near-miss"]


@pytest.mark.parametrize(
    ("voc", "margin", "warned"), [(399, 5, True), (398, 5, False), (398, 10, True), (420, 0, False)]
)
def test_a_pass_near_its_limit_is_flagged(voc, margin, warned):
    result = check_plant(
        SACRAMENTO,
        lines="line,process\nL1,can",
        materials=f"material,category,VOC regulatory (g/L)\nA,2-pc inside spray,{voc}",
        usage="date,line,material,amount (gal)\n2024-03-01,L1,A,5",
        near_miss=margin,
    )
    assert bool(near(result)) is warned
    assert result.exit_status == 0


@pytest.mark.parametrize(("gallons", "warned"), [(50, True), (20, False)])
def test_usage_near_the_end_of_an_exemption_is_flagged(gallons, warned):
    result = check_plant(
        {"state": "NY", "county": "Queens"},
        lines="line,process\nL1,metal furniture",
        materials="material,category,VOC regulatory (lb/gal),exemption\nA,coating,6,low-use",
        usage=f"date,line,material,amount (gal)\n2007-03-01,L1,A,{gallons}",
    )
    assert any("55 gal" in message for message in near(result)) is warned


def test_the_fact_that_settles_most_is_asked_first():
    result = check_plant(
        {"state": "NY", "county": "Erie"},
        lines="line,process\nL1,metal furniture",
        materials="""material,category,VOC regulatory (lb/gal)
            A,coating,4
            B,coating,5
            C,coating,2.5-3.5""",
        usage="date,line,material,amount (gal)\n"
        + "\n".join(f"2007-03-01,L1,{name},5" for name in "ABC"),
    )
    first, second = result.questions
    assert ("potential to emit" in first.need, first.findings) == (True, 3)
    assert ("VOC of C" in second.need, second.findings) == (True, 1)


def test_a_missing_content_is_asked_before_what_only_another_route_needs():
    result = check_plant(
        {"state": "CA", "county": "Yolo"},
        lines="line,process\nL1,new wood",
        # 301.1 allows a high sealer under the low topcoat only, so its job matters too.
        materials="""material,category,VOC regulatory (g/L)
            A,sealer,
            B,clear topcoat,200
            C,clear topcoat,540""",
        usage="date,line,material,amount (gal)\n"
        + "\n".join(f"2025-03-03,L1,{name},60" for name in "ABC"),
    )
    first, second = result.questions
    assert "VOC of A" in first.need
    assert "job" in second.need
