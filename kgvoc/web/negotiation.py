"""Choosing a format by the Accept header."""

from collections.abc import Mapping

import mimeparse  # type: ignore[import-untyped]

from kgvoc.sparql.results import GRAPH_FORMATS
from kgvoc.web.problems import refusal

GRAPH_TYPES = {name: kind.media_type for name, kind in GRAPH_FORMATS.items()}
_SUFFIXES = {"+json": "application/json", "+xml": "application/xml"}


def preferred(accept: str | None, offered: Mapping[str, str]) -> str | None:
    """The name of the best of the offered media types. Of equals, the first wins."""
    names = {media: name for name, media in offered.items()}
    for name, media in offered.items():
        for suffix, plain in _SUFFIXES.items():
            if media.endswith(suffix):
                names.setdefault(plain, name)
    try:
        return names.get(mimeparse.best_match(reversed(names), accept or "*/*"))
    except ValueError:  # a malformed header says nothing
        return next(iter(offered))


def negotiate(accept: str | None, offered: Mapping[str, str]) -> str:
    if name := preferred(accept, offered):
        return name
    remedy = f"Accept one of {', '.join(offered.values())}."
    raise refusal(406, "The answer has no form that the Accept header allows.", remedy)
