"""What comes of the inquiry on the board: booked, negotiated, saved, lost or declined."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial

from msgspec.structs import replace as edited
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QWidget

from salesdesk.desk import booking
from salesdesk.desk.edit import Edit
from salesdesk.desk.quote_log import RevisedMeanwhile, SeenQuote, stored_quote
from salesdesk.desk.recheck import StaleOffer
from salesdesk.model.history import LossReason, Quote
from salesdesk.model.orders import Order
from salesdesk.quoting.deal import Deal
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import action, button, button_for, column, row
from salesdesk.ui.desk.breaks_panel import BreaksPanel
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.desk.save_dialog import SaveQuoteDialog
from salesdesk.ui.quotes.answer_dialogs import LossDialog, OrderDetails, OrderDialog
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quoting.board import QuoteBoard
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog, Outcome
from salesdesk.ui.quoting.stale_dialog import StaleDialog


class OutcomePanel(QWidget):
    book_moved = Signal(object)
    """For the page to emit with the new `Situation`, which an open negotiation follows."""
    stored = Signal()

    def __init__(
        self, session: Session, form: InquiryForm, board: QuoteBoard, breaks: BreaksPanel
    ) -> None:
        super().__init__()
        self._session, self._form, self._board, self._breaks = session, form, board, breaks
        self._storing, self._reading = False, Runner(self)
        self._last_saved: Quote | None = None
        listed: dict[str, tuple[str, Callable[[], None], list[str]]] = {
            "book": (tr("Book"), self._book, ["Ctrl+Return", "Ctrl+Enter"]),
            "negotiate": (tr("Negotiate…"), self._negotiate, ["Ctrl+G"]),
            "save": (tr("Save quote…"), self._save, ["Ctrl+S"]),
            "lost": (tr("Lost…"), self._lose, ["Ctrl+L"]),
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
            ready = bool(board.advice if undated else board.named)
            allowed = usable and (key == "negotiate" or not self._session.offline)
            # The name may yet bring its class. Keys wait for that, and buttons do not blink.
            each.setEnabled(allowed and (ready or self._form.customer.busy))
            self.buttons[key].setEnabled(allowed and ready)
        for each in board.step_actions:
            each.setEnabled(usable and board.advice is not None)

    def take_texts(self) -> None:
        if self._board.advice and (rfq := self._form.rfq):
            # A text that is refused is named when the inquiry is next read.
            with suppress(InputError):
                self._form.rfq = rfq = self._form.with_texts(rfq)
                self._board.change_texts(rfq.with_texts)

    def _once_dated(self, outcome: Callable[[], object]) -> None:
        """A key pressed right after typing waits for the date of what was typed."""

        def run() -> None:
            # The key may have been pressed twice while the date was worked out.
            if self.isVisible() and not self._storing and not QApplication.activeModalWidget():
                outcome()

        def wait_for_date() -> None:
            self.take_texts()
            self._when_complete(run)

        if self._form.item.has_breaks:
            self._form.open_lines()
        self._form.lines.commit_typing()
        self._form.customer.when_looked_up(wait_for_date)

    def _when_complete(self, call: Callable[[], object]) -> None:
        self._board.when_ready(lambda: self._breaks.when_ready(call))

    @property
    def _deal(self) -> Deal | None:
        deal, rfq = self._board.named, self._form.rfq
        return self._breaks.completed(deal, rfq) if deal and rfq else None

    def _book(self) -> None:
        reference = self._form.details.reference.text()
        if (deal := self._deal) and deal.breaks:
            self._book_a_quantity(deal)
        else:
            self._store_deal(partial(booking.book, reference=reference), deal)

    def _book_a_quantity(self, deal: Deal) -> None:
        revises = self._revises

        def book(edit: Edit, details: OrderDetails) -> Order:
            chosen = details.chosen or deal
            asked = edited(chosen.inquiry, their_order=" ".join(details.their_order.split()))
            chosen = replace(chosen, inquiry=asked, rfq=deal.rfq)
            return booking.book(edit, chosen, details.reference, details.choice, revises)

        quote = booking.as_if_saved(deal, self._session.now())
        dialog = OrderDialog(self, self._session, quote, book)
        dialog.accepted.connect(lambda: self._stored(dialog.order))
        dialog.open()

    def _lose(self, reason: LossReason | None = None) -> None:
        if reason is not None:
            self._store_deal(partial(booking.lose, reason=reason), self._deal)
        elif self._deal:
            LossDialog(self, self._lose).open()

    def _save(self) -> None:
        def save(deal: Deal, expires_at: datetime, hold: bool) -> None:
            self._store_deal(partial(booking.save_quote, expires_at=expires_at, hold=hold), deal)

        if (deal := self._deal) and self._board.advice:
            advice, revises = self._board.advice, self._form.revises
            SaveQuoteDialog(self, self._session, advice, deal, save, revises).open()

    def _decline(self) -> None:
        if advice := self._board.advice:
            asked, rfq = advice.whole, self._form.rfq
            self._store(partial(booking.decline, inquiry=asked, advised=advice.best, rfq=rfq))

    def _negotiate(self) -> None:
        if advice := self._board.advice:
            deal = self._board.deal
            missed = deal is None or advice.misses_wanted(deal.offer)
            deadline = advice.wanted_in if missed else None
            dialog = NegotiationDialog(self, advice, deadline, offers_overtime=True)
            dialog.settled.connect(self._negotiated)
            self.book_moved.connect(dialog.follow)
            dialog.open()

    def _negotiated(self, outcome: Outcome, deal: Deal) -> None:
        if deal.overtime:
            # The board knows no shift until it is booked.
            book = partial(booking.book, reference=self._form.details.reference.text())
            self._store_deal(book, replace(deal, rfq=self._form.rfq))
            return
        # On the board first, so that the terms outlive a refusal by the store.
        self._board.put_forward(deal)
        stores = {"book": self._book, "save": self._save, "lost": lambda: self._lose("date")}
        self._when_complete(stores[outcome])

    @property
    def _revises(self) -> SeenQuote | None:
        return SeenQuote.of(self._form.revises) if self._form.revises else None

    def _store_deal(self, store: Callable[..., object], deal: Deal | None) -> None:
        if deal:
            self._store(partial(store, deal=deal), partial(self._store_anew, store, deal))

    def _store_anew(self, store: Callable[..., object], before: Deal, deal: Deal) -> None:
        """A fresh date needs fresh dates for the other quantities, which the rep must see."""
        if before.breaks and deal.dues != before.dues:
            self._board.requote()
        else:
            self._store_deal(store, deal)

    def _store(
        self, store: Callable[..., object], retry: Callable[[Deal], object] | None = None
    ) -> None:
        def refused(error: SalesdeskError) -> None:
            self._set_storing(False)
            if isinstance(error, StaleOffer) and retry:
                StaleDialog(self, error, retry).open()
            elif isinstance(error, RevisedMeanwhile):
                question = tr(
                    "{what} Keep yours as the next? Theirs stays among its revisions.", what=error
                )
                if confirm(self, question, tr("Keep mine too"), tr("Back")):
                    self._form.set_revises(error.latest)
                    self._store(store, retry)
            else:
                self._session.show_failure(error)

        self._set_storing(True)
        self._session.act(partial(store, revises=self._revises), self._stored, refused)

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
        if saved := self._last_saved:
            # It may have been sent since.
            desk = self._session.desk
            self._reading.start(
                lambda _: desk.read(stored_quote, SeenQuote(saved.number)),
                lambda quote: DocumentDialog(self, self._session, quote).open(),
                self._session.show_failure,
            )
