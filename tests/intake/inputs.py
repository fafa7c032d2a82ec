"""Writing small inputs and reading them."""

from pathlib import Path

import pytest

import kgvoc
from kgvoc.intake import ReadOptions, read_inputs

KG = "https://w3id.org/kgvoc/def/"
EXAMPLES = Path(__file__).parents[2] / "data" / "examples"
SAVED = Path(__file__).parent / "saved"
PLACE = {"state": "CA", "county": "Sacramento", "process": "can"}
HEAD = "date,line,material,VOC regulatory (g/L),amount (gal)\n"
TABLES = {
    "facility": "facility,state,county\nPlant,CA,Sacramento",
    "lines": "line,process\nL1,can",
    "materials": "material,VOC regulatory (g/L)\nA,400\nB,300",
    "usage": "date,line,material,amount (gal)\n2024-03-01,L1,A,10",
}


def read(path, **options):
    return read_inputs([path], kgvoc.load_rulebook(), ReadOptions(**options))


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_log(folder, content, **options):
    """One flat log, with the place and process given as options."""
    return read(write(folder / "log.csv", content), **PLACE | options)


def write_tables(folder, **tables):
    for name, text in (TABLES | tables).items():
        write(folder / f"{name}.csv", text)
    return folder


def problems(function, *arguments, **options):
    with pytest.raises(kgvoc.InputError) as raised:
        function(*arguments, **options)
    return raised.value.problems


def notices(intake, kind):
    return " ".join(notice.message for notice in intake.notices if notice.kind == kind)


def usage(intake):
    return [record for facility in intake.facilities for record in facility.usage]


def amounts(intake):
    return [record.gallons and record.gallons.low for record in usage(intake)]


def days(intake):
    return [str(record.day) for record in usage(intake)]
