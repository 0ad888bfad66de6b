"""The window's actions on their way to the store, and what the oldest of them waits for."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.retry import OnceOnlyAction
from salesdesk.desk.state import DeskState
from salesdesk.desk.store import time_limits
from salesdesk.desk.store.failures import UnknownOutcome
from salesdesk.support.errors import SalesdeskError, StoreError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Failed, SerialQueue

T = TypeVar("T")

# A quicker action is not worth a notice that moves the page.
_NOTICE_SECONDS = 1.0
_LOOK_MILLISECONDS = 200


@dataclass
class _Writer:
    """Works on the queue's thread, so it holds nothing of Qt."""

    desk: Desk
    in_doubt: bool = False
    closed: threading.Event = field(default_factory=threading.Event)

    def store(self, action: OnceOnlyAction[T]) -> tuple[T, DeskState | None]:
        try:
            self.desk.run(action)
        except UnknownOutcome:
            if not self._wait_for_outcome(action):
                message = tr("The connection was lost, and the action was not saved. Do it again.")
                raise StoreError(message) from None
        try:
            return action.result, self.desk.state()
        except StoreError:
            # The action is stored, and must not look as if it had failed.
            return action.result, None

    def _wait_for_outcome(self, action: OnceOnlyAction[T]) -> bool:
        """The rep gets no refusal before this is known, and so cannot book twice."""
        self.in_doubt = True
        try:
            while not self.closed.wait(time_limits.STATUS_INTERVAL):
                with suppress(StoreError):
                    return action.is_stored(self.desk.database)
            return False
        finally:
            self.in_doubt = False


class ActionQueue(QObject):
    changed = Signal()
    """`notice` or `busy`."""

    def __init__(self, parent: QObject, desk: Desk) -> None:
        super().__init__(parent)
        self.notice: str | None = None
        """What a slow action waits for."""
        self.begun = self.refused = 0
        """How many actions."""
        self._writer, self._queue, self._since = _Writer(desk), SerialQueue(self), 0.0
        self._timer = QTimer(self, interval=_LOOK_MILLISECONDS)
        self._timer.timeout.connect(self._look)

    @property
    def busy(self) -> bool:
        return self._queue.busy

    @property
    def in_doubt(self) -> bool:
        """The connection was lost during a commit, and has not come back."""
        return self._writer.in_doubt

    def add(
        self,
        action: Callable[[Edit], T],
        done: Callable[[T, DeskState | None], object],
        failed: Failed,
    ) -> None:
        writer, once = self._writer, OnceOnlyAction(action)

        def stored(outcome: tuple[T, DeskState | None]) -> None:
            if not writer.closed.is_set():
                done(*outcome)
                self._look()

        def refused(error: SalesdeskError) -> None:
            if not writer.closed.is_set():
                self.refused += 1
                failed(error)
                self._look()

        if not self.busy:
            self._since = time.monotonic()
        self.begun += 1
        self._queue.add(lambda: writer.store(once), stored, refused)
        self._timer.start()

    def close(self) -> None:
        self._writer.closed.set()
        self._timer.stop()

    def _look(self) -> None:
        before, self.notice = self.notice, self._describe()
        if not self.busy:
            self._timer.stop()
        if self.notice != before or not self.busy:
            self.changed.emit()

    def _describe(self) -> str | None:
        if self.in_doubt:
            return tr(
                "The server stopped answering while your last action was being saved. Do not "
                "enter it again: when the server is back, you will see whether it was saved."
            )
        if not self.busy or time.monotonic() - self._since < _NOTICE_SECONDS:
            return None
        if holder := self._writer.desk.database.lock_holder:
            return tr("Your last action is not saved yet. {holder} holds the lock.", holder=holder)
        return tr("Your last action is not saved yet. Saving…")
