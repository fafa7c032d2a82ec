"""Every form in which a check can be written."""

from kgvoc.compliance.results import CheckResult
from kgvoc.errors import InputError, Problem
from kgvoc.report.check_text import check_text
from kgvoc.report.json_format import to_json
from kgvoc.report.shacl_report import shacl_report


def render(result: CheckResult, form: str = "text", *, everything: bool = False) -> bytes:
    """A check's report as text, json or turtle. `everything` makes the text list each pass."""
    if form == "text":
        return check_text(result, everything).encode()
    if form == "json":
        return to_json(result).encode()
    if form == "turtle":
        return shacl_report(result).encode()
    raise InputError(Problem(f'"{form}" is not a report format.', "Use text, json or turtle."))
