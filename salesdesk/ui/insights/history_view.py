"""The base of the tabs that fit something to the history."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from salesdesk.fitting.history import History
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.session import Session


class HistoryView(QWidget):
    """Fits and simulates only while it is in view."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._history: History | None = None
        self._made_up = self._behind = False
        self.runner = Runner(self, debounce_ms=60)

    def show_history(self, history: History, *, made_up: bool) -> None:
        self._history, self._made_up, self._behind = history, made_up, True
        self.runner.cancel()
        self._forget()
        if self.isVisible():
            self._fit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._behind:
            self._fit()

    def _forget(self) -> None:
        """Drop what was fitted to the earlier history."""
        raise NotImplementedError

    def _fit(self) -> None:
        """Start the fit, and clear `_behind`."""
        raise NotImplementedError
