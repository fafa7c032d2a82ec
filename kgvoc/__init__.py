"""US air rules on VOC in industrial surface coatings, as a knowledge graph."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kgvoc.errors import InputError, Problem
    from kgvoc.operations.limit import limit
    from kgvoc.report.json_format import to_json
    from kgvoc.rulebook.answers import Answer, LimitResult, Notice, Quantity
    from kgvoc.rulebook.book import Rulebook, load_rulebook

__all__ = [
    "Answer",
    "InputError",
    "LimitResult",
    "Notice",
    "Problem",
    "Quantity",
    "Rulebook",
    "limit",
    "load_rulebook",
    "to_json",
]

# Each name loads on first use, so that a lookup never waits for pySHACL or the web stack.
_HOMES = {
    "errors": ("InputError", "Problem"),
    "operations.limit": ("limit",),
    "report.json_format": ("to_json",),
    "rulebook.answers": ("Answer", "LimitResult", "Notice", "Quantity"),
    "rulebook.book": ("Rulebook", "load_rulebook"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"kgvoc.{module}"), name)
    raise AttributeError(f"module 'kgvoc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
