"""A form whose answer is one action on the desk."""

from collections.abc import Callable

import shiboken6
from PySide6.QtWidgets import QWidget

from salesdesk.desk.edit import Edit
from salesdesk.support.errors import SalesdeskError
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.session import Session


class ActionDialog(FormDialog):
    """Closes once its action is stored."""

    def __init__(self, parent: QWidget, session: Session, title: str, verb: str) -> None:
        super().__init__(parent, title, verb)
        self.session = session

    def act(self, action: Callable[[Edit], object], *, announce: bool = True) -> None:
        """Only an action that can be undone can be announced."""
        self.session.act(action, lambda _: self._stored(announce), self._refused)

    def _stored(self, announce: bool) -> None:
        if announce:
            self.session.announce_last_action()
        if shiboken6.isValid(self):
            self.accept()

    def _refused(self, error: SalesdeskError) -> None:
        # The rep may have closed the dialog while the store was slow.
        (self.refuse if shiboken6.isValid(self) else self.session.show_failure)(error)
