"""A facility as a graph with plain decimals, for SPARQL and for the data shapes."""

from collections.abc import Iterator, Mapping
from datetime import date
from fractions import Fraction
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode, Quad

from kgvoc.chemistry.figures import Measure, as_decimal
from kgvoc.chemistry.units import GALLON
from kgvoc.facility.model import Cell, Facility, Record, Row
from kgvoc.rulebook.book import Rulebook
from kgvoc.rulebook.facts import Fact
from kgvoc.rulebook.graph import BASE, KG, RDF, RDFS, typed

__all__ = ["facility_iri", "facility_quads", "line_iri", "material_iri"]

_TYPE = NamedNode(RDF + "type")
_LABEL = NamedNode(RDFS + "label")
# The key under which each kind of row holds its own name, which becomes its label.
NAME_KEYS = {"Facility": "facility", "Line": "line", "Material": "material"}


def facility_iri(name: str) -> str:
    return f"{BASE}facility/{_segment(name)}"


def line_iri(facility_name: str, line: str) -> str:
    return f"{facility_iri(facility_name)}/line/{_segment(line)}"


def material_iri(facility_name: str, material: str) -> str:
    """For a material or a mix."""
    return f"{facility_iri(facility_name)}/material/{_segment(material)}"


def facility_quads(facility: Facility, book: Rulebook, *, usage: bool = True) -> Iterator[Quad]:
    """The facility in the ontology's terms, with each quantity a decimal in its `kg:unit`.

    A range or bound gives its upper end, or its lower if it has no other, and a `kg:statedRange`
    with both. The facility is `kg:within` its county. Records are numbered from 1, in order.
    """
    writer = _Writer(facility.name, book)
    if county := facility.location.county_iri:
        yield Quad(writer.site, NamedNode(KG + "within"), NamedNode(county))
    for name in facility.mixes:
        mix = material_iri(facility.name, name)
        yield Quad(NamedNode(mix), _TYPE, NamedNode(KG + "Mix"))
        yield from writer.quads(mix, "Material", {"material": name})
    for iri, kind, row in rows_of(facility):
        yield from writer.quads(iri, kind, row.values)
    for position, record in enumerate(facility.usage if usage else (), 1):
        yield from writer.quads(
            record_iri(facility.name, position), "UsageRecord", cells_of(record)
        )


def record_iri(facility_name: str, position: int) -> str:
    return f"{facility_iri(facility_name)}/usage/{position}"


def rows_of(facility: Facility) -> Iterator[tuple[str, str, Row]]:
    """Every row but usage, with its IRI and the local name of its class."""
    name = facility.name
    yield facility_iri(name), "Facility", facility.details
    for line, row in facility.lines.items():
        yield line_iri(name, line), "Line", row
    for material, row in facility.materials.items():
        yield material_iri(name, material), "Material", row
    for kind, step, groups in (
        ("MixPart", "part", facility.mixes),
        ("Ingredient", "ingredient", facility.ingredients),
    ):
        for owner, rows in groups.items():
            for position, row in enumerate(rows, 1):
                yield f"{material_iri(name, owner)}/{step}/{position}", kind, row
    for position, row in enumerate(facility.permits, 1):
        yield f"{facility_iri(name)}/permit/{position}", "PermitCondition", row


def cells_of(record: Record) -> dict[str, Cell]:
    """A record's filled cells, by key."""
    cells: dict[str, Cell | None] = {
        "date": record.day,
        "through": None if record.through == record.day else record.through,
        "line": record.line,
        "material": record.material,
        "amount": record.gallons and Measure(record.gallons, GALLON),
        "substrate": record.substrate,
        "job": record.job,
    }
    return {key: cell for key, cell in (*cells.items(), *record.details) if cell is not None}


class _Writer:
    def __init__(self, name: str, book: Rulebook) -> None:
        self._name, self._columns = name, book.columns
        self._predicates = {key: NamedNode(fact.iri) for key, fact in book.columns.items()}
        # The cell is kept beside its terms, so that no other can take over its identity.
        self._terms: dict[tuple[str, int], tuple[object, list[NamedNode | Literal]]] = {}
        self.site = NamedNode(facility_iri(name))

    def quads(self, iri: str, kind: str, cells: Mapping[str, Cell]) -> Iterator[Quad]:
        node = NamedNode(iri)
        yield Quad(node, _TYPE, NamedNode(KG + kind))
        if kind != "Facility":
            yield Quad(node, self._predicates["facility"], self.site)
        for key, cell in cells.items():
            if key == NAME_KEYS.get(kind):
                yield Quad(node, _LABEL, Literal(str(cell)))
                continue
            value = cell.span if isinstance(cell, Measure) else cell
            if (known := self._terms.get((key, id(value)))) is None:
                known = self._terms[key, id(value)] = value, self._objects(self._columns[key], cell)
            for term in known[1]:
                yield Quad(node, self._predicates[key], term)
            if isinstance(cell, Measure) and not cell.span.exact:
                yield from _range_quads(node, self._columns[key], cell)

    def _objects(self, fact: Fact, cell: Cell) -> list[NamedNode | Literal]:
        if isinstance(cell, Measure):
            return [_decimal(cell.span.high if cell.span.bounded else cell.span.low, fact)]
        if isinstance(cell, tuple):
            return [NamedNode(str(iri)) for iri in cell]
        if isinstance(cell, date):
            return [typed(cell, "date")]
        if isinstance(cell, str) and fact.datatype in ("Line", "Material", "Mix"):
            iri = line_iri if fact.datatype == "Line" else material_iri
            return [NamedNode(iri(self._name, cell))]
        return [Literal(cell)]


def _range_quads(node: NamedNode, fact: Fact, measure: Measure) -> Iterator[Quad]:
    stated = NamedNode(f"{node.value}#{fact.key}")
    yield Quad(node, NamedNode(KG + "statedRange"), stated)
    yield Quad(stated, NamedNode(KG + "rangeOf"), NamedNode(fact.iri))
    yield Quad(stated, NamedNode(KG + "lowerEnd"), _decimal(measure.span.low, fact))
    if measure.span.bounded:
        yield Quad(stated, NamedNode(KG + "upperEnd"), _decimal(measure.span.high, fact))


def _decimal(number: Fraction, fact: Fact) -> Literal:
    return typed(f"{as_decimal(number / (fact.unit.size if fact.unit else 1)):f}", "decimal")


def _segment(name: str) -> str:
    # A segment of dots would be read as a step up the path.
    return quote(name, safe="") if name.strip(".") else name.replace(".", "%2E")
