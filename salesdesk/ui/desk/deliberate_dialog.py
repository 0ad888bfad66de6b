"""A form that changes promises or finishes work, which Enter alone must not do."""

from PySide6.QtWidgets import QWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import action, tooltip


class DeliberateDialog(ActionDialog):
    """A rep presses Enter to end a field, before they have read what follows from it."""

    def __init__(self, parent: QWidget, session: Session, title: str, verb: str) -> None:
        super().__init__(parent, session, title, verb)
        self.submit_button.setDefault(False)
        self.submit_button.setToolTip(tooltip(tr("{verb} (Ctrl+Enter)", verb=verb)))
        confirm = action(self, verb, self.submit_button.click, "Ctrl+Return", "Ctrl+Enter")
        confirm.setAutoRepeat(False)
