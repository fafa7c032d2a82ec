"""Plain text that wraps to the terminal."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Sequence

from kgvoc.rulebook.answers import Notice

# Control characters in a user's names could otherwise drive the terminal.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def paragraph(text: str, indent: int = 0, lead: str = "") -> str:
    """Wrapped text. `lead` starts the first line, and the others hang under its end."""
    width = max(60, min(100, shutil.get_terminal_size((100, 24)).columns))
    return textwrap.fill(
        printable(text),
        width,
        initial_indent=" " * indent + lead,
        subsequent_indent=" " * (indent + len(lead)),
        break_long_words=False,
        break_on_hyphens=False,
    )


def bullets(items: Iterable[str], indent: int = 2) -> list[str]:
    return [paragraph(item, indent, "- ") for item in items]


def notice_lines(notices: Iterable[Notice]) -> list[str]:
    return [paragraph(f"{n.kind.upper().replace('-', ' ')}: {n.message}", 0, "! ") for n in notices]


def columns(rows: Sequence[Sequence[str]], indent: int = 0) -> list[str]:
    """Rows as left-aligned columns."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        " " * indent + "  ".join(c.ljust(w) for c, w in zip(row, widths, strict=True)).rstrip()
        for row in cells
    ]
