"""Results as responses."""

from collections.abc import Callable
from typing import TypeVar

from starlette.responses import Response

from kgvoc.report.formats import FORMATS
from kgvoc.report.json_format import to_json
from kgvoc.web.guard import REPORT_POLICY
from kgvoc.web.jobs import Document

T = TypeVar("T")


def printed(result: T, form: str = "json", as_text: Callable[[T], str] = str) -> Response:
    content = as_text(result) if form == "text" else to_json(result)
    return Response(content, media_type=FORMATS[form].media_type)


def attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}


def report(document: Document, stem: str, form: str, download: bool = False) -> Response:
    headers = {**document.headers, "Content-Security-Policy": REPORT_POLICY}
    if download or form not in ("json", "text", "html"):
        headers |= attachment(stem + FORMATS[form].suffix)
    return Response(document.content, 200, headers, document.media_type)
