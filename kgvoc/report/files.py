"""Writing a result to disk without ever leaving half a file or harming an input."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from kgvoc.errors import InputError, Problem


def write_file(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    """`inputs` are the files that were read, each by its own path."""
    data = content.encode() if isinstance(content, str) else content
    try:
        _protect(path, inputs)
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or a pipe, which a rename would replace
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        cause = f"It cannot be written: {error.strerror}."
        raise InputError(Problem(cause, "Choose another output path.", str(path))) from None


def _protect(path: Path, inputs: Iterable[Path]) -> None:
    if path.is_file() and any(source.is_file() and path.samefile(source) for source in inputs):
        cause = "This is one of the input files, which kgvoc never replaces."
        raise InputError(Problem(cause, "Choose another output path.", str(path)))


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
