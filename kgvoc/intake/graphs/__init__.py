"""RDF, read into the same tables as a workbook is."""

from kgvoc.intake.graphs.tables import read_graph

__all__ = ["read_graph"]
