"""The Desk page: the live book, one inquiry at a time, and what comes of it."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QMenu

from salesdesk.desk import booking
from salesdesk.desk.edit import Edit
from salesdesk.desk.recheck import StaleOffer
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.quoting.advice import Deal
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import (
    PAGE_MARGIN,
    action,
    button,
    button_for,
    column,
    no_mnemonic,
    row,
)
from salesdesk.ui.desk.alerts import Alerts
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.desk.order_actions import OrderActions
from salesdesk.ui.desk.save_dialog import SaveQuoteDialog
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quoting.board import QuoteBoard
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog, Outcome
from salesdesk.ui.quoting.stale_dialog import StaleDialog

_LONGEST_CALL = timedelta(hours=2)


class DeskPage(Page):
    book_moved = Signal(object)
    """With the new `Situation`."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._storing = False
        self._dated_at = session.now()
        self._quoted_on = session.scenario
        self._last_saved: Quote | None = None
        self.form = InquiryForm(session)
        self.outcomes = {
            "book": action(
                self, tr("Book"), self._once_dated(self._book), "Ctrl+Return", "Ctrl+Enter"
            ),
            "negotiate": action(
                self, tr("Negotiate…"), self._once_dated(self._negotiate), "Ctrl+G"
            ),
            "save": action(self, tr("Save quote…"), self._once_dated(self._save), "Ctrl+S"),
            "lost": action(self, tr("Lost"), self._once_dated(self._lose), "Ctrl+L"),
            "decline": action(self, tr("Decline"), self._once_dated(self._decline), "Ctrl+D"),
        }
        self.buttons = {
            key: button_for(each, role="primary" if key == "book" else "")
            for key, each in self.outcomes.items()
        }
        self._document = button(tr("Document…"), self._open_document, "link")
        self.receipt = Notice(self._document)
        book, negotiate, *others = self.buttons.values()
        below = column(
            self.receipt, row(book, negotiate, spacing=6), row(*others, spacing=6), spacing=6
        )
        tools = row()
        self.board = QuoteBoard(above=self.form, below=below, tools=tools)
        self._ready = self.board.prompt
        self.board.timeline.empty_text = tr(
            "No open orders. Quote an inquiry, or import your book (Ctrl+I)."
        )
        self.orders = OrderActions(self, session, self.board.timeline)
        self.finish_button = button_for(self.orders.finish, tr("Finish"))
        more = button(tr("Orders"))
        more.setMenu(self.orders.menu)
        tools.addWidget(self.finish_button)
        tools.addWidget(more)
        self.alerts = Alerts(session, self.orders)
        self.setLayout(column(self.alerts, (self.board, 1), margin=PAGE_MARGIN))
        self.menus = [self._inquiry_menu(), self.orders.menu]

        self.form.edited.connect(self._inquiry_edited)
        self.form.customer.editingFinished.connect(self._name_entered)
        self.board.deal_changed.connect(self._deal_changed)
        self.board.answered.connect(self._answered)
        session.connection_changed.connect(self._update_actions)
        session.ticked.connect(self._tick)
        self.setFocusProxy(self.board.timeline)
        if session.state.settings.sample:
            self.form.classes.choose_number(0)

    def refresh(self) -> None:
        session = self.session
        self.receipt.say(None)
        # A date that the rep may have read out stays put when the clock or another rep moves the
        # book. Booking then says what it has come to cost.
        same_shop = session.scenario == self._quoted_on
        if not same_shop:
            self._quoted_on = session.scenario
            self.form.follow_shop()
            self.board.next_inquiry(self._read_inquiry())
        self._show_situation(keep_date=same_shop and not session.changed_by_me)
        self.book_moved.emit(self.board.situation)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if (shown := self.board.situation) and (self.session.now() - shown.now).total_seconds() > 5:
            self._tick()
        self._update_actions()

    def hideEvent(self, event: QHideEvent) -> None:
        self._update_actions()

    def _inquiry_menu(self) -> QMenu:
        menu = QMenu(tr("&Inquiry"), self)
        menu.addAction(action(self, tr("New inquiry"), self._new_inquiry, "Ctrl+N"))
        menu.addAction(
            action(self, tr("Adjust size or money"), self.form.toggle_overrides, "Ctrl+J")
        )
        for group in (self.board.step_actions, list(self.outcomes.values())):
            menu.addSeparator()
            menu.addActions(group)
        action(self, tr("Clear the inquiry"), self._clear, "Esc")
        return menu

    def _tick(self) -> None:
        if self.isVisible():
            self._show_situation(keep_date=True)

    def _show_situation(self, *, keep_date: bool) -> None:
        situation = self.session.situation()
        self.board.timeline.at_risk_below = self.session.state.settings.at_risk_below
        on_the_phone = situation.now - self._dated_at < _LONGEST_CALL
        self.board.set_situation(situation, keep_date=keep_date and on_the_phone)
        running = situation.book.running
        name = no_mnemonic(running[0].reference[:14]) if running else ""
        self.finish_button.setText(tr("Finish {order}", order=name).strip())
        self._update_actions()

    def _inquiry_edited(self) -> None:
        self.board.set_inquiry(self._read_inquiry())
        self._update_actions()

    def _read_inquiry(self) -> Inquiry | None:
        try:
            inquiry, self.board.prompt = self.form.inquiry(), self._ready
        except InputError as error:
            inquiry, self.board.prompt = None, (tr("Not yet"), in_plain_words(error))
        # A half-typed field must not make the plot come and go.
        self.board.keeps_plot_room = self.form.classes.name is not None
        if inquiry:
            self.receipt.say(None)
        return inquiry

    def _name_entered(self) -> None:
        """The name bears on no figure, so the date on show must not move."""
        if self.board.advice:
            self.board.rename_customer(" ".join(self.form.customer.text().split()))

    def _answered(self) -> None:
        if self.board.situation:
            self.alerts.show_for(self.board.situation, self.board.standing)
        self._update_actions()

    def _once_dated(self, outcome: Callable[[], object]) -> Callable[[], None]:
        """A key pressed right after typing waits for the date of what was typed."""

        def run() -> None:
            # The key may have been pressed twice while the date was worked out.
            if not self._storing and not QApplication.activeModalWidget():
                outcome()

        def wait() -> None:
            self._name_entered()
            self.board.when_ready(run)

        return wait

    def _deal_changed(self) -> None:
        self._dated_at = self.session.now()
        self._update_actions()

    def _update_actions(self) -> None:
        usable = self.isVisible() and not self._storing
        for key, each in self.outcomes.items():
            undated = key in ("negotiate", "decline") or self.board.busy
            needs = self.board.advice if undated else self.board.deal
            writes = key != "negotiate"
            each.setEnabled(usable and bool(needs) and not (writes and self.session.offline))
        for each in self.board.step_actions:
            each.setEnabled(usable and self.board.advice is not None)
        self.orders.update()

    def _new_inquiry(self) -> None:
        self.session.page_wanted.emit("desk")
        self.form.reset()
        self.form.customer.setFocus()

    def _clear(self) -> None:
        self.form.reset()
        self.setFocus()

    def _deal(self) -> Deal | None:
        self._name_entered()
        return self.board.deal

    def _book(self) -> None:
        self._store_deal(booking.book)

    def _lose(self) -> None:
        self._store_deal(booking.lose)

    def _save(self) -> None:
        def save(expires_at: datetime, hold: bool) -> None:
            self._store_deal(lambda edit, deal: booking.save_quote(edit, deal, expires_at, hold))

        if deal := self._deal():
            SaveQuoteDialog(
                self, self.session, self.session.scenario.time.day_of(deal.due), save
            ).open()

    def _decline(self) -> None:
        self._name_entered()
        if advice := self.board.advice:
            self._store(lambda edit: booking.decline(edit, advice.inquiry, advice.best))

    def _negotiate(self) -> None:
        self._name_entered()
        if self.board.advice:
            dialog = NegotiationDialog(self, self.board.advice)
            dialog.settled.connect(self._negotiated)
            self.book_moved.connect(dialog.follow)
            dialog.open()

    def _negotiated(self, outcome: Outcome, deal: Deal) -> None:
        # On the board first, so that the terms outlive a refusal by the store.
        self.board.put_forward(deal)
        self._once_dated({"book": self._book, "save": self._save, "lost": self._lose}[outcome])()

    def _store_deal(self, store: Callable[[Edit, Deal], object], deal: Deal | None = None) -> None:
        if deal := deal or self._deal():
            self._store(lambda edit: store(edit, deal), partial(self._store_deal, store))

    def _store(
        self, store: Callable[[Edit], object], retry: Callable[[Deal], object] | None = None
    ) -> None:
        def refused(error: SalesdeskError) -> None:
            self._set_storing(False)
            if isinstance(error, StaleOffer) and retry:
                StaleDialog(self, error, retry).open()
            else:
                self.session.show_failure(error)

        self._set_storing(True)
        self.session.act(store, self._stored, refused)

    def _stored(self, result: object) -> None:
        self._set_storing(False)
        self._clear()
        text = self.session.state.undo or ""
        if isinstance(result, Order):
            text = tr(
                "{what} for {day}.",
                what=text,
                day=self.session.formats.promise(result.due, long=True),
            )
            self.board.timeline.select(result.reference)
        self._last_saved = result if isinstance(result, Quote) and result.status == "open" else None
        self._document.setVisible(self._last_saved is not None)
        self.receipt.say(text)

    def _set_storing(self, storing: bool) -> None:
        self._storing = storing
        self.form.setEnabled(not storing)
        self._update_actions()

    def _open_document(self) -> None:
        if self._last_saved:
            DocumentDialog(self, self.session, self._last_saved).open()
