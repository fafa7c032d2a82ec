"""Options and output that commands share."""

import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from kgvoc.rulebook.book import Rulebook


class TextOrJson(StrEnum):
    TEXT = "text"
    JSON = "json"


Rules = Annotated[
    list[Path] | None,
    typer.Option("--rules", metavar="FOLDER", help="Add your own rule or edition. Repeatable."),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here, not to the screen."),
]
TextOrJsonFormat = Annotated[TextOrJson, typer.Option("--format", help="How to print the result.")]
Date = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The day. Default: today.")]


def rulebook(rules: list[Path] | None) -> "Rulebook":
    from kgvoc.rulebook.book import load_rulebook

    return load_rulebook(rules or ())


def emit(content: str | bytes, output: Path | None = None, inputs: Iterable[Path] = ()) -> None:
    """Print, or write a file whole or not at all, and never over one of the `inputs`."""
    if output is not None:
        from kgvoc.report.files import write_file

        write_file(output, content, inputs)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
        sys.stdout.buffer.flush()
