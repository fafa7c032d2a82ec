"""A grid of text, before anything is known of what it holds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kgvoc.errors import InputError, Problem
from kgvoc.facility.model import Origin


class Sheet(NamedTuple):
    origin: Origin
    name: str  # the sheet's name, or the file's without its suffix
    rows: Iterable[Sequence[str]]  # from row 1, empty ones included
    delimiter: str | None = None


def too_large(what: str, most: int, flag: str, origin: Origin) -> InputError:
    remedy = f"Split it up, or raise the limit with {flag}."
    return InputError(Problem(f"It has more than {most:,} {what}.", remedy, *origin))
