"""Seeded, invented plants of any size, one kind for each rule, written as folders of CSV files."""

import csv
import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

MATERIALS = 200
_LAST_DAY = date(2025, 12, 31)
_ENTRIES_A_DAY = 4
_MATERIALS_A_LINE = 12

Row = dict[str, object]


@dataclass(frozen=True)
class Kind:
    site: Mapping[str, object]
    process: str
    limits: Mapping[str, float]  # about the limit of each category, in `unit`
    unit: str
    jobs: bool = False
    # A line that averages coats of one category draws its materials from that category.
    one_category_a_line: bool = False


KINDS = {
    "smaqmd-452": Kind(
        {"state": "CA", "county": "Sacramento"},
        "can",
        {
            "interior base coating": 225,
            "two-piece can exterior base coating": 250,
            "two-piece can interior body spray": 420,
            "three-piece can interior body spray": 360,
            "three-piece can side seam spray": 660,
        },
        "g/L",
    ),
    "ysaqmd-2.39": Kind(
        {"state": "CA", "county": "Yolo"},
        "new wood products",
        {"clear topcoat": 275, "conversion varnish": 550, "sealer": 275, "high-solids stain": 350},
        "g/L",
        jobs=True,
    ),
    "mo-10-2.230": Kind(
        {"state": "MO", "county": "Jackson", "coating potential (tons/yr)": 90_000},
        "miscellaneous metal parts",
        {"clear coat": 4.3, "extreme performance coating": 3.5, "all other coatings": 3.0},
        "lb/gal",
        one_category_a_line=True,
    ),
    "ny-228": Kind(
        {"state": "NY", "county": "Queens"},
        "mobile equipment refinishing",
        {"automotive primer-surfacer": 4.8, "basecoat": 6.0, "clearcoat": 4.6},
        "lb/gal",
        jobs=True,
    ),
    "md-26.11.19": Kind(
        {"state": "MD", "county": "Howard", "actual emissions (lb/day)": 900_000},
        "new wood products",
        {"stain": 250, "sealer": 200, "clear topcoat": 680, "pigmented coating": 550},
        "g/L",
    ),
}


def write_plant(
    folder: Path, rule: str, records: int, *, seed: int = 1, scattered: bool = False
) -> Path:
    """About one material in eight is over its limit, and one line in five has an oxidizer.

    With `scattered`, any material may be used on any line, which makes the most groups.
    """
    kind, chance = KINDS[rule], random.Random(f"{rule} {records} {seed}")
    count = max(2, round(records**0.7 / 160))
    lines = [_line(kind, number) for number in range(1, count + 1)]
    materials = [_material(kind, number, chance) for number in range(min(MATERIALS, records // 5))]
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / "facility.csv", [{"facility": f"Invented plant {seed}", **kind.site}])
    _write(folder / "lines.csv", lines)
    _write(folder / "materials.csv", materials)
    stocks = {
        str(line["line"]): materials if scattered else _stock(kind, materials, chance)
        for line in lines
    }
    _write(folder / "usage.csv", _usage(kind, stocks, records, chance))
    return folder


def _line(kind: Kind, number: int) -> Row:
    controlled = number % 5 == 0
    return {
        "line": f"Line {number}",
        "process": kind.process,
        "method": "HVLP" if number % 3 else "electrostatic spray",
        "control device": "thermal oxidizer" if controlled else "",
        "capture efficiency (%)": 96 if controlled else "",
        "control efficiency (%)": 98 if controlled else "",
        "plan approved": "yes" if controlled else "",
    }


def _material(kind: Kind, number: int, chance: random.Random) -> Row:
    category = list(kind.limits)[number % len(kind.limits)]
    factor = chance.uniform(1.01, 1.2) if chance.random() < 1 / 8 else chance.uniform(0.6, 0.99)
    digits = 0 if kind.unit == "g/L" else 2
    voc = round(kind.limits[category] * factor, digits)
    return {
        "material": f"Product {number}",
        "manufacturer": "Example Coatings",
        "product code": f"EC-{number}",
        "category": category,
        f"VOC regulatory ({kind.unit})": voc,
        f"VOC actual ({kind.unit})": round(voc * chance.choice([1, 1, 0.45, 0.7]), digits),
        "VOC density (lb/gal)": round(chance.uniform(7.3, 7.9), 2),
    }


def _stock(kind: Kind, materials: list[Row], chance: random.Random) -> list[Row]:
    categories = list(kind.limits)
    if kind.one_category_a_line:
        categories = [chance.choice(categories)]
    stock = []
    for category in categories:
        choices = [material for material in materials if material["category"] == category]
        stock += chance.sample(choices, min(len(choices), _MATERIALS_A_LINE // len(categories)))
    return stock


def _usage(
    kind: Kind, stocks: Mapping[str, list[Row]], records: int, chance: random.Random
) -> Iterator[Row]:
    by_category = {
        line: [[m for m in stock if m["category"] == category] for category in kind.limits]
        for line, stock in stocks.items()
    }
    batch = len(kind.limits) if kind.jobs else _ENTRIES_A_DAY
    days = -(-records // (batch * len(stocks)))
    for number in range(records):
        job, coat = divmod(number, batch)
        day, place = divmod(job, len(stocks))
        line = f"Line {place + 1}"
        material = chance.choice(by_category[line][coat] if kind.jobs else stocks[line])
        yield {
            "date": _LAST_DAY - timedelta(days - 1 - day),
            "line": line,
            "material": material["material"],
            "amount (gal)": round(chance.uniform(0.5, 60), 1),
            "substrate": "" if chance.random() < 0.001 else "as ordered",
            **({"job": f"J{job}"} if kind.jobs else {}),
        }


def _write(path: Path, rows: Iterable[Row]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        for number, row in enumerate(rows):
            if not number:
                writer.writerow(row)
            writer.writerow(row.values())
