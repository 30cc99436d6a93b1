"""Settings to and from plain JSON values, checked against their type annotations."""

import math
import types
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, Union, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")


def decode(kind: type[T], value: object) -> T:
    """The inverse of dataclasses.asdict. A missing field takes its default; anything unexpected is a ValueError."""
    return cast("T", _decode(kind, value))


def _decode(kind: Any, value: object) -> object:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, types.UnionType):
        for part in parts:
            try:
                return _decode(part, value)
            except ValueError:
                continue
    elif origin is tuple and isinstance(value, list):
        kinds = [parts[0]] * len(value) if parts[-1] is Ellipsis else parts
        return tuple(_decode(part, item) for part, item in zip(kinds, value, strict=True))
    elif isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        hints = get_type_hints(kind)
        if set(value) <= {field.name for field in fields(kind)}:
            try:
                return kind(**{name: _decode(hints[name], item) for name, item in value.items()})
            except TypeError as error:  # a field that has no default is missing
                raise ValueError(str(error)) from error
    elif kind is float and isinstance(value, int | float) and not isinstance(value, bool):
        if abs(value) < 1e308 and math.isfinite(value):
            return float(value)
    elif type(value) is kind and not (isinstance(value, int) and abs(value) >= 2**63):
        return value
    raise ValueError(f"a setting is not of the kind {kind}")
