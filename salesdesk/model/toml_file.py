"""Reads a TOML file into frozen data, with errors that name the file, the field and the cause."""

import difflib
import re
import tomllib
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import tomli_w

from salesdesk.model.toml_limits import LONGEST_WORD, check_toml_limits
from salesdesk.support.errors import InputError
from salesdesk.support.files import read_text, write_text
from salesdesk.support.i18n import tr

T = TypeVar("T")

_MOST_MEGABYTES = 5
_LONGEST_MESSAGE = 600


def read_toml(
    path: Path,
    record_type: type[T],
    newest_format: int,
    upgrade: Callable[[dict[str, Any]], object] = lambda table: None,
) -> T:
    """`upgrade` may change the table of an earlier format in place."""
    text = read_text(path, _MOST_MEGABYTES)
    try:
        table = _parse(text)
        _check_format(table.pop("format", 1), newest_format)
        upgrade(table)
        return from_table(table, record_type)
    except InputError as error:
        raise InputError(f"{path}: {_shortened(str(error))}") from None


def _parse(text: str) -> dict[str, Any]:
    check_toml_limits(text)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        message = tr("is not valid TOML: {cause}", cause=error)
        if "\u00a0" in text:
            message += tr(". It has no-break spaces, as text pasted from a web page may")
        raise InputError(message) from None


def _check_format(found: object, newest: int) -> None:
    if type(found) is not int:
        raise InputError(tr("format: must be a whole number, without quotes"))
    if not 1 <= found <= newest:
        message = tr("format: is {found!r}, and this salesdesk reads up to format {newest}")
        raise InputError(message.format(found=found, newest=newest))


def _shortened(message: str) -> str:
    """A message may quote a value of any length. The field comes first and the cause last."""
    half = _LONGEST_MESSAGE // 2
    return message if len(message) <= _LONGEST_MESSAGE else f"{message[:half]}…{message[-half:]}"


def write_toml(path: Path, value: msgspec.Struct, file_format: int) -> None:
    write_text(path, tomli_w.dumps({"format": file_format, **to_table(value)}))


def to_table(value: msgspec.Struct) -> dict[str, Any]:
    table: dict[str, Any] = msgspec.to_builtins(value, builtin_types=(date, datetime))
    return table


def from_table(table: dict[str, Any], record_type: type[T]) -> T:
    try:
        return msgspec.convert(table, record_type)
    except msgspec.ValidationError as error:
        raise InputError(_explain(error, record_type)) from None


def _explain(error: msgspec.ValidationError, record_type: type) -> str:
    cause, _, where = str(error).rpartition(" - at `$")
    if not cause:
        cause, where = where, ""
    # People count their classes and orders from 1.
    where = re.sub(r"\[(\d+)\]", lambda index: f"[{int(index[1]) + 1}]", where.strip("`."))
    inside = f"{where}." if where else ""
    keys, choices = _vocabulary(msgspec.inspect.type_info(record_type))
    if isinstance(error.__cause__, InputError):
        return inside + cause
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", cause, re.DOTALL):
        close = difflib.get_close_matches(unknown[1][:LONGEST_WORD].lower(), keys - {unknown[1]}, 1)
        hint = tr("; did you mean {key}?", key=close[0]) if close else ""
        return tr("{field}: is not a known key here", field=inside + unknown[1]) + hint
    if missing := re.fullmatch(r"Object missing required field `(.*)`", cause):
        return tr("{field}: is missing", field=inside + missing[1])
    if allowed := choices.get(where.rpartition(".")[2]):
        return tr("{field}: must be one of {allowed}", field=where, allowed=", ".join(allowed))
    for jargon, plain in (
        ("`float`", tr("a number")),
        ("`float | null`", tr("a number")),
        ("`int`", tr("a whole number")),
        ("`str`", tr("text in quotes")),
        ("`array`", tr("a list")),
        ("`object`", tr("a table")),
    ):
        cause = cause.replace(jargon, plain)
    return f"{where}: {cause[:1].lower()}{cause[1:]}"


def _vocabulary(root: msgspec.inspect.Type) -> tuple[set[str], dict[str, list[str]]]:
    """Every key that the type knows, and the allowed values of those that take a choice."""
    keys: set[str] = set()
    choices: dict[str, list[str]] = {}
    waiting, seen = [root], set()
    while waiting:
        node = waiting.pop(0)
        if isinstance(node, msgspec.inspect.UnionType):
            waiting += node.types
        elif isinstance(node, msgspec.inspect.CollectionType):
            waiting.append(node.item_type)
        elif isinstance(node, msgspec.inspect.StructType) and node.cls not in seen:
            seen.add(node.cls)
            if node.tag_field:
                keys.add(node.tag_field)
                choices.setdefault(node.tag_field, []).append(str(node.tag))
            for field in node.fields:
                keys.add(field.encode_name)
                waiting.append(field.type)
                if isinstance(field.type, msgspec.inspect.LiteralType):
                    choices[field.encode_name] = [str(value) for value in field.type.values]
    return keys, choices
