"""One SHACL result, as plain data that needs no pySHACL to carry."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Violation:
    focus: str
    shape: str
    path: str | None
    value: str | None
    message: str | None
    component: str = ""
    term: str | None = None  # the value, in N-Triples
