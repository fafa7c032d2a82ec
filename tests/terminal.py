"""Runs the kgvoc command, and the command transcripts in the docs."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def kgvoc(*words, cwd=ROOT):
    command = [sys.executable, "-m", "kgvoc", *map(str, words)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, encoding="utf-8")


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def assert_transcripts(page, cwd=ROOT):
    """Each `$ kgvoc ...` prints what follows it, in order. A line of "..." skips some output."""
    entries = [e for block in blocks(page, "console") for e in block.split("$ kgvoc ")[1:]]
    assert entries
    for entry in entries:
        command, _, shown = entry.replace("\\\n", "").partition("\n")
        done = kgvoc(*shlex.split(command), cwd=cwd)
        assert done.returncode != 2, done.stderr
        rest = " ".join(done.stdout.split())
        for piece in re.split(r"^\s*\.\.\.$", shown, flags=re.MULTILINE):
            wanted = " ".join(piece.split())
            assert wanted in rest, f"{command}\n{done.stdout}"
            rest = rest[rest.index(wanted) + len(wanted) :]
