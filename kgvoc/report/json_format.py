"""Any result as JSON. The command line and the HTTP API share it."""

from dataclasses import fields, is_dataclass

import orjson


def to_json(result: object) -> str:
    """A result of any kgvoc operation, as the JSON that the command line prints."""
    options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE | orjson.OPT_PASSTHROUGH_DATACLASS
    return orjson.dumps(result, default=_plain, option=options).decode()


def _plain(value: object) -> object:
    if is_dataclass(value):
        names = (field.name for field in fields(value) if field.repr)
        return {name: getattr(value, name) for name in names}
    if isinstance(value, tuple):
        return list(value)
    raise TypeError(f"{type(value).__name__} has no JSON form.")
