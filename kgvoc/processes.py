"""Child processes that never outlive their parent."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess


def spawn(target: Callable[..., object], *arguments: object) -> tuple[BaseProcess, Connection]:
    """Run `target(pipe, *arguments)` in a new process, and return it with the pipe's near end."""
    # A fork of a program with threads could inherit a held lock.
    context = multiprocessing.get_context("spawn")
    pipe, far_end = context.Pipe()
    process = context.Process(target=target, args=(far_end, *arguments), daemon=True)
    process.start()
    far_end.close()
    return process, pipe


def follow_parent() -> None:
    """In a child: leave Ctrl-C to the parent, and end when it does."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
