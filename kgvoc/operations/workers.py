"""Sharing independent inputs among processes."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

from kgvoc.processes import follow_parent

T = TypeVar("T")
R = TypeVar("R")

# Set once in each worker, so that the rulebook behind the work is loaded once there.
_work: dict[str, Callable[[Any], Any]] = {}


def in_workers(work: Callable[[T], R], items: Sequence[T], workers: int) -> Iterator[R]:
    """Each item's result, in order. If the caller is interrupted, no worker is left running."""
    if min(workers, len(items)) < 2:
        yield from map(work, items)
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(
        min(workers, len(items)), initializer=_start, initargs=(work,)
    ) as pool:
        try:
            yield from pool.map(_run, items)
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _start(work: Callable[[Any], Any]) -> None:
    follow_parent()
    _work["work"] = work


def _run(item: object) -> Any:
    return _work["work"](item)
