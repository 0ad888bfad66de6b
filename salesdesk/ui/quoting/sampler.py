"""Runs a forecast: at once where it is exact, and off the window's thread where it is sampled."""

import threading
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from salesdesk.quoting.sampled.futures import needs_compiling
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched
from salesdesk.ui.common.background import Failed, Runner

T = TypeVar("T")

# A shorter wait is not announced, or the window would flicker at every key.
_PATIENCE_MILLISECONDS = 300


class Sampler(QObject):
    """Only the latest question is answered."""

    slow = Signal(str)
    """The answer is taking a while, with a sentence that says why."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._runner, self._turn = Runner(self), threading.Lock()
        self._deferred: list[Callable[[], object]] = []
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(lambda: self.slow.emit(_reason_for_wait()))

    @property
    def busy(self) -> bool:
        return self._runner.busy

    def run(
        self,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        failed: Failed,
        *,
        sampled: bool,
    ) -> None:
        turn = self._turn

        def in_turn(progress: Progress) -> T:
            # Questions that were overtaken while they waited end here, before they cost anything.
            with turn:
                progress(0.0)
                return work(progress)

        def answered(result: T) -> None:
            self._patience.stop()
            done(result)
            self._run_deferred()

        def refused(error: SalesdeskError) -> None:
            self._patience.stop()
            failed(error)
            self._run_deferred()

        if sampled:
            if not self._patience.isActive():
                self._patience.start()
            self._runner.start(in_turn, answered, refused)
            return
        self._runner.cancel()
        try:
            result = work(unwatched)
        except SalesdeskError as error:
            refused(error)
        else:
            answered(result)

    def when_idle(self, call: Callable[[], object]) -> None:
        """Now, or once the answer is on show. So a key pressed meanwhile is not lost."""
        if self.busy:
            self._deferred.append(call)
        else:
            call()

    def drop_deferred(self) -> None:
        self._deferred.clear()

    def cancel(self) -> None:
        self.drop_deferred()
        self._patience.stop()
        self._runner.cancel()

    def _run_deferred(self) -> None:
        while self._deferred and not self.busy:
            self._deferred.pop(0)()


def _reason_for_wait() -> str:
    if needs_compiling():
        return tr(
            "Compiling the forecast for this computer. That takes some seconds, and only once."
        )
    return tr("Working out the forecast…")
