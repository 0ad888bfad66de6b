"""Work off the window's thread. Start it from that thread; its callbacks run there too.

The work itself must not touch Qt. An error other than `SalesdeskError` is a bug, and is raised
again on the window's thread for the exception hook.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any, TypeVar

import shiboken6
from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal

from salesdesk.support.errors import SalesdeskError
from salesdesk.support.progress import Cancelled, Progress

T = TypeVar("T")

Failed = Callable[[SalesdeskError], object]

_PROGRESS_MILLISECONDS = 80


@dataclass(eq=False)
class _Task:
    owner: "Runner | SerialQueue"
    work: Callable[[Progress], Any]
    done: Callable[[Any], object] | None
    failed: Failed
    cancelled: bool = False
    share: float = 0.0
    result: Any = None
    error: BaseException | None = None

    def report(self, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = share

    def deliver(self) -> None:
        if isinstance(self.error, SalesdeskError):
            self.failed(self.error)
        elif self.error:
            raise self.error
        elif self.done:
            self.done(self.result)


class _Dispatcher(QObject):
    """Outlives every task. It holds them, so no worker drops the last reference to a widget."""

    _finished = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.running: dict[int, tuple[_Task, threading.Thread]] = {}
        self._finished.connect(self._collect, Qt.ConnectionType.QueuedConnection)
        self._keys = count()

    def launch(self, task: _Task) -> None:
        key = next(self._keys)
        thread = threading.Thread(target=self._work, args=(key,), name="salesdesk", daemon=True)
        self.running[key] = (task, thread)
        thread.start()

    def _work(self, key: int) -> None:
        task = self.running[key][0]
        try:
            task.result = task.work(task.report)
        except BaseException as error:
            task.error = error
        del task
        self._finished.emit(key)

    def _collect(self, key: int) -> None:
        task, _ = self.running.pop(key)
        if not task.cancelled and shiboken6.isValid(task.owner):
            task.owner.task_ended()
            task.deliver()


@cache
def _dispatcher() -> _Dispatcher:
    return _Dispatcher()


def stop_all_work(seconds: float) -> bool:
    """Cancel everything and wait. False if some work has still not ended."""
    running = list(_dispatcher().running.values())
    for task, _ in running:
        task.cancelled = True
    deadline = time.monotonic() + seconds
    for _, thread in running:
        thread.join(max(deadline - time.monotonic(), 0.0))
    return not any(thread.is_alive() for _, thread in running)


class Runner(QObject):
    """One task at a time. A new one cancels the old, whose result can then never arrive."""

    progressed = Signal(float)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject, debounce_ms: int = 0) -> None:
        super().__init__(parent)
        self._task: _Task | None = None
        self._debounce = QTimer(self, singleShot=True, interval=debounce_ms)
        self._debounce.timeout.connect(self._launch)
        self._watch = QTimer(self, interval=_PROGRESS_MILLISECONDS)
        self._watch.timeout.connect(self._report)

    @property
    def busy(self) -> bool:
        return self._task is not None

    def start(
        self, work: Callable[[Progress], T], done: Callable[[T], object], failed: Failed
    ) -> None:
        if self._task:
            self._task.cancelled = True
        self._task = _Task(self, work, done, failed)
        self._debounce.start()
        self._watch.start()
        self.busy_changed.emit(True)
        self._report()

    def cancel(self) -> None:
        if self._task:
            self._task.cancelled = True
            self.task_ended()

    def task_ended(self) -> None:
        self._task = None
        self._debounce.stop()
        self._watch.stop()
        self.busy_changed.emit(False)

    def _launch(self) -> None:
        # Painting takes twice as long beside a worker, so what is due is painted first.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)
        if self._task and not self._debounce.isActive():
            _dispatcher().launch(self._task)

    def _report(self) -> None:
        if self._task:
            self.progressed.emit(self._task.share)


class SerialQueue(QObject):
    """Every task runs, one after the other, in the order given."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: deque[_Task] = deque()

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    def add(
        self, work: Callable[[], T], done: Callable[[T], object] | None, failed: Failed
    ) -> None:
        self._waiting.append(_Task(self, lambda progress: work(), done, failed))
        if len(self._waiting) == 1:
            _dispatcher().launch(self._waiting[0])

    def task_ended(self) -> None:
        self._waiting.popleft()
        if self._waiting:
            _dispatcher().launch(self._waiting[0])
