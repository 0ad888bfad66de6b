"""What the user is asked when the clock has jumped, or when an action is unsaved at closing."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from salesdesk.desk.clock import ClockJump
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_queue import ActionQueue
from salesdesk.ui.common.dialogs import question_box


def ask_about_clock(parent: QWidget, jump: ClockJump, answer: Callable[[bool], object]) -> None:
    """Returns at once. `answer` is given whether the clock is right."""
    question = tr("{jump}\n\nIs the clock right? If not, set it and try again.", jump=jump)
    box, yes = question_box(
        QApplication.activeModalWidget() or parent, question, tr("The clock is right")
    )
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.finished.connect(lambda: answer(box.clickedButton() is yes))
    box.open()


def close_unsaved(parent: QWidget, actions: ActionQueue) -> bool:
    """Whether the user gives the action up. The question goes away when the action ends."""
    question = tr(
        "Your last action has not been saved yet, and may be lost if you close the desk now. "
        "If you do, look for it in the trail next time before you enter it again."
    )
    box, yes = question_box(parent, question, tr("Close anyway"), tr("Keep waiting"))

    def withdraw() -> None:
        if not actions.busy:
            box.reject()

    actions.changed.connect(withdraw)
    box.exec()
    actions.changed.disconnect(withdraw)
    box.deleteLater()
    return box.clickedButton() is yes
