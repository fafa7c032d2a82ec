"""What every request passes through: a check of its host and its size, and safe headers."""

import asyncio
import ipaddress
import re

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
        headers = Headers(scope=scope)
        declared, received = int(headers.get("content-length", 0)), 0
        answering = False

        async def receive_within_limit() -> Message:
            nonlocal received
            self._check_size(declared)
            message = await receive()
            received += len(message.get("body", b""))
            self._check_size(received)
            return message

        async def send_safely(message: Message) -> None:
            nonlocal answering
            if message["type"] == "http.response.start":
                answering = True
                sent = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    sent.setdefault(name, value)
                if scope["method"] == "POST":
                    sent["Cache-Control"] = "no-store"
            await send(message)

        app = self._app if self._is_ours(headers.get("host", "")) else _foreign_host()
        try:
            await app(scope, receive_within_limit, send_safely)
        except asyncio.CancelledError:  # by Ctrl-C, which is no fault to trace
            if not answering:
                stopping = refusal(503, "The server is stopping.", "Start it again.")
                await problem_response(stopping)(scope, receive, send_safely)

    def _is_ours(self, host: str) -> bool:
        """Another site's page can reach a loopback server by pointing its own name at it."""
        found = _HOST.fullmatch(host)
        return not self._local_only or bool(found and is_loopback(found["ipv6"] or found["name"]))

    def _check_size(self, size: int) -> None:
        if size > self._max_upload * MEGABYTE:
            cause = f"The upload is larger than the limit of {self._max_upload:,} MB."
            raise refusal(413, cause, "Split it up, or raise `kgvoc serve --max-upload`.")


def _foreign_host() -> ASGIApp:
    cause = "This server answers only to localhost, and the Host header names something else."
    remedy = "Open it as localhost, or choose another address with `kgvoc serve --host`."
    return problem_response(refusal(400, cause, remedy))
