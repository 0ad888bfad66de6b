"""A fold for the paper's terms, which a rep need not read."""

from PySide6.QtWidgets import QWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import button, column, label, row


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
