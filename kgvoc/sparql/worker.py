"""An engine in a process of its own, because pyoxigraph cannot be stopped in any other way."""

import threading
from collections.abc import Iterable, Mapping
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Self

from pyoxigraph import Quad, RdfFormat, parse, serialize

from kgvoc.errors import InputError, Problem
from kgvoc.processes import follow_parent, spawn
from kgvoc.rulebook.book import Rulebook
from kgvoc.sparql.engine import Engine
from kgvoc.sparql.results import QueryResult


class QueryTimeout(InputError):
    """The query was stopped at its time limit."""


class Worker:
    """Runs one query at a time, for any thread. A killed process is replaced by the next query."""

    def __init__(self, book: Rulebook, data: Iterable[Quad] = ()) -> None:
        self._book = book
        self._data = serialize(data, format=RdfFormat.N_TRIPLES) or b""
        self._turn = threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None

    def run(
        self,
        text: str,
        parameters: Mapping[str, str] | None = None,
        max_rows: int | None = None,
        *,
        seconds: float,
    ) -> QueryResult:
        """As `Engine.run`. The time limit leaves out waiting for a turn and loading the graph."""
        with self._turn:
            pipe = self._started()
            try:
                pipe.send((text, dict(parameters or {}), max_rows))
                if not pipe.poll(seconds):
                    cause = f"The query was stopped at the limit of {seconds:g} seconds."
                    raise QueryTimeout(Problem(cause, "Narrow it, or raise the time limit."))
                answer: QueryResult | InputError = pipe.recv()
            except (EOFError, OSError):
                self.close()
                cause = "The query is too large or too deeply nested to run."
                raise InputError(Problem(cause, "Simplify it.")) from None
            except BaseException:
                self.close()
                raise
        if isinstance(answer, InputError):
            raise answer
        return answer

    def close(self) -> None:
        running, self._running = self._running, None
        if running:
            process, pipe = running
            process.kill()
            process.join()
            pipe.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _started(self) -> Connection:
        if self._running is None:
            _, pipe = self._running = spawn(_serve)
            try:
                pipe.send((self._book, self._data))
                pipe.recv()
            except BaseException:
                self.close()
                raise
        return self._running[1]


def _serve(pipe: Connection) -> None:
    follow_parent()
    book, data = pipe.recv()
    engine = Engine(book, parse(data, RdfFormat.N_TRIPLES))
    pipe.send("ready")
    while True:
        try:
            pipe.send(engine.run(*pipe.recv()))
        except InputError as error:
            pipe.send(error)
        except EOFError:
            return
