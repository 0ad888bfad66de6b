"""The append-only trail of who did what and when, from which undo and redo are read."""

import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from typing import Any, Literal

import msgspec
import sqlalchemy as sa

from salesdesk.desk.store.records import Changes
from salesdesk.desk.store.schema import FORMATS, trail

# "fixed" is an action that cannot be undone.
ActionType = Literal["do", "undo", "redo", "fixed"]

_UNDO_REACH = 200
_ROWS_A_PIECE = 500
_BYTES_AT_ONCE = 16_384
_STRING = rb'"(?:[^"\\]++|\\.)*+"'
# In `Changes` as JSON: "table":{ or "key":[before,after]
_TABLE_OR_CHANGE = re.compile(
    rb"[{},]*+(?P<name>%b):(?:\{|\[(?P<before>null|%b),(?P<after>null|%b)\])" % ((_STRING,) * 3)
)
_ENTRIES = sa.select(*(column for column in trail.c if column is not trail.c.changes))


@dataclass(frozen=True)
class TrailEntry:
    revision: int
    at: datetime
    rep: str
    action_type: ActionType
    summary: str
    action_id: str = ""
    """Chosen before the first try, so that a retry can tell whether the action is stored."""
    role: str = ""
    """The database user on a server. `append` has the server fill it in."""


def append(connection: sa.Connection, entry: TrailEntry, changes: Changes) -> None:
    packer = zlib.compressobj(1)
    packed = b"".join(map(packer.compress, _json_pieces(changes))) + packer.flush()
    row = {**vars(entry), "at": entry.at.timestamp(), "changes": packed}
    row["kind"], row["format"] = row.pop("action_type"), FORMATS[-1]
    if connection.dialect.name == "postgresql":
        row["role"] = sa.func.session_user()
    connection.execute(trail.insert().values(row))


def latest(connection: sa.Connection, most: int, rep: str | None = None) -> list[TrailEntry]:
    """Newest first."""
    query = _ENTRIES.order_by(trail.c.revision.desc()).limit(most)
    if rep is not None:
        query = query.where(trail.c.rep == rep)
    return _entries(connection, query)


def find(connection: sa.Connection, action_id: str) -> TrailEntry | None:
    return next(iter(_entries(connection, _ENTRIES.where(trail.c.action_id == action_id))), None)


def changes_of(connection: sa.Connection, entry: TrailEntry) -> Changes:
    query = sa.select(trail.c.changes).where(trail.c.revision == entry.revision)
    packed = connection.execute(query).scalar_one()
    return msgspec.json.decode(zlib.decompress(packed), type=Changes)


def bodies_written(packed: bytes) -> Iterator[tuple[str, str, str | None, str | None]]:
    """Table, key, old and new body of an entry's changes. Raises `zlib.error` on damage.

    It goes piece by piece, because decoding a large import at once would hold up the window.
    """
    inflater, text, table = zlib.decompressobj(), b"", ""
    for start in range(0, len(packed), _BYTES_AT_ONCE):
        text += inflater.decompress(packed[start : start + _BYTES_AT_ONCE])
        position = 0
        while found := _TABLE_OR_CHANGE.match(text, position):
            name, position = msgspec.json.decode(found["name"]), found.end()
            if found["after"] is None:
                table = name
            else:
                before, after = map(msgspec.json.decode, found.group("before", "after"))
                yield table, name, before, after
        text = text[position:]
    if not inflater.eof or text.strip(b"{}"):
        raise zlib.error


def moment_of(timestamp: float) -> datetime:
    return datetime.fromtimestamp(timestamp, UTC)


def undo_and_redo(
    connection: sa.Connection, rep: str
) -> tuple[TrailEntry | None, TrailEntry | None]:
    """The entries whose changes this rep's next undo and next redo would take back."""
    undoable: list[TrailEntry] = []
    redoable: list[TrailEntry] = []
    for entry in reversed(latest(connection, _UNDO_REACH, rep)):
        if entry.action_type == "do":
            undoable.append(entry)
            redoable.clear()
        elif entry.action_type == "undo":
            del undoable[-1:]
            redoable.append(entry)
        elif entry.action_type == "redo":
            del redoable[-1:]
            undoable.append(entry)
    return (undoable[-1] if undoable else None), (redoable[-1] if redoable else None)


def _json_pieces(changes: Changes) -> Iterator[bytes]:
    """In one piece, the changes of a large import would set the peak of its memory."""
    yield b"{"
    for number, (table, rows) in enumerate(changes.items()):
        yield b"," * bool(number) + msgspec.json.encode(str(table)) + b":{"
        remaining, comma = iter(rows.items()), b""
        while some := dict(islice(remaining, _ROWS_A_PIECE)):
            yield comma + msgspec.json.encode(some)[1:-1]
            comma = b","
        yield b"}"
    yield b"}"


def _entries(connection: sa.Connection, query: sa.Select[Any]) -> list[TrailEntry]:
    return [
        TrailEntry(r.revision, moment_of(r.at), r.rep, r.kind, r.summary, r.action_id, r.role)
        for r in connection.execute(query)
    ]
