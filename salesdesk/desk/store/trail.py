"""The append-only trail of who did what and when, from which undo and redo are read."""

import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import msgspec
import sqlalchemy as sa

from salesdesk.desk.store.records import Changes
from salesdesk.desk.store.schema import trail

# "fixed" is an action that cannot be undone.
ActionType = Literal["do", "undo", "redo", "fixed"]

_UNDO_REACH = 200


@dataclass(frozen=True)
class Entry:
    revision: int
    at: datetime
    rep: str
    action_type: ActionType
    summary: str


def append(connection: sa.Connection, entry: Entry, changes: Changes) -> None:
    packed = zlib.compress(msgspec.json.encode(changes), 1)
    row = {**vars(entry), "at": entry.at.timestamp(), "changes": packed}
    row["kind"] = row.pop("action_type")
    connection.execute(trail.insert(), row)


def latest(connection: sa.Connection, most: int, rep: str | None = None) -> list[Entry]:
    """Newest first."""
    columns = trail.c.revision, trail.c.at, trail.c.rep, trail.c.kind, trail.c.summary
    query = sa.select(*columns).order_by(trail.c.revision.desc()).limit(most)
    if rep is not None:
        query = query.where(trail.c.rep == rep)
    return [
        Entry(row.revision, datetime.fromtimestamp(row.at, UTC), row.rep, row.kind, row.summary)
        for row in connection.execute(query)
    ]


def changes_of(connection: sa.Connection, entry: Entry) -> Changes:
    query = sa.select(trail.c.changes).where(trail.c.revision == entry.revision)
    packed = connection.execute(query).scalar_one()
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
