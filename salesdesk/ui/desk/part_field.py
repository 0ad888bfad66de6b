"""The one part and quantity of a quick quote."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.support.i18n import tr
from salesdesk.ui.common.completion import NameCompleter, completed, known_parts
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, row, tooltip
from salesdesk.ui.desk.lines_model import pastes_cells
from salesdesk.ui.desk.typed_lines import parse_break


class PartField(QWidget):
    edited = Signal()
    cells_pasted = Signal()
    breaks_typed = Signal()
    """Several quantities, which need the table of lines."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._offered_for: object = None
        self._names: list[str] = []
        self.part = QLineEdit(placeholderText=tr("Part or product"), maxLength=LONGEST_TEXT)
        self.part.setAccessibleName(tr("Part or product"))
        self.quantity = OptionalNumber(tr("Quantity"))
        self.quantity.setPlaceholderText(tr("Quantity"))
        self.quantity.setFixedWidth(5 * self.fontMetrics().height())
        self.more = button(tr("Lines…"), role="link")
        self.more.setToolTip(
            tooltip(tr("Several lines or quantities, lots, deliveries (Ctrl+Shift+L)"))
        )
        self.setLayout(row((self.part, 1), self.quantity, self.more, spacing=4))
        self.part.textEdited.connect(self.edited)
        self.quantity.textEdited.connect(self.edited)
        self.part.editingFinished.connect(lambda: self.part.setText(self.name()))
        self.quantity.editingFinished.connect(self._quantity_typed)
        self.part.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.KeyPress):
            self._offer_parts()
        if pasted := pastes_cells(event):
            self.cells_pasted.emit()
        return pasted

    def _offer_parts(self) -> None:
        state = self._session.state
        if state is not self._offered_for and (names := known_parts(state)) != self._names:
            self._names = names
            completer = NameCompleter(names, self.part)
            for chosen in (completer.highlighted, completer.activated):
                # The field takes the name only after these signals.
                chosen.connect(self.edited, Qt.ConnectionType.QueuedConnection)
        self._offered_for = state

    def reset(self) -> None:
        self.part.clear()
        self.quantity.clear()

    @property
    def has_breaks(self) -> bool:
        return "/" in self.quantity.text() and self.isVisible()

    def first_quantity(self) -> float:
        first = self.quantity.text().partition("/")[0]
        return parse_break(self.quantity.accessibleName(), first) if first.strip() else 1.0

    def _quantity_typed(self) -> None:
        if self.has_breaks:
            self.breaks_typed.emit()

    def name(self) -> str:
        """A few letters stand for a listed product. Another part may well be new."""
        typed, products = self.part.text().strip(), self._session.scenario.products
        return typed if typed in self._names else completed(typed, [p.name for p in products])
