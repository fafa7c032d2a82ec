"""Any result as JSON. The command line and the HTTP API share it."""

from dataclasses import fields, is_dataclass
from functools import cache

import orjson


def to_json(result: object) -> str:
    """A result of any kgvoc operation, as the JSON that the command line prints."""
    options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE | orjson.OPT_PASSTHROUGH_DATACLASS
    return orjson.dumps(result, default=_plain, option=options).decode()


def _plain(value: object) -> object:
    kind: type = type(value)
    if is_dataclass(value):
        return {name: getattr(value, name) for name in public_fields(kind)}
    if isinstance(value, tuple):
        return list(value)
    raise TypeError(f"{kind.__name__} has no JSON form.")


@cache
def public_fields(kind: type) -> tuple[str, ...]:
    """The fields of a result that its JSON holds: those that its repr shows."""
    return tuple(field.name for field in fields(kind) if field.repr)
