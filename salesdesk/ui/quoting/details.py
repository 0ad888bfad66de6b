"""What stands under an answer: how its money adds up, and a fold for the paper's terms."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import button, clear, column, label, row


class Details(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = label(role="small", wrap=True)
        self.text.hide()
        self._fold = button(
            tr("Details"), lambda: self.text.setVisible(self.text.isHidden()), "link"
        )
        self.setLayout(column(row(self._fold, None), self.text, spacing=2))

    def set_text(self, text: str) -> None:
        self.text.setText(text)
        self._fold.setVisible(bool(text))


class Sums(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lines: Sequence[tuple[str, str]] = ()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)

    def show_lines(self, lines: Sequence[tuple[str, str]]) -> None:
        """Captions and amounts. The last is the sum."""
        self.lines = lines
        clear(self._grid)
        for index, texts in enumerate(lines):
            caption, amount = (label(t, "strong" if texts is lines[-1] else "muted") for t in texts)
            self._grid.addWidget(caption, index, 0)
            self._grid.addWidget(amount, index, 1, Qt.AlignmentFlag.AlignRight)
