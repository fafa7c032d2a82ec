"""Small invented plants for tests, written as CSV folders and checked in process."""

import csv
import io
import json
import tempfile
from pathlib import Path

import kgvoc

TABLES = ("lines", "materials", "mixes", "ingredients", "usage", "permits")
# Records that a test is not about are filled in, so that they raise no finding of their own.
FILLERS = {
    "materials": {"manufacturer": "Example Coatings", "product code": "EC-1"},
    "usage": {"substrate": "as described"},
}


def rows(text):
    return list(csv.DictReader(io.StringIO("\n".join(map(str.strip, text.strip().splitlines())))))


def write_plant(folder, facility, **tables):
    """`facility` is a dict. Each other table is CSV text or a list of dicts."""
    content = {"facility": [{"facility": "Plant", **facility}]}
    for name, table in tables.items():
        listed = rows(table) if isinstance(table, str) else table
        content[name] = [FILLERS.get(name, {}) | row for row in listed]
    Path(folder).mkdir(exist_ok=True)
    for name, listed in content.items():
        with (Path(folder) / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list({key: None for row in listed for key in row}))
            writer.writeheader()
            writer.writerows(listed)
    return Path(folder)


def check_plant(facility, **arguments):
    """Keywords that name a table are written out. The rest go to `kgvoc.check`."""
    tables = {name: arguments.pop(name) for name in TABLES if name in arguments}
    with tempfile.TemporaryDirectory() as folder:
        return kgvoc.check(write_plant(folder, facility, **tables), **arguments)


def as_json(result):
    return json.loads(kgvoc.to_json(result))


def outcomes(result, section="", **fields):
    """The outcomes of the findings under a section that have these field values."""
    return {
        str(finding.outcome)
        for finding in result.findings
        if (finding.section or "").startswith(section)
        and all(getattr(finding, key) == value for key, value in fields.items())
    }
