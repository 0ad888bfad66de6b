"""An open desk as the window sees it: the latest state, and actions that never make it wait."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, QTimer, Signal

from salesdesk.desk.clock import ClockJump
from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.state import DeskState
from salesdesk.desk.store.location import ServerLocation
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import OfflineError, SalesdeskError, StoreError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched
from salesdesk.ui.common.action_queue import ActionQueue
from salesdesk.ui.common.background import Failed, SerialQueue
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.parameters import Parameters

T = TypeVar("T")

_POLL_MILLISECONDS = 700
_TICK_MILLISECONDS = 20_000
# The store gives up sooner on a silent server, but cannot interrupt the look-up of its name.
_LONGEST_POLL_SECONDS = 8.0

AskAboutClock = Callable[[ClockJump, Callable[[bool], None]], object]


@dataclass(frozen=True)
class LoadedDesk:
    desk: Desk
    state: DeskState
    solution: Solution
    clock_jump: ClockJump | None = None

    @classmethod
    def of(cls, desk: Desk, progress: Progress = unwatched) -> "LoadedDesk":
        """Reads and solves, so call it in the background."""
        try:
            state = desk.state()
            return cls(desk, state, desk.solution_for(state.scenario, progress), desk.clock_jump())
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
    clock_doubted = Signal()
    """`clock_jump` has changed."""
    said = Signal(str)
    """For the status bar."""
    failed = Signal(str)
    """The shell shows it in a dialog."""
    list_shown = Signal(bool, object)
    """Whether a page other than the Desk lists the book, and the order that is chosen in it."""
    page_wanted = Signal(str)
    """Asks the shell to turn to a page, by its key in shell/pages.py."""
    order_wanted = Signal(str, str)
    """The same, and for that page to show the order with this reference."""
    rfq_wanted = Signal(object, object)
    """Asks the Desk page to take up an `Rfq`, and the `Quote` that it revises or None."""

    def __init__(self, loaded: LoadedDesk, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.desk, self.state = loaded.desk, loaded.state
        self.offline: str | None = None
        """Why the desk is read-only at present."""
        self.changed_by_me = True
        """Whether the latest change was this window's own."""
        self.parameters = Parameters(
            self, self.desk, self.state.scenario, loaded.solution, self.act
        )
        self.parameters.solution_changed.connect(self.changed)
        self.clock_jump = loaded.clock_jump
        """Why the clock may be wrong."""
        self.ask_about_clock: AskAboutClock | None = None
        """Set by the shell. Without it, an action is refused while the clock is in doubt."""
        self.actions = ActionQueue(self, self.desk)
        self.actions.changed.connect(self._follow_actions)
        self._polls, self._polled_at = SerialQueue(self), 0.0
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
        return self.actions.busy

    def now(self) -> datetime:
        now = self.desk.clock()
        return max(now, self.clock_jump.earliest) if self.clock_jump else now

    def accept_clock(self) -> None:
        if self.clock_jump:
            self.desk.clock_check.accept(self.clock_jump)
            self._set_clock_jump(None)

    def situation(self) -> Situation:
        return Situation.at(self.solution, self.state.book, self.now())

    def act(
        self,
        action: Callable[[Edit], T],
        done: Callable[[T], object] | None = None,
        failed: Failed | None = None,
    ) -> None:
        """Run an action in one transaction in the background. `done` sees the new state."""
        refused = failed or self.show_failure
        if self.offline:
            refused(StoreError(tr("The desk is read-only for now. {why}", why=self.offline)))
            return

        def finished(result: T, state: DeskState | None) -> None:
            if state:
                self._adopt(state, mine=True)
            if done:
                done(result)

        def answered(clock_is_right: bool) -> None:
            if clock_is_right:
                self.accept_clock()
                self.act(action, done, failed)
            else:
                refused(StoreError(tr("Nothing was saved, because the clock is in doubt.")))

        def stopped(error: SalesdeskError) -> None:
            if isinstance(error, ClockJump) and self.ask_about_clock:
                self._set_clock_jump(error)
                self.ask_about_clock(error, answered)
                return
            if isinstance(error, OfflineError):
                self._set_offline(tr("The server does not answer."))
            refused(error)

        self.actions.add(action, finished, stopped)

    def announce_last_action(self) -> None:
        self.said.emit(self.state.undo or "")

    def show_failure(self, error: SalesdeskError) -> None:
        self.failed.emit(str(error))

    def poll(self) -> None:
        """Look for other reps' changes, a jump of the clock, and a lost connection's return."""
        if self._polls.busy:
            late = time.monotonic() - self._polled_at > _LONGEST_POLL_SECONDS
            if late and not self.offline and isinstance(self.desk.location, ServerLocation):
                self._set_offline(tr("The server does not answer."))
            return
        if self.writing:
            return
        desk, known, begun = self.desk, self.state.revision, self.actions.begun
        doubted = self.clock_jump

        def look() -> tuple[DeskState | None, ClockJump | None]:
            return desk.state() if desk.revision() != known else None, desk.clock_jump()

        def arrived(found: tuple[DeskState | None, ClockJump | None]) -> None:
            state, jump = found
            self._set_offline(None)
            # An action of ours that began meanwhile brings a newer state.
            if begun == self.actions.begun:
                if self.clock_jump is doubted:
                    self._set_clock_jump(jump)
                if state:
                    self._adopt(state, mine=False)

        self._polled_at = time.monotonic()
        self._polls.add(look, arrived, lambda error: self._set_offline(str(error)))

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
        self.actions.close()
        self.desk.close()

    def _adopt(self, state: DeskState, *, mine: bool) -> None:
        self.state, self.changed_by_me = state, mine
        self.parameters.follow(state.scenario)
        self.changed.emit()

    def _follow_actions(self) -> None:
        if self.actions.in_doubt and not self.offline:
            self._set_offline(tr("The server does not answer."))

    def _set_clock_jump(self, jump: ClockJump | None) -> None:
        before, self.clock_jump = self.clock_jump, jump
        if str(jump) != str(before):
            self.clock_doubted.emit()
            self.ticked.emit()

    def _set_offline(self, why: str | None) -> None:
        if why != self.offline:
            self.offline = why
            self.connection_changed.emit()
