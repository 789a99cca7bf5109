"""Versioned, checksummed JSON that keeps every number exact, and atomic files."""

import hashlib
import json
import os
from fractions import Fraction
from math import isfinite
from pathlib import Path
from typing import Any

VERSION = 1
LARGEST = 64 * 2**20  # bytes in a document


def dumps(kind: str, content: Any) -> str:
    body = _canonical(_tagged(content))
    head = json.dumps({"format": kind, "version": VERSION, "sha256": _digest(body)})
    text = f'{head[:-1]}, "content": {body}}}\n'
    if len(text) > LARGEST:
        raise ValueError(f"the {kind} would be larger than {LARGEST >> 20} MiB")
    return text


def loads(kind: str, text: str | bytes) -> Any:
    """The content that `dumps` was given. Spacing, key order and the UTF encoding may differ."""
    if len(text) > LARGEST:
        raise ValueError(f"it is larger than {LARGEST >> 20} MiB")
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        body = _canonical(document.get("content") if isinstance(document, dict) else None)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is damaged or is not JSON ({error})") from None
    if not isinstance(document, dict) or document.get("format") != kind:
        raise ValueError(f"it is not a {kind}")
    if (version := document.get("version")) != VERSION:
        raise ValueError(f"it has version {version!r}, and this release reads version {VERSION}")
    if document.get("sha256") != _digest(body):
        raise ValueError("it is damaged: the content does not match its checksum")
    return json.loads(body, object_hook=_untagged)


def survives(content: Any) -> bool:
    """Whether `content` comes back equal from storage."""
    try:
        return bool(loads("test", dumps("test", content)) == content)
    except (TypeError, ValueError, RecursionError):
        return False


def write_atomically(path: Path, text: str) -> None:
    """Whenever the process dies, `path` holds either its old text or the new."""
    partial = path.with_name(f".{path.name}.partial")
    with open(partial, "w", encoding="ascii") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    os.replace(partial, path)


def _canonical(tagged: Any) -> str:
    return json.dumps(tagged, sort_keys=True, separators=(",", ":"))


def _digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def _tagged(item: Any) -> Any:
    """Hexadecimal, because Python limits the length of decimal integers."""
    if isinstance(item, float):
        return item if isfinite(item) else {"$float": str(item)}
    if isinstance(item, list | tuple):
        return [_tagged(each) for each in item]
    if isinstance(item, dict):
        return {key: _tagged(each) for key, each in item.items()}
    if isinstance(item, int):
        return item if abs(item) <= 2**53 else {"$int": hex(item)}
    if isinstance(item, Fraction):
        return {"$fraction": [_tagged(item.numerator), _tagged(item.denominator)]}
    return item


def _untagged(item: dict[str, Any]) -> Any:
    match item:
        case {"$float": str(text)}:
            return float(text)
        case {"$int": str(text)}:
            return int(text, 16)
        case {"$fraction": [int(numerator), int(denominator)]} if denominator:
            return Fraction(numerator, denominator)
    return item
