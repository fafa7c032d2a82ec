"""What every request passes through: a check of its host and its size, and safe headers."""

import asyncio
import ipaddress
import re
from contextlib import suppress

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kgvoc.web.problems import problem_response, refusal
from kgvoc.web.settings import MEGABYTE

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# A report is one file, with its styles inside it. It runs no script.
REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}
_LINGER_SECONDS = 30
_HOST = re.compile(r"(?:\[(?P<ipv6>[^]]+)]|(?P<name>[^:]+))(?::\d*)?")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Guard:
    def __init__(self, app: ASGIApp, max_upload: int, local_only: bool) -> None:
        self._app = app
        self._max_upload = max_upload
        self._local_only = local_only

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        if scope["method"] == "HEAD":  # uvicorn leaves the body off
            scope = {**scope, "method": "GET"}
        exchange = _Exchange(scope, receive, send, self._max_upload)
        app = self._app if self._is_ours(Headers(scope=scope).get("host", "")) else _foreign_host()
        try:
            await app(scope, exchange.receive, exchange.send)
        except asyncio.CancelledError:  # by Ctrl-C, which is no fault to trace
            if not exchange.answering:
                stopping = refusal(503, "The server is stopping.", "Start it again.")
                await problem_response(stopping)(scope, receive, send)

    def _is_ours(self, host: str) -> bool:
        """Another site's page can reach a loopback server by pointing its own name at it."""
        found = _HOST.fullmatch(host)
        return not self._local_only or bool(found and is_loopback(found["ipv6"] or found["name"]))


class _Exchange:
    """One request and its response."""

    def __init__(self, scope: Scope, receive: Receive, send: Send, max_upload: int) -> None:
        self._receive, self._send, self._max_upload = receive, send, max_upload
        self._declared = int(Headers(scope=scope).get("content-length", 0))
        self._received = 0
        self._is_post = self._more_to_come = scope["method"] == "POST"
        self.answering = False

    async def receive(self) -> Message:
        most = self._max_upload * MEGABYTE
        if self._declared <= most:
            message = await self._next()
            if self._received <= most:
                return message
        cause = f"The upload is larger than the limit of {self._max_upload:,} MB."
        raise refusal(413, cause, "Split it up, or raise `kgvoc serve --max-upload`.")

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.answering = True
            headers = MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
            if self._is_post:
                headers["Cache-Control"] = "no-store"
        elif self._more_to_come and not message.get("more_body"):
            # To hang up on a client that is still sending would lose it the refusal.
            await self._send({**message, "more_body": True})
            with suppress(TimeoutError):
                async with asyncio.timeout(_LINGER_SECONDS):
                    while self._more_to_come:
                        await self._next()
            message = {"type": "http.response.body"}
        await self._send(message)

    async def _next(self) -> Message:
        message = await self._receive()
        self._received += len(message.get("body", b""))
        self._more_to_come = message.get("more_body", False)
        return message


def _foreign_host() -> ASGIApp:
    cause = "This server answers only to localhost, and the Host header names something else."
    remedy = "Open it as localhost, or choose another address with `kgvoc serve --host`."
    return problem_response(refusal(400, cause, remedy))
