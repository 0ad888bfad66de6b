"""What the user is asked when the clock has jumped, or when something is unsaved at closing."""

from collections.abc import Callable

from PySide6.QtCore import Qt, SignalInstance
from PySide6.QtWidgets import QApplication, QWidget

from salesdesk.desk.clock import ClockJump
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_queue import ActionQueue
from salesdesk.ui.common.dialogs import question_box
from salesdesk.ui.common.parameters import Parameters


def ask_about_clock(parent: QWidget, jump: ClockJump, answer: Callable[[bool], object]) -> None:
    """Returns at once. `answer` is given whether the clock is right."""
    question = tr("{jump}\n\nIs the clock right? If not, set it and try again.", jump=jump)
    box, yes = question_box(
        QApplication.activeModalWidget() or parent, question, tr("The clock is right")
    )
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.finished.connect(lambda: answer(box.clickedButton() is yes))
    box.open()


def give_up_action(parent: QWidget, actions: ActionQueue) -> bool:
    question = tr(
        "Your last action has not been saved yet, and may be lost if you close the desk now. "
        "If you do, look for it in the trail next time before you enter it again."
    )
    return _close_anyway(parent, question, lambda: actions.busy, actions.changed)


def give_up_solve(parent: QWidget, parameters: Parameters) -> bool:
    """Also true if the solve ends meanwhile, since nothing is then left to wait for."""
    solver = parameters.solver
    question = tr("Your change to the shop is still being worked out. Closing the desk drops it.")
    agreed = _close_anyway(parent, question, lambda: solver.busy, parameters.status_changed)
    return agreed or not solver.busy


def _close_anyway(
    parent: QWidget, question: str, busy: Callable[[], bool], changed: SignalInstance
) -> bool:
    """Whether the user gives up what is under way. The question goes away when that ends."""
    box, yes = question_box(parent, question, tr("Close anyway"), tr("Keep waiting"))

    def withdraw() -> None:
        if not busy():
            box.reject()

    changed.connect(withdraw)
    box.exec()
    changed.disconnect(withdraw)
    box.deleteLater()
    return box.clickedButton() is yes
