"""The base of every page."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from salesdesk.ui.common.session import Session


class Page(QWidget):
    """Made when it is first wanted, and deleted when the desk is closed.

    Making one must be quick. Start slow work in `refresh`, which is called when the page comes
    into view and whenever the desk changes while it is in view.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.menus: list[QMenu] = []
        """For the menu bar. Only the first page's are shown."""
        self._behind = True
        session.changed.connect(self._desk_changed)

    def refresh(self) -> None:
        """Show the desk as it is now."""

    def show_order(self, reference: str) -> None:
        """Bring that order into view, on a page that shows orders."""

    def may_close(self) -> bool:
        """Asked before the desk or the window closes. The place to save, or to ask the user."""
        return True

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._behind:
            self._behind = False
            self.refresh()

    def _desk_changed(self) -> None:
        self._behind = not self.isVisible()
        if not self._behind:
            self.refresh()
