"""The buttons down the left edge that turn the pages."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QToolButton

from salesdesk.ui.common.widgets import column, set_role

_MARGIN, _SPACING = 6, 4
_STYLES = (
    (Qt.ToolButtonStyle.ToolButtonTextUnderIcon, 24),
    (Qt.ToolButtonStyle.ToolButtonTextUnderIcon, 16),
    (Qt.ToolButtonStyle.ToolButtonTextOnly, 16),
)


class Rail(QFrame):
    """In a low window its icons shrink and then go, so that every page stays in reach."""

    def __init__(self, pages: Iterable[QAction], at_foot: QAction) -> None:
        super().__init__()
        set_role(self, "rail")
        self._tabs = [self._tab(source) for source in (*pages, at_foot)]
        *upper, last = self._tabs
        self.setLayout(column(*upper, None, last, spacing=_SPACING, margin=_MARGIN))
        self._use_style(*_STYLES[0])

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().height() == event.oldSize().height():
            return
        for style in _STYLES:
            self._use_style(*style)
            needed = sum(tab.sizeHint().height() + _SPACING for tab in self._tabs) + 2 * _MARGIN
            if needed <= self.height():
                break

    def _use_style(self, style: Qt.ToolButtonStyle, icon_pixels: int) -> None:
        for tab in self._tabs:
            tab.setToolButtonStyle(style)
            tab.setIconSize(QSize(icon_pixels, icon_pixels))

    def _tab(self, source: QAction) -> QToolButton:
        tab = QToolButton()
        tab.setDefaultAction(source)
        tab.setMinimumWidth(4 * self.fontMetrics().height())
        source.setToolTip(f"{source.text()} ({source.shortcut().toString()})")
        set_role(tab, "page")
        return tab
