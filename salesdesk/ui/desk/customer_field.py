"""The customer's name, completed from those that the desk remembers."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from salesdesk.desk.queries import find_customers
from salesdesk.model.checks import LONGEST_TEXT, fold
from salesdesk.model.history import Customer
from salesdesk.support.i18n import tr
from salesdesk.ui.common.session import Session
from salesdesk.ui.quoting.sampler import Sampler


class CustomerField(QLineEdit):
    recognised = Signal(object)
    """The known `Customer` whose name now stands in the field, or None."""
    busy_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText=tr("Customer"), maxLength=LONGEST_TEXT)
        self.setAccessibleName(tr("Customer"))
        self._desk, self._lookup = session.desk, Sampler(self)
        self._found: list[Customer] = []
        self._names = QStringListModel(self)
        self._completer = QCompleter(self._names, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.activated.connect(self._recognise)
        self.setCompleter(self._completer)
        self.textEdited.connect(self._look_up)
        if popup := self._completer.popup():
            popup.installEventFilter(self)

    @property
    def busy(self) -> bool:
        return self._lookup.busy

    def when_looked_up(self, call: Callable[[], object]) -> None:
        """A known customer's transit and standing change the date, so booking waits for them."""
        self._lookup.when_idle(call)

    def reset(self) -> None:
        self._lookup.cancel()
        self.clear()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_tab = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Tab
        if is_tab and event.type() == QEvent.Type.KeyPress:
            self._accept_suggestion()
            self.focusNextChild()
            return True
        return super().eventFilter(watched, event)

    def _accept_suggestion(self) -> None:
        """The highlighted one, or else the first. A name that is known in full stays."""
        popup, typed = self._completer.popup(), fold(self.text())
        assert popup is not None
        names = [popup.currentIndex().data()] if popup.selectionModel().hasSelection() else []
        names += [each.name for each in self._found if fold(each.name) == typed]
        # The list may be a key behind what has been typed.
        names += [each.name for each in self._found if typed in fold(each.name)]
        popup.hide()
        if names:
            self._lookup.cancel()
            self.setText(names[0])
            self._recognise(names[0])

    def _look_up(self, text: str) -> None:
        desk = self._desk
        # Completion is a nicety. If the store is away, the window says so elsewhere.
        self._lookup.drop_deferred()
        self._lookup.run(
            lambda _: desk.read(find_customers, text) if text.strip() else [],
            self._offer,
            lambda error: self.busy_changed.emit(),
            sampled=True,
        )
        self.busy_changed.emit()

    def _offer(self, found: list[Customer]) -> None:
        self._found = found
        self._recognise(self.text())
        self.busy_changed.emit()
        others = [each.name for each in found if each.name != self.text()]
        self._names.setStringList(others)
        if others and self.hasFocus():
            self._completer.complete()
        elif popup := self._completer.popup():
            popup.hide()

    def _recognise(self, name: str) -> None:
        known = (each for each in self._found if fold(each.name) == fold(name))
        self.recognised.emit(next(known, None))
