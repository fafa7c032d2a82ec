"""Real servers for tests, started as a user starts them."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

from tests.terminal import ROOT

EXAMPLES = ROOT / "data" / "examples"
PATIENCE = 120  # seconds; only a broken server uses them up
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
# Rule 452, section 301, sets this category at 420 g/L.
BODY_SPRAY = {
    "state": "CA",
    "county": "Sacramento",
    "process": "can",
    "category": "two-piece can interior body spray",
    "date": "2024-03-01",
}


@dataclass
class Server:
    url: str
    http: httpx.Client
    process: subprocess.Popen
    uploads: Path  # its folder for temporary files
    log: Path

    def health(self):
        return self.http.get("/api/health").json()

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    @contextmanager
    def begun(self, target, body=b"", length=None, media_type="text/csv"):
        """A POST that stays open, and whose client leaves at the end of the block."""
        head = (
            f"POST {target} HTTP/1.1\r\nHost: localhost\r\nAccept: application/x-ndjson\r\n"
            f"Content-Type: {media_type}\r\nContent-Length: {length or len(body)}\r\n\r\n"
        )
        address = ("127.0.0.1", self.http.base_url.port)
        with socket.create_connection(address, PATIENCE) as link, link.makefile("rb") as reply:
            link.sendall(head.encode() + body)
            yield reply


@contextmanager
def serving(folder, *flags):
    uploads, log = folder / "uploads", folder / "stderr.txt"
    uploads.mkdir()
    command = [sys.executable, "-m", "kgvoc", "serve", "--port", "0", *map(str, flags)]
    environment = os.environ | {"TMPDIR": str(uploads)}
    with (
        log.open("w") as stderr,
        subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=stderr, text=True
        ) as process,
    ):
        try:
            port = re.search(r":(\d+)/", process.stdout.readline())
            assert port, log.read_text()
            url = f"http://127.0.0.1:{port[1]}"
            with httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False) as http:
                yield Server(url, http, process, uploads, log)
        finally:
            process.terminate()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def files_of(folder, field="files"):
    return [(field, (path.name, path.read_bytes())) for path in sorted(folder.iterdir())]


def log_of(facility="Plant", voc=500, rows=1):
    """A flat log of an invented plant under the 420 g/L limit of `BODY_SPRAY`."""
    head = "facility,state,county,process,line,material,category,VOC regulatory (g/L),date,gallons"
    row = f"{facility},CA,Sacramento,can,L1,Liner,{BODY_SPRAY['category']},{voc},2024-03-01,5\n"
    return f"{head}\n{row * rows}".encode()


def problems(response, status):
    """The problems in an RFC 9457 response."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()["problems"]
