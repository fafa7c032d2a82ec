"""The application: its routes, its errors, and the life of its workers."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import cache
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from pyoxigraph import Quad
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from kgvoc.errors import InputError
from kgvoc.rulebook.book import Rulebook
from kgvoc.web import openapi
from kgvoc.web.api import lookups, records, sparql
from kgvoc.web.guard import Guard
from kgvoc.web.pages import check, compare, docs, limit, query, rules
from kgvoc.web.pages.rendering import error_page
from kgvoc.web.problems import problem_response, refusal
from kgvoc.web.settings import Settings
from kgvoc.web.site import Site

_DESCRIPTION = (
    "Look up a VOC limit, compare rules, or check a facility's records. Parameters are the "
    "command line's flags, spelled with - or _, and the JSON is the command line's."
)
_EXAMPLE_QUERY = "SELECT ?id ?title WHERE { [] a kg:Rule ; skos:notation ?id ; rdfs:label ?title }"


def create_app(
    book: Rulebook, settings: Settings, data: Sequence[Quad] = (), *, local_only: bool = True
) -> FastAPI:
    """`data` is the facilities for /sparql. `local_only` refuses any Host but loopback."""
    site = Site(book, data, settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        try:
            site.checks.warm()
            site.queries.warm()
            yield
        finally:
            await asyncio.gather(site.checks.close(), site.queries.close())

    app = FastAPI(
        title="kgvoc",
        version=version("kgvoc"),
        description=_DESCRIPTION,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
        docs_url=None,  # FastAPI's own pages load their scripts from the internet
        redoc_url=None,
        exception_handlers=dict.fromkeys(
            (InputError, HTTPException, ClientDisconnect, Exception), _error
        ),
    )
    app.state.site = site
    app.add_middleware(Guard, max_upload=settings.max_upload, local_only=local_only)
    for api in (lookups, records, sparql):
        app.include_router(api.router)
    for pages in (limit, check, compare, rules, query, docs):
        app.include_router(pages.router, include_in_schema=False)
    app.mount("/static", StaticFiles(packages=[("kgvoc.web", "static")]))
    generate = app.openapi

    def describe() -> dict[str, Any]:
        named = {"rule": book.rules[0].id, "column": "process", "query": _EXAMPLE_QUERY}
        return openapi.completed(generate(), next(iter(site.directory.samples), {}) | named)

    app.openapi = cache(describe)  # type: ignore[method-assign]
    return app


async def _error(request: Request, error: Exception) -> Response:
    for_programs = request.url.path.startswith(("/api/", "/sparql"))
    explained = _explained(error)
    if not for_programs and "text/html" in request.headers.get("accept", ""):
        response = error_page(explained)
    else:
        response = problem_response(explained)
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def _explained(error: Exception) -> InputError:
    match error:
        case InputError():
            return error
        case HTTPException(status_code=404):
            return refusal(404, "There is nothing at this address.", "Check its spelling.")
        case HTTPException():
            cause = f"{error.detail.rstrip('.')}."
            return refusal(error.status_code, cause, "/docs describes each request.")
        case ClientDisconnect():
            return refusal(400, "The request was broken off.", "Send it again.")
    return refusal(500, "kgvoc has a fault.", "The server's terminal shows where.")
