"""Undo and redo. Each rep takes back their own actions, and only while nobody built on them."""

from salesdesk.desk.edit import Edit
from salesdesk.desk.state import SEQUENCE_KEY
from salesdesk.desk.store import schema, trail
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def undo(edit: Edit) -> str:
    entry, _ = trail.undo_and_redo(edit.records.connection, edit.rep)
    if entry is None:
        raise InputError(tr("There is nothing to undo."))
    return _take_back(edit, entry, "undo")


def redo(edit: Edit) -> str:
    _, entry = trail.undo_and_redo(edit.records.connection, edit.rep)
    if entry is None:
        raise InputError(tr("There is nothing to redo."))
    return _take_back(edit, entry, "redo")


def _take_back(edit: Edit, entry: trail.Entry, kind: trail.Kind) -> str:
    overtaken = InputError(
        tr("“{action}” stays as it is, because later work builds on it.", action=entry.summary)
    )
    for table, changes in trail.changes_of(edit.records.connection, entry).items():
        stored = edit.records.bodies(table, changes)
        restored = {}
        for key, (before, after) in changes.items():
            if stored.get(key) in (before, after):
                restored[key] = before
            # Others' bookings change the sequence all day. Theirs is kept, and settled afterwards.
            elif (table, key) != (schema.documents.name, SEQUENCE_KEY):
                raise overtaken
        edit.records.put_bodies(table, restored)
    edit.reload()
    if sum(order.started_at is not None for order in edit.orders) > 1:
        raise overtaken
    edit.kind, edit.summary = kind, entry.summary
    return entry.summary
