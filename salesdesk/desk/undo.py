"""Undo and redo. Each rep takes back their own actions, and only while nobody built on them."""

from collections import Counter

import msgspec

from salesdesk.desk.edit import Edit
from salesdesk.desk.state import SEQUENCE, SEQUENCE_KEY, merge_sequences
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


def _take_back(edit: Edit, entry: trail.TrailEntry, action_type: trail.ActionType) -> str:
    overtaken = InputError(
        tr("“{action}” stays as it is, because later work builds on it.", action=entry.summary)
    )
    for table, changes in trail.changes_of(edit.records.connection, entry).items():
        stored = edit.records.bodies(table, changes)
        restored = {}
        for key, (before, after) in changes.items():
            if stored.get(key) in (before, after):
                restored[key] = before
            elif (table, key) == (schema.documents.name, SEQUENCE_KEY):
                restored[key] = _merged_sequence(before or "[]", stored[key])
            else:
                raise overtaken
        edit.records.put_bodies(table, restored)
    edit.reload()
    if not _fits_the_shop(edit):
        raise overtaken
    edit.action_type, edit.summary = action_type, entry.summary
    return entry.summary


def _fits_the_shop(edit: Edit) -> bool:
    """Whether every centre that the orders need is there, with a machine for each that runs."""
    scenario = edit.scenario
    try:
        edit.check_centres()
    except InputError:
        return False
    running = Counter(scenario.centre_index(each.step.at) for _, each in edit.book.running)
    return all(count <= scenario.centres[index].machines for index, count in running.items())


def _merged_sequence(earlier_body: str, present_body: str) -> str:
    """Others change the sequence all day. Theirs stays, and what returns slips back in."""
    merged = merge_sequences(SEQUENCE.decode(earlier_body), SEQUENCE.decode(present_body))
    return msgspec.json.encode(merged).decode()
