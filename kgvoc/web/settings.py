"""How much one server takes on. Each limit has a flag of `kgvoc serve`, named after it."""

from dataclasses import dataclass

from kgvoc.intake.options import Limits

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Settings:
    max_upload: int = 200  # megabytes in one request
    max_checks: int = 32  # running or waiting for a worker
    max_queries: int = 64
    check_timeout: float = 600  # seconds
    query_timeout: float = 15
    max_results: int = 100_000  # rows or triples
    max_memory: int = 4_000  # megabytes, in each worker
    workers: int = 2  # processes for checks, and as many again for queries
    reading: Limits = Limits()  # noqa: RUF009 - it is frozen
