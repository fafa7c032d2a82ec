"""The one place that runs pySHACL."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass

import pyshacl
import rdflib
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Store
from rdflib.namespace import RDF, SH

from kgvoc.rulebook.graph import XSD
from kgvoc.rulebook.violation import Violation

# pySHACL keeps module state, and rdflib's SPARQL parser can stay broken after a race.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Validation:
    violations: tuple[Violation, ...]
    report: rdflib.Graph  # the W3C validation report


def validate(data: Store, shapes: Iterable[Quad]) -> Validation:
    """Validate with no inference, so that a mistyped class never satisfies a shape."""
    graph = rdflib.Graph()
    for quad in shapes:
        graph.add((_term(quad.subject), _term(quad.predicate), _term(quad.object)))
    with _ONE_AT_A_TIME:
        _, report, _ = pyshacl.validate(
            data,  # type: ignore[arg-type]  # its annotation omits the Store that it supports
            shacl_graph=graph,
            advanced=True,
            inference="none",
        )
    if not isinstance(report, rdflib.Graph):
        # pySHACL returns its failures in place of the report.
        raise RuntimeError(f"pySHACL could not validate: {report}")

    def text(result: rdflib.term.Node, predicate: rdflib.URIRef) -> str | None:
        node = report.value(result, predicate)
        return None if node is None else node.n3() if isinstance(node, rdflib.BNode) else str(node)

    violations = tuple(
        Violation(
            text(result, SH.focusNode) or "",
            text(result, SH.sourceShape) or "",
            text(result, SH.resultPath),
            text(result, SH.value),
            text(result, SH.resultMessage),
            text(result, SH.sourceConstraintComponent) or "",
            None if (value := report.value(result, SH.value)) is None else value.n3(),
        )
        for head in report.subjects(RDF.type, SH.ValidationReport)
        for result in report.objects(head, SH.result)
    )
    return Validation(violations, report)


def _term(term: object) -> rdflib.URIRef | rdflib.BNode | rdflib.Literal:
    if isinstance(term, NamedNode):
        return rdflib.URIRef(term.value)
    if isinstance(term, BlankNode):
        return rdflib.BNode(term.value)
    if not isinstance(term, Literal):
        raise TypeError(f"A shape cannot hold {term}.")
    if term.language or term.datatype.value == XSD + "string":
        return rdflib.Literal(term.value, lang=term.language)
    return rdflib.Literal(term.value, datatype=rdflib.URIRef(term.datatype.value))
