"""A progress bar for long work: on a terminal only, and only once there is a wait."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE_SECONDS = 1.0


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    task = bar.add_task("Starting", total=None)
    timer = threading.Timer(_PATIENCE_SECONDS, bar.start)

    def update(label: str, done: int, whole: int | None) -> None:
        bar.update(task, description=label, completed=done, total=whole)
        # Its thread starts only now, after any worker processes have been forked.
        if timer.ident is None:
            timer.start()

    try:
        yield update
    finally:
        timer.cancel()
        if timer.ident is not None:
            timer.join()
        bar.stop()
