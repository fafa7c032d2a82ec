"""Any result as JSON. The command line and the HTTP API share it."""

import json
from dataclasses import fields, is_dataclass
from datetime import date


def to_json(result: object) -> str:
    """A result of any kgvoc operation, as the JSON that the command line prints."""
    return json.dumps(result, default=_plain, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if is_dataclass(value):
        return {f.name: getattr(value, f.name) for f in fields(value) if f.repr}
    raise TypeError(f"{type(value).__name__} has no JSON form.")
