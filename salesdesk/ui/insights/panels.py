"""The cards that the answers to an owner's questions are laid out in."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from salesdesk.ui.common.widgets import Part, ShortLabel, card, clear, label, row, tooltip
from salesdesk.ui.insights.wording import KeyFigure


class Tiles(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._row = row()
        self.setLayout(self._row)

    def show_figures(self, figures: Sequence[KeyFigure]) -> None:
        clear(self._row)
        for each in figures:
            texts = ShortLabel(each.caption, "muted"), ShortLabel(each.figure, "title")
            self._row.addWidget(
                tile := card(*texts, ShortLabel(each.detail, "small"), spacing=1, margin=10), 1
            )
            tile.setToolTip(tooltip(*each))


class Panel:
    """A card whose content gives way to a hint while there is nothing to show."""

    def __init__(
        self, title: str | Part, hint: str, *content: QWidget, foot: Sequence[Part] = ()
    ) -> None:
        self._content, self.hint = content, label(hint, "muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        *above, main = content
        head = ShortLabel(title, "strong") if isinstance(title, str) else title
        parts = head, *above, (main, 1), (self.hint, 1), *foot
        self.frame: QFrame = card(*parts, spacing=4, margin=10)
        # A plot asks for a large size, which would squeeze the row that it is not in.
        main.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def fill(self, filled: object) -> None:
        self.hint.setVisible(not filled)
        for widget in self._content:
            widget.setVisible(bool(filled))
