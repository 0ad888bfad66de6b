"""Small building blocks. Whatever text they are given stays plain text."""

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from salesdesk.ui.common.icons import icon

TextRole = Literal["", "hero", "title", "heading", "strong", "muted", "small", "risk", "accent"]
# A widget or layout, with a stretch factor if wanted. None is empty space that stretches.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None

PAGE_MARGIN = 12
# As in window.qss, so that a caption sits level with its field.
_FIELD_HEIGHT = 26


def set_role(widget: QWidget, role: str) -> None:
    """Choose the widget's look from resources/window.qss."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)


def label(text: str = "", role: TextRole = "", *, wrap: bool = False) -> QLabel:
    result = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    set_role(result, role)
    return result


class ShortLabel(QLabel):
    """One line that ends in … where it has no room, and never widens its window."""

    def __init__(self, text: str = "", role: TextRole = "") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        set_role(self, role)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def tooltip(*lines: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup and escape it."""
    wrapping = "pre" if all(len(line) < 80 for line in lines) else "pre-wrap"
    return f'<p style="white-space:{wrapping}">{"<br>".join(map(html.escape, lines))}</p>'


def no_mnemonic(text: str) -> str:
    """Users' text for a button, menu or tab, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(
    text: str,
    clicked: Callable[[], object] | None = None,
    role: Literal["", "primary", "link", "icon"] = "",
) -> QPushButton:
    result = QPushButton(text, autoDefault=False)
    set_role(result, role)
    if clicked:
        result.clicked.connect(lambda: clicked())
    return result


def icon_button(name: str, meaning: str, clicked: Callable[[], object]) -> QPushButton:
    result = button("", clicked, "icon")
    result.setIcon(icon(name))
    result.setAccessibleName(meaning)
    result.setToolTip(tooltip(meaning))
    return result


def action(owner: QWidget, text: str, triggered: Callable[[], object], *shortcuts: str) -> QAction:
    """Its shortcuts work while `owner` is visible, and are listed in the shortcut sheet."""
    result = QAction(text, owner)
    result.setShortcuts([QKeySequence(keys) for keys in shortcuts])
    result.triggered.connect(lambda: triggered())
    owner.addAction(result)
    return result


def button_for(
    source: QAction, text: str = "", role: Literal["", "primary", "link"] = ""
) -> QPushButton:
    """A button that triggers the action, is enabled with it, and names its shortcut."""
    result = button(text or source.text(), source.trigger, role)
    keys = source.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    result.setToolTip(tooltip(source.iconText() + (f" ({keys})" if keys else "")))
    result.setEnabled(source.isEnabled())
    source.enabledChanged.connect(result.setEnabled)
    return result


def row(*parts: Part, spacing: int = 8, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 8, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def form(*rows: tuple[str, QWidget]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setHorizontalSpacing(12)
    layout.setVerticalSpacing(6)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for caption, field in rows:
        field.setAccessibleName(field.accessibleName() or caption)
        name = label(caption)
        name.setMinimumHeight(_FIELD_HEIGHT)
        layout.addRow(name, field)
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def card(*parts: Part, spacing: int = 8, margin: int = 12) -> QFrame:
    frame = QFrame()
    set_role(frame, "card")
    frame.setLayout(column(*parts, spacing=spacing, margin=margin))
    return frame


def rule() -> QFrame:
    line = QFrame()
    set_role(line, "rule")
    return line


def scrolled(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    set_role(content, "scrolled")
    area.setWidget(content)
    return area


def empty_state(heading: str, advice: str, *buttons: QPushButton) -> QWidget:
    """For a page or panel with nothing in it: say what to do next."""
    texts = [label(heading, "heading", wrap=True), label(advice, "muted", wrap=True)]
    for text in texts:
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return holder(column(None, *texts, row(None, *buttons, None), None, margin=24))


@contextmanager
def laid_out_once(widget: QWidget) -> Iterator[None]:
    """Qt otherwise lays out the whole window anew for each part of the widget that is shown."""
    layouts = []
    around: QWidget | None = widget
    while around:
        if (layout := around.layout()) and layout.isEnabled():
            layouts.append(layout)
        around = None if around.isWindow() else around.parentWidget()
    for layout in layouts:
        layout.setEnabled(False)
    try:
        yield
    finally:
        for layout in layouts:
            layout.setEnabled(True)
        for layout in layouts:
            layout.activate()


def clear(layout: QLayout) -> None:
    """Delete everything in the layout."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], spacing: int, margin: int) -> QBoxLayout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout
