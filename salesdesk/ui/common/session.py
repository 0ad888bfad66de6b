"""An open desk as the window sees it: the latest state, and actions that never make it wait."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, QTimer, Signal

from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.state import DeskState
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import SalesdeskError, StoreError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched
from salesdesk.ui.common.background import Failed, SerialQueue
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.parameters import Parameters

T = TypeVar("T")

_POLL_MILLISECONDS = 700
_TICK_MILLISECONDS = 20_000


@dataclass(frozen=True)
class LoadedDesk:
    desk: Desk
    state: DeskState
    solution: Solution

    @classmethod
    def of(cls, desk: Desk, progress: Progress = unwatched) -> "LoadedDesk":
        """Reads and solves, so call it in the background."""
        try:
            state = desk.state()
            return cls(desk, state, desk.solution_for(state.scenario, progress))
        except BaseException:
            desk.close()
            raise


class Session(QObject):
    """Use it on the window's thread. To read history, call `desk.read` from a `Runner`."""

    changed = Signal()
    """The book, the history, the settings or the parameters in force."""
    ticked = Signal()
    """Time has passed."""
    connection_changed = Signal()
    said = Signal(str)
    """For the status bar."""
    failed = Signal(str)
    """The shell shows it in a dialog."""
    page_wanted = Signal(str)
    """Asks the shell to turn to a page, by its key in shell/pages.py."""

    def __init__(self, loaded: LoadedDesk, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.desk, self.state = loaded.desk, loaded.state
        self.offline: str | None = None
        """Why the desk is read-only at present."""
        self.changed_by_me = True
        """Whether the latest change was this window's own."""
        self.parameters = Parameters(self, loaded.solution)
        self._actions, self._polls = SerialQueue(self), SerialQueue(self)
        self._actions_begun = 0
        self._timers = [
            QTimer(self, interval=ms) for ms in (_POLL_MILLISECONDS, _TICK_MILLISECONDS)
        ]
        for timer, slot in zip(self._timers, (self.poll, self.ticked), strict=True):
            timer.timeout.connect(slot)
            timer.start()

    @property
    def solution(self) -> Solution:
        return self.parameters.solution

    @property
    def scenario(self) -> Scenario:
        """The parameters in force: solved, and without orders."""
        return self.solution.scenario

    @property
    def formats(self) -> Formats:
        return Formats(self.scenario, self.now())

    @property
    def writing(self) -> bool:
        return self._actions.busy

    def now(self) -> datetime:
        return self.desk.clock()

    def situation(self) -> Situation:
        return Situation.at(self.solution, self.state.book, self.now())

    def act(
        self,
        action: Callable[[Edit], T],
        done: Callable[[T], object] | None = None,
        failed: Failed | None = None,
    ) -> None:
        """Run an action in one transaction in the background. `done` sees the new state."""
        desk, refused = self.desk, failed or self.show_failure
        if self.offline:
            refused(StoreError(tr("The desk is read-only for now. {why}", why=self.offline)))
            return

        def work() -> tuple[T, DeskState | None]:
            result = desk.run(action)
            try:
                return result, desk.state()
            except StoreError:
                # The action is stored, and must not look as if it had failed.
                return result, None

        def finished(outcome: tuple[T, DeskState | None]) -> None:
            if outcome[1]:
                self._adopt(outcome[1], mine=True)
            if done:
                done(outcome[0])

        self._actions_begun += 1
        self._actions.add(work, finished, refused)

    def announce_last_action(self) -> None:
        self.said.emit(self.state.undo or "")

    def show_failure(self, error: SalesdeskError) -> None:
        self.failed.emit(str(error))

    def poll(self) -> None:
        """Look for other reps' changes, and for a lost connection's return."""
        if self._polls.busy or self.writing:
            return
        desk, known, begun = self.desk, self.state.revision, self._actions_begun

        def arrived(state: DeskState | None) -> None:
            self._set_offline(None)
            # An action of ours that began meanwhile brings a newer state.
            if state and begun == self._actions_begun:
                self._adopt(state, mine=False)

        self._polls.add(
            lambda: desk.state() if desk.revision() != known else None,
            arrived,
            lambda error: self._set_offline(str(error)),
        )

    def settle(self, seconds: float) -> None:
        """Before closing: give changes that are under way a moment to be stored."""
        deadline = time.monotonic() + seconds
        while (self.writing or self.parameters.busy) and time.monotonic() < deadline:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            time.sleep(0.005)

    def close(self) -> None:
        for timer in self._timers:
            timer.stop()
        self.parameters.stop()
        self.desk.close()

    def _adopt(self, state: DeskState, *, mine: bool) -> None:
        self.state, self.changed_by_me = state, mine
        self.parameters.follow(state.scenario)
        self.changed.emit()

    def _set_offline(self, why: str | None) -> None:
        if why != self.offline:
            self.offline = why
            self.connection_changed.emit()
