"""The command line. A command imports its machinery when it runs, so that help is instant."""

import gc
import os
import sys

import typer

from kgvoc.cli import (
    check,
    compare,
    convert,
    emissions,
    export,
    limit,
    query,
    rules,
    serve,
    template,
    terms,
)
from kgvoc.errors import InputError

__all__ = ["main"]

BAD_INPUT = 2

app = typer.Typer(
    help="US air rules on VOC in industrial surface coatings: look up a limit, or check records.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command("limit")(limit.command)
app.command("check")(check.command)
app.command("emissions")(emissions.command)
app.command("template")(template.command)
app.command("convert")(convert.command)
app.command("compare")(compare.command)
app.command("query")(query.command)
app.command("export")(export.command)
app.command("serve")(serve.command)
app.command("rules")(rules.command)
app.command("terms")(terms.command)


def main() -> None:
    # The rulebook and the records live to the end, so frequent collections would only rescan them.
    gc.set_threshold(1_000_000, 10, 10)
    try:
        app(prog_name="kgvoc")
    except InputError as error:
        count = len(error.problems)
        heading = f"{count} problems in the input:\n" if count > 1 else ""
        print(f"kgvoc: {heading}{error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # nor need they be scanned on the way out
