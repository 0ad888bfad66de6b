"""Slow work that runs only while its tab is in view."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import Notice, ProgressStrip
from salesdesk.ui.common.widgets import button, column, row

T = TypeVar("T")


class WorkInView(QWidget, Generic[T]):
    """Shows its progress and Cancel, and after Cancel a button to start again."""

    changed = Signal()

    def __init__(self, caption: str, again: str) -> None:
        super().__init__()
        self.result: T | None = None
        self._work: Callable[[Progress], T] | None = None
        self.runner = Runner(self, debounce_ms=60)
        self.strip, self._problem = ProgressStrip(self.runner, caption), Notice()
        self.again_button = button(again, self._start, "link")
        self.setLayout(column(self._problem, row(self.again_button, None, self.strip), spacing=0))
        self.runner.busy_changed.connect(lambda busy: self.again_button.setVisible(not busy))

    def set_work(self, work: Callable[[Progress], T]) -> None:
        self._work, self.result = work, None
        self.runner.cancel()
        self.changed.emit()
        self.show()
        if self.isVisible():
            self._start()

    def result_or_work(self) -> Callable[[Progress], T]:
        """For another thread, which need not do again what has been done."""
        work, result = self._work, self.result
        assert work
        return lambda progress: work(progress) if result is None else result

    def showEvent(self, event: QShowEvent) -> None:
        self._start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.runner.cancel()

    def _start(self) -> None:
        if self._work and not self.runner.busy:
            self._problem.say(None)
            self.runner.start(
                self._work, self._done, lambda error: self._problem.say(str(error), alarm=True)
            )

    def _done(self, result: T) -> None:
        self.result = result
        self.hide()
        self.changed.emit()
