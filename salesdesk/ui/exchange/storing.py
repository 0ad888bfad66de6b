"""Runs an import as the session's action, with progress and a way to stop it."""

from collections.abc import Callable
from typing import Any

import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar

from salesdesk.desk.edit import Edit
from salesdesk.exchange import ImportPlan
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Failed
from salesdesk.ui.common.session import Session


class _Watch:
    """Shared with the worker, so it holds nothing of Qt."""

    share = 0.0
    stopped = False

    def __call__(self, share: float) -> None:
        if self.stopped:
            raise SalesdeskError(tr("The import was stopped. Nothing was changed."))
        self.share = share


class StoringBar(QProgressBar):
    """Unlike a `Runner`'s work, a stopped import always reports back: it may have just made it."""

    def __init__(self, session: Session) -> None:
        super().__init__(maximum=1000, textVisible=False)
        self.setFixedWidth(140)
        self.setAccessibleName(tr("Progress"))
        self.hide()
        self._session, self._watch = session, _Watch()
        self._timer = QTimer(self, interval=80)
        self._timer.timeout.connect(lambda: self.setValue(round(1000 * self._watch.share)))

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def start(
        self,
        store: Callable[[Edit, Progress], ImportPlan[Any]],
        done: Callable[[ImportPlan[Any]], object],
        failed: Failed,
    ) -> None:
        self._watch = watch = _Watch()
        self._timer.start()
        self.show()

        def then(callback: Callable[[Any], object]) -> Callable[[Any], None]:
            def ended(outcome: object) -> None:
                if shiboken6.isValid(self):
                    self._timer.stop()
                    self.hide()
                    callback(outcome)

            return ended

        self._session.act(lambda edit: store(edit, watch), then(done), then(failed))

    def stop(self) -> None:
        self._watch.stopped = True
