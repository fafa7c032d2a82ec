"""Seeded properties of whole checks, over plants under each rule."""

import random
from decimal import Decimal, localcontext

from hypothesis import given, settings
from hypothesis import strategies as st

import kgvoc
from tests.plants import check_plant

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)
# Where a rule prints its limit in two units, a value's unit may change the verdict by design.
ONE_UNIT = [
    ({"state": "CA", "county": "Sacramento"}, "can", ["2-pc inside spray", "interior body spray"]),
    (
        {"state": "NY", "county": "Erie", "potential to emit (tons/yr)": "50"},
        "metal furniture",
        ["coating"],
    ),
    ({"state": "NY", "county": "Kings"}, "auto body", ["basecoat", "clearcoat", "midcoat"]),
    (
        {"state": "MO", "county": "Clay", "coating potential (tons/yr)": "50"},
        "metal parts",
        ["clear coat", "air-dried coating"],
    ),
]
TWO_UNITS = [
    (
        {"state": "CA", "county": "Yolo", "annual usage (gal)": "900"},
        "new wood",
        ["sealer", "clear topcoat", "stain"],
    ),
    (
        {"state": "MD", "county": "Kent", "actual emissions (lb/day)": "900"},
        "wood",
        ["sealer", "clear topcoat"],
    ),
]
KEPT = ("line", "process", "material", "date", "state", "county")


@st.composite
def plants(draw, settings=ONE_UNIT + TWO_UNITS):
    site, process, categories = draw(st.sampled_from(settings))
    line = {
        "line": "L1",
        "process": process,
        "method": draw(st.sampled_from(["HVLP", "airless", "conventional"])),
    }
    if draw(st.booleans()):
        line |= {
            "control device": draw(st.sampled_from(["RTO", "carbon adsorber"])),
            "capture efficiency (%)": str(draw(st.integers(50, 100))),
            "control efficiency (%)": str(draw(st.integers(50, 99))),
            "plan approved": draw(st.sampled_from(["yes", "no"])),
        }
    materials = []
    for name in "ABC":
        voc = Decimal(draw(st.integers(10, 65))) / 10
        actual = voc * draw(st.sampled_from([1, Decimal("0.5")]))
        materials.append(
            {
                "material": name,
                "category": draw(st.sampled_from(categories)),
                "VOC regulatory": f"{voc} lb/gal",
                "VOC actual": f"{actual} lb/gal",
                "VOC density": "7.2 lb/gal",
            }
        )
    rows = st.tuples(st.integers(1, 2), st.sampled_from("ABC"), st.integers(1, 40))
    usage = [
        {
            "date": f"2024-03-0{day}",
            "line": "L1",
            "material": name,
            "amount": f"{gallons} gal",
            "job": f"J{day}",
        }
        for day, name, gallons in draw(st.lists(rows, min_size=1, max_size=6, unique=True))
    ]
    return {"facility": dict(site), "lines": [line], "materials": materials, "usage": usage}


def verdicts(plant):
    return sorted(
        (
            f.outcome,
            str(f.section),
            str(f.line),
            str(f.material),
            f.first_date,
            f.last_date,
            f.records,
        )
        for f in check_plant(**plant).findings
    )


@quick
@given(plants(), st.integers())
def test_row_order_never_changes_a_finding(plant, seed):
    def told(plant):
        return [
            (f.outcome, f.section, f.message, f.arithmetic, f.needs)
            for f in check_plant(**plant).findings
        ]

    shuffled = {
        name: random.Random(seed).sample(plant[name], len(plant[name]))
        for name in ("materials", "usage")
    }
    assert told(plant | shuffled) == told(plant)


def in_metric(cell):
    """Volumes convert exactly. A content is cut at 30 digits, which never lifts it over a limit."""
    number, _, unit = cell.partition(" ")
    with localcontext(prec=30, rounding="ROUND_DOWN"):
        if unit == "gal":
            return f"{Decimal(number) * Decimal('3.785411784')} L"
        grams = Decimal(number) * Decimal("453.59237") if unit == "lb/gal" else None
        return f"{grams / Decimal('3.785411784') / 1000} kg/L" if grams else cell


@quick
@given(plants(ONE_UNIT))
def test_units_never_change_a_verdict(plant):
    metric = {
        name: [{key: in_metric(cell) for key, cell in row.items()} for row in plant[name]]
        for name in ("materials", "usage")
    }
    assert verdicts(plant | metric) == verdicts(plant)


@settings(quick, max_examples=120)
@given(plants(), st.data())
def test_blanking_an_input_never_turns_a_failure_into_a_pass(plant, data):
    before = check_plant(**plant)
    rows = [plant["facility"], *plant["lines"], *plant["materials"], *plant["usage"]]
    row, key = data.draw(st.sampled_from([(r, k) for r in rows for k in r if k not in KEPT]))
    row[key] = ""
    after = check_plant(**plant)

    def rows_of(result, outcome):
        return {
            (finding.alternative_to or finding.section, finding.material, day)
            for finding in result.findings
            if finding.outcome == outcome and finding.first_date == finding.last_date
            for day in [finding.first_date]
        }

    assert not (rows_of(before, "failed") & rows_of(after, "passed")) - rows_of(before, "passed")
    assert before.outcome != kgvoc.Outcome.FAILED or after.outcome != kgvoc.Outcome.PASSED
