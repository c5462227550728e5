"""Strict JSON: minutes as numbers, `null` for what does not apply, fractions as text."""

import json
from fractions import Fraction
from typing import Any

Json = dict[str, Any]


def number(value: Fraction) -> int | float:
    """A fraction as the nearest JSON number."""
    if not isinstance(value, Fraction):
        raise TypeError(f"{type(value).__name__} has no JSON form")
    return value.numerator if value.denominator == 1 else float(value)


def with_exact(key: str, value: Fraction | None) -> Json:
    """A figure under `key`, and in lowest terms under `key_exact`."""
    return {key: value, f"{key}_exact": None if value is None else str(value)}


def json_text(document: Json) -> str:
    """One object, in ASCII so that every console and pipe carries it. A line for each key."""
    encode = json.JSONEncoder(default=number, allow_nan=False).encode
    entries = (f"  {encode(key)}: {encode(value)}" for key, value in document.items())
    return "{\n" + ",\n".join(entries) + "\n}\n"
