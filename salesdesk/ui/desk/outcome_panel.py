"""What comes of the inquiry on the board: booked, negotiated, saved, lost or declined."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QWidget

from salesdesk.desk import booking
from salesdesk.desk.edit import Edit
from salesdesk.desk.recheck import StaleOffer
from salesdesk.model.history import Quote
from salesdesk.model.orders import Order
from salesdesk.quoting.deal import Deal
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import action, button, button_for, column, row
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.desk.save_dialog import SaveQuoteDialog
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quoting.board import QuoteBoard
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog, Outcome
from salesdesk.ui.quoting.stale_dialog import StaleDialog


class OutcomePanel(QWidget):
    book_moved = Signal(object)
    """For the page to emit with the new `Situation`, which an open negotiation follows."""
    stored = Signal()

    def __init__(self, session: Session, form: InquiryForm, board: QuoteBoard) -> None:
        super().__init__()
        self._session, self._form, self._board = session, form, board
        self._storing = False
        self._last_saved: Quote | None = None
        listed: dict[str, tuple[str, Callable[[], None], list[str]]] = {
            "book": (tr("Book"), self._book, ["Ctrl+Return", "Ctrl+Enter"]),
            "negotiate": (tr("Negotiate…"), self._negotiate, ["Ctrl+G"]),
            "save": (tr("Save quote…"), self._save, ["Ctrl+S"]),
            "lost": (tr("Lost"), self._lose, ["Ctrl+L"]),
            "decline": (tr("Decline"), self._decline, ["Ctrl+D"]),
        }
        self.outcomes = {
            key: action(self, caption, partial(self._once_dated, call), *keys)
            for key, (caption, call, keys) in listed.items()
        }
        self.buttons = {
            key: button_for(each, role="primary" if key == "book" else "")
            for key, each in self.outcomes.items()
        }
        self._document = button(tr("Document…"), self._open_document, "link")
        self.receipt = Notice(self._document)
        book, negotiate, *others = self.buttons.values()
        rows = row(book, negotiate, spacing=6), row(*others, spacing=6)
        self.setLayout(column(self.receipt, *rows, spacing=6))

    def update_actions(self) -> None:
        board, usable = self._board, self.isVisible() and not self._storing
        for key, each in self.outcomes.items():
            undated = key in ("negotiate", "decline") or board.busy
            ready = bool(board.advice if undated else board.deal)
            allowed = usable and (key == "negotiate" or not self._session.offline)
            # The name may yet bring its class. Keys wait for that, and buttons do not blink.
            each.setEnabled(allowed and (ready or self._form.customer.busy))
            self.buttons[key].setEnabled(allowed and ready)
        for each in board.step_actions:
            each.setEnabled(usable and board.advice is not None)

    def take_name(self) -> None:
        """The name bears on no figure, so the date on show must not move."""
        if self._board.advice:
            self._board.rename_customer(" ".join(self._form.customer.text().split()))

    def _once_dated(self, outcome: Callable[[], object]) -> None:
        """A key pressed right after typing waits for the date of what was typed."""

        def run() -> None:
            # The key may have been pressed twice while the date was worked out.
            if self.isVisible() and not self._storing and not QApplication.activeModalWidget():
                outcome()

        def wait_for_date() -> None:
            self.take_name()
            self._board.when_ready(run)

        self._form.lines.commit_typing()
        self._form.customer.when_looked_up(wait_for_date)

    def _book(self) -> None:
        self._store_deal(booking.book, self._board.deal)

    def _lose(self) -> None:
        self._store_deal(booking.lose, self._board.deal)

    def _save(self) -> None:
        def save(expires_at: datetime, hold: bool) -> None:
            self._store_deal(partial(booking.save_quote, expires_at=expires_at, hold=hold), deal)

        if deal := self._board.deal:
            due = self._session.scenario.time.day_of(deal.due)
            SaveQuoteDialog(self, self._session, due, save).open()

    def _decline(self) -> None:
        if advice := self._board.advice:
            self._store(partial(booking.decline, inquiry=advice.whole, advised=advice.best))

    def _negotiate(self) -> None:
        if advice := self._board.advice:
            deal = self._board.deal
            missed = deal is None or advice.misses_wanted(deal.offer)
            dialog = NegotiationDialog(self, advice, advice.wanted_in if missed else None)
            dialog.settled.connect(self._negotiated)
            self.book_moved.connect(dialog.follow)
            dialog.open()

    def _negotiated(self, outcome: Outcome, deal: Deal) -> None:
        # On the board first, so that the terms outlive a refusal by the store.
        self._board.put_forward(deal)
        {"book": self._book, "save": self._save, "lost": self._lose}[outcome]()

    def _store_deal(self, store: Callable[[Edit, Deal], object], deal: Deal | None) -> None:
        if deal:
            self._store(lambda edit: store(edit, deal), partial(self._store_deal, store))

    def _store(
        self, store: Callable[[Edit], object], retry: Callable[[Deal], object] | None = None
    ) -> None:
        def refused(error: SalesdeskError) -> None:
            self._set_storing(False)
            if isinstance(error, StaleOffer) and retry:
                StaleDialog(self, error, retry).open()
            else:
                self._session.show_failure(error)

        self._set_storing(True)
        self._session.act(store, self._stored, refused)

    def _stored(self, result: object) -> None:
        self._set_storing(False)
        self.stored.emit()
        text = self._session.state.undo or ""
        if isinstance(result, Order):
            day = self._session.formats.promise(result.due, long=True)
            sentence = (
                tr("{what}, first for {day}.") if result.delivery else tr("{what} for {day}.")
            )
            text = sentence.format(what=text, day=day)
            self._board.timeline.select(result.reference)
        self._last_saved = result if isinstance(result, Quote) and result.status == "open" else None
        self._document.setVisible(self._last_saved is not None)
        self.receipt.say(text)

    def _set_storing(self, storing: bool) -> None:
        self._storing = storing
        self._form.setEnabled(not storing)
        self._form.lines.setEnabled(not storing)
        self.update_actions()

    def _open_document(self) -> None:
        if self._last_saved:
            DocumentDialog(self, self._session, self._last_saved).open()
