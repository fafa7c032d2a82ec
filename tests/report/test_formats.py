import csv
import io
import time
from datetime import datetime

import openpyxl
import pytest

import kgvoc
from kgvoc.report import xlsx_format
from kgvoc.report.formats import EMISSIONS_FORMATS, FORMATS
from kgvoc.report.tables import Table

FORMULAS = ["=1+1", "+1+1", "-1+1", "@A1"]


def csv_rows(result):
    return list(csv.DictReader(io.StringIO(kgvoc.render(result, "csv").decode("utf-8-sig"))))


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def test_csv_has_a_row_for_each_finding(can_plant):
    result = kgvoc.check(can_plant())
    rows = csv_rows(result)
    assert len(rows) == len(result.findings)
    shown = [rows[0][key] for key in ("outcome", "section", "material", "actual", "limit", "unit")]
    assert shown == ["failed", "301", "High", "500.0", "420.0", "g/L"]


def test_csv_is_marked_as_utf8_when_a_name_needs_it(can_plant):
    assert kgvoc.render(kgvoc.check(can_plant()), "csv").startswith(b"outcome,")
    assert kgvoc.render(kgvoc.check(can_plant("Émail")), "csv").startswith(b"\xef\xbb\xbfoutcome,")


def test_the_workbook_has_filters_and_real_numbers_and_dates(can_plant):
    book = workbook(kgvoc.render(kgvoc.check(can_plant(), emissions=True), "xlsx"))
    assert book["Summary"]["A1"].value.startswith("FAILED: 1 problem")
    assert all(sheet.auto_filter.ref for sheet in book)
    first = dict(zip(*list(book["Findings"].values)[:2], strict=True))
    assert (first["actual"], first["first date"]) == (500, datetime(2024, 3, 1))
    whole = next(row for row in book["Emissions"].values if row[1:3] == ("whole-log", "facility"))
    assert whole[6] == 30
    assert whole[10] == pytest.approx((500 * 0.2 + 300 + 300) * 10 * 3.785411784 / 453.59237)


def test_rows_beyond_one_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(xlsx_format, "ROWS_A_SHEET", 2)
    book = workbook(xlsx_format.to_xlsx([Table("Days", {"n": 5}, [[1], [2], [3]])]))
    assert {sheet.title: list(sheet.values) for sheet in book} == {
        "Days": [("n",), (1,), (2,)],
        "Days 2": [("n",), (3,)],
    }


@pytest.mark.parametrize("name", [*FORMULAS, "<r><t>x</t></r>", "{=1+1}", "https://example.org"])
def test_a_name_stays_text_in_a_workbook(can_plant, name):
    result = kgvoc.check(can_plant(name, facility=name), emissions=True)
    book = workbook(kgvoc.render(result, "xlsx"))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert book["Findings"]["F2"].value.strip() == name


@pytest.mark.parametrize("name", FORMULAS)
def test_a_name_stays_text_in_csv(can_plant, name):
    folder = can_plant(name, facility=name)
    for result in (kgvoc.check(folder), kgvoc.emissions(folder)):
        cells = [cell for row in csv_rows(result) for cell in row.values()]
        assert f"'{name}" in cells
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


@pytest.mark.parametrize("form", ["text", "csv", "html", "json", "turtle"])
def test_no_control_character_reaches_a_report(can_plant, form):
    result = kgvoc.check(can_plant("A\x1b[2J\x07B", facility="C\x1b[31m"), emissions=True)
    assert not set(kgvoc.render(result, form)) & {0x1B, 0x07}


def test_the_same_input_gives_the_same_bytes_at_any_time(can_plant, monkeypatch):
    def reports():
        checked, emitted = kgvoc.check(folder, emissions=True), kgvoc.emissions(folder)
        pairs = [(checked, f) for f in FORMATS] + [(emitted, f) for f in EMISSIONS_FORMATS]
        return [kgvoc.render(*pair) for pair in pairs]

    folder = can_plant()
    first = reports()
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert reports() == first
    assert workbook(first[-1]).properties.modified == datetime(2000, 1, 1)


def test_input_that_could_not_be_read_shows_in_every_report(can_plant, tmp_path):
    result = kgvoc.check([can_plant(), tmp_path / "absent.xlsx"])
    for form in ("text", "json", "csv", "html"):
        assert b"absent.xlsx" in kgvoc.render(result, form)
    assert "absent.xlsx" in str(list(workbook(kgvoc.render(result, "xlsx"))["Findings"].values))


def test_a_format_that_a_result_lacks_is_refused(can_plant):
    with pytest.raises(kgvoc.InputError, match="text, json, csv, xlsx"):
        kgvoc.render(kgvoc.emissions(can_plant()), "turtle")
