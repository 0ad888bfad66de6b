"""Actions that can safely be tried again after the connection was lost during their commit."""

from collections.abc import Callable
from typing import Generic, TypeVar
from uuid import uuid4

from salesdesk.desk.edit import Edit
from salesdesk.desk.store import schema, trail
from salesdesk.desk.store.database import Database
from salesdesk.desk.store.records import Records
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr

T = TypeVar("T")


class AlreadyStored(SalesdeskError):
    def __init__(self, entry: trail.TrailEntry) -> None:
        super().__init__(tr("This was already saved: {action}.", action=entry.summary))
        self.entry = entry


def refuse_if_stored(records: Records, action_id: str) -> None:
    if entry := trail.find(records.connection, action_id):
        raise AlreadyStored(entry)


class OnceOnlyAction(Generic[T]):
    """An action that is stored at most once, however often it is run."""

    result: T
    """Of the latest run, whether or not that was committed."""

    def __init__(self, action: Callable[[Edit], T], action_id: str = "") -> None:
        self._action, self.action_id = action, action_id or uuid4().hex

    def __call__(self, edit: Edit) -> T:
        refuse_if_stored(edit.records, self.action_id)
        edit.action_id = self.action_id
        self.result = self._action(edit)
        return self.result

    def is_stored(self, database: Database) -> bool:
        """Waits for the write lock, so that a commit cannot still be on its way."""
        with database.writing() as connection:
            connection.execute(schema.desk.select().with_for_update())
            return trail.find(connection, self.action_id) is not None
