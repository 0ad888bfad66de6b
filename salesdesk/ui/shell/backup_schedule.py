"""Looks after a SQLite desk in the background: backups, and a warning about network shares."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from salesdesk.desk.automatic_backups import SecondFolderError, back_up_if_due
from salesdesk.desk.store.location import FileLocation
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import SerialQueue
from salesdesk.ui.common.session import Session

_FIRST_MILLISECONDS = 2000
_THEN_MILLISECONDS = 10 * 60_000


class BackupSchedule(QObject):
    def __init__(self, session: Session, warn: Callable[[str | None], object]) -> None:
        super().__init__(session)
        self._session, self._warn, self._queue = session, warn, SerialQueue(self)
        self._first_look, self._failing = True, False
        self._timer = QTimer(self, interval=_FIRST_MILLISECONDS)
        self._timer.timeout.connect(self.look)
        self._timer.start()

    def look(self) -> None:
        location, now = self._session.desk.location, self._session.now()
        self._timer.setInterval(_THEN_MILLISECONDS)
        if not isinstance(location, FileLocation):
            return
        if self._first_look:
            self._first_look = False
            self._queue.add(location.is_shared, self._found_on_share, self._session.show_failure)
        self._queue.add(lambda: back_up_if_due(location.path, now), self._made, self._failed)

    def _made(self, _: None) -> None:
        if self._failing:
            self._failing = False
            self._warn(None)

    def _failed(self, error: SalesdeskError) -> None:
        self._failing = True
        made = isinstance(error, SecondFolderError)
        self._warn(str(error) if made else tr("No backup could be made. {why}", why=error))

    def _found_on_share(self, shared: bool) -> None:
        if shared:
            self._warn(
                tr(
                    "This desk is on a network share or in a folder such as OneDrive or Dropbox, "
                    "where its file can be damaged. Keep it in a plain folder on this computer, "
                    "or use PostgreSQL to share it."
                )
            )
