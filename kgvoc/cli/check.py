"""kgvoc check"""

import gc
import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from kgvoc.cli import options


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    TURTLE = "turtle"


def command(
    paths: Annotated[
        list[Path], Argument(help="Workbooks, folders of CSV files, flat logs or RDF files.")
    ],
    output_format: Annotated[Format, Option("--format", help="The report's form.")] = Format.TEXT,
    output: options.Output = None,
    everything: Annotated[bool, Option("--all", help="List each pass, and cut no list.")] = False,
    as_if: Annotated[
        str | None, Option(metavar="STATE/COUNTY", help="Check as if the plant stood there.")
    ] = None,
    near_miss: Annotated[
        float, Option(metavar="PERCENT", help="Warn when a pass is this near its limit.")
    ] = 5,
    jobs: Annotated[
        int | None, Option(min=1, help="Processes for many inputs. Default: one a core.")
    ] = None,
    rules: options.Rules = None,
) -> None:
    """Check a facility's records. Exits 1 on a failure, 3 on an open question, 2 on bad input."""
    from kgvoc.cli.progress import progress_bar
    from kgvoc.operations.check import check
    from kgvoc.report.formats import render

    # Records live to the end and hold no cycles, so frequent collections would only rescan them.
    gc.set_threshold(1_000_000, 10, 10)
    with progress_bar() as progress:
        result = check(
            paths,
            as_if=as_if,
            near_miss=near_miss,
            workers=jobs or os.cpu_count() or 1,
            progress=progress,
            rulebook=options.rulebook(rules),
        )
    report = render(result, output_format, everything=everything)
    options.emit(report, output, result.read_from)
    raise Exit(result.exit_status)
