"""The OpenAPI description as a page, with a form to try each request."""

from typing import Any

from fastapi import APIRouter, Request, Response

from kgvoc.web.pages.rendering import page

router = APIRouter()


@router.get("/docs")
def api_page(request: Request) -> Response:
    document = request.app.openapi()
    by_tag: dict[str, list[tuple[str, str, Any]]] = {}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            by_tag.setdefault(operation["tags"][0], []).append((method, path, operation))
    return page("docs.html", document=document, by_tag=by_tag)
