"""The worked examples in docs/model.md and docs/queries.md."""

import re

import kgvoc
from tests.plants import outcomes


def block(page, language):
    text = (kgvoc.load_rulebook().root / "docs" / page).read_text(encoding="utf-8")
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)[-1]


def test_the_worked_facility_fails_in_sacramento_and_passes_in_new_york(tmp_path):
    plant = tmp_path / "plant.ttl"
    plant.write_text(block("model.md", "turtle"))
    assert outcomes(kgvoc.check(plant), "301") == {"failed"}
    assert outcomes(kgvoc.check(plant, as_if="NY/Kings"), "228.7") == {"passed"}


def test_the_worked_query_finds_the_refinishing_rows_of_2005():
    rows = kgvoc.query(block("queries.md", "sparql"), {"rule": "ny-228"}).rows
    found = {category.value: limit.value for category, limit in rows}
    assert found["automotive pretreatment primer"] == "6.5 lb/gal"
    assert "coil coating" not in found
