"""The append-only trail of who did what and when, from which undo and redo are read."""

import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

import msgspec
import sqlalchemy as sa

from salesdesk.desk.store.records import Changes
from salesdesk.desk.store.schema import trail

# "fixed" is an action that cannot be undone.
ActionType = Literal["do", "undo", "redo", "fixed"]

_UNDO_REACH = 200
_ENTRIES = sa.select(*(column for column in trail.c if column is not trail.c.changes))


@dataclass(frozen=True)
class Entry:
    revision: int
    at: datetime
    rep: str
    action_type: ActionType
    summary: str
    action_id: str = ""
    """Chosen before the first try, so that a retry can tell whether the action is stored."""
    role: str = ""
    """The database user on a server. `append` has the server fill it in."""


def append(connection: sa.Connection, entry: Entry, changes: Changes) -> None:
    packed = zlib.compress(msgspec.json.encode(changes), 1)
    row = {**vars(entry), "at": entry.at.timestamp(), "changes": packed}
    row["kind"] = row.pop("action_type")
    if connection.dialect.name == "postgresql":
        row["role"] = sa.func.session_user()
    connection.execute(trail.insert().values(row))


def latest(connection: sa.Connection, most: int, rep: str | None = None) -> list[Entry]:
    """Newest first."""
    query = _ENTRIES.order_by(trail.c.revision.desc()).limit(most)
    if rep is not None:
        query = query.where(trail.c.rep == rep)
    return _entries(connection, query)


def find(connection: sa.Connection, action_id: str) -> Entry | None:
    return next(iter(_entries(connection, _ENTRIES.where(trail.c.action_id == action_id))), None)


def changes_of(connection: sa.Connection, entry: Entry) -> Changes:
    query = sa.select(trail.c.changes).where(trail.c.revision == entry.revision)
    return unpack(connection.execute(query).scalar_one())


def moment_of(timestamp: float) -> datetime:
    return datetime.fromtimestamp(timestamp, UTC)


def unpack(packed: bytes) -> Changes:
    return msgspec.json.decode(zlib.decompress(packed), type=Changes)


def undo_and_redo(connection: sa.Connection, rep: str) -> tuple[Entry | None, Entry | None]:
    """The entries whose changes this rep's next undo and next redo would take back."""
    undoable: list[Entry] = []
    redoable: list[Entry] = []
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


def _entries(connection: sa.Connection, query: sa.Select[Any]) -> list[Entry]:
    return [
        Entry(r.revision, moment_of(r.at), r.rep, r.kind, r.summary, r.action_id, r.role)
        for r in connection.execute(query)
    ]
