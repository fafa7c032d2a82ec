"""The benchmark's plants, which a test can check though it never times them."""

import pytest

import kgvoc
from benchmarks import validators
from benchmarks.plants import KINDS, write_plant


@pytest.mark.parametrize("rule", KINDS)
def test_each_plant_is_repeatable_and_comes_under_its_rule(tmp_path, rule):
    first, second = (write_plant(tmp_path / name, rule, 300) for name in "ab")
    assert (first / "usage.csv").read_bytes() == (second / "usage.csv").read_bytes()
    result = kgvoc.check(first)
    assert {finding.rule for finding in result.findings} == {rule}
    assert (result.facilities[0].records, result.facilities[0].counts.cannot_tell) == (300, 0)


def test_grouping_finds_the_records_that_plain_pyshacl_does(tmp_path):
    folder, turtle = write_plant(tmp_path / "plant", "smaqmd-452", 100), tmp_path / "plant.ttl"
    turtle.write_text(kgvoc.convert(folder).turtle, encoding="utf-8")
    _, rows = validators.validate("pySHACL", *validators.prepare(turtle, "smaqmd-452"))
    assert rows
    assert rows == validators.failed_rows(folder)
