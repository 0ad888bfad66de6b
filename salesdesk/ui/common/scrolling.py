"""Content that scrolls only where the screen is too small for it."""

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from salesdesk.ui.common.widgets import Part, column, set_role

_LEAST_SIZE = QSize(120, 60)
_NO_WRAP = 20_000


class ScrollIfNeeded(QScrollArea):
    """A column of parts. It asks for their usual size, squeezes them, and only then scrolls."""

    parts_changed = Signal()

    def __init__(self, *parts: Part, spacing: int = 8, parent: QWidget | None = None) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # A new parent has the style sheet applied to all the parts again, so they move just once.
        self._content = _Squeezable(self.viewport())
        set_role(self._content, "scrolled")
        self._content.setLayout(column(*parts, spacing=spacing))
        self.setWidget(self._content)
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._follow_focus)

    def sizeHint(self) -> QSize:
        return self._content.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._content.minimumSizeHint().boundedTo(_LEAST_SIZE)

    def shortfall(self) -> QSize:
        """How much larger it would have to be to show everything."""
        room = self.maximumViewportSize()
        width = max(room.width(), self._content.minimumSizeHint().width())
        height = max(room.height(), self._content.heightForWidth(width))
        return QSize(width, height) - room

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
            self.parts_changed.emit()
        return super().event(event)

    def _follow_focus(self, _: QWidget | None, focused: QWidget | None) -> None:
        # Qt follows Tab alone. What is clicked is in view already, and must not move.
        clicked = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if focused and not clicked and self._content.isAncestorOf(focused):
            self.ensureWidgetVisible(focused, 0, 0)


class _Squeezable(QWidget):
    def heightForWidth(self, width: int) -> int:
        """The least height. QScrollArea would otherwise scroll to give plots their usual one."""
        layout = self.layout()
        least = self.minimumSizeHint().height()
        if layout is None or not layout.hasHeightForWidth():
            return least
        # Only what wrapped text adds: a stack or tabs would answer with their usual height.
        return least + layout.minimumHeightForWidth(width) - layout.minimumHeightForWidth(_NO_WRAP)
