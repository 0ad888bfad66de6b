"""The Desk page: the live book, one inquiry at a time, and what comes of it."""

from datetime import timedelta

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QMenu

from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.rfq import Rfq
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import PAGE_MARGIN, action, button, column, row
from salesdesk.ui.desk.alerts import Alerts
from salesdesk.ui.desk.breaks_panel import BreaksPanel
from salesdesk.ui.desk.correction_notice import CorrectionNotice
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.desk.lots_hint import LotsHint
from salesdesk.ui.desk.order_actions import OrderActions
from salesdesk.ui.desk.order_search import OrderSearchField
from salesdesk.ui.desk.outcome_panel import OutcomePanel
from salesdesk.ui.exchange.link_status import LinkStatus
from salesdesk.ui.quoting.board import QuoteBoard
from salesdesk.ui.quoting.order_wording import whereabouts_in_full

_LONGEST_CALL = timedelta(hours=2)


class DeskPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._dated_at = session.now()
        self._quoted_on, self._book_shown = session.scenario, session.state.book
        self._revised: Quote | None = None
        self.form = InquiryForm(session)
        below, tools, alerts = column(), row(spacing=6), column()
        self.board = board = QuoteBoard(above=self.form, below=below, tools=tools, alerts=alerts)
        self._ready = board.prompt
        board.add_lines(self.form.lines)
        self.lots = LotsHint(self.form, board)
        board.timeline.empty_text = tr(
            "No open orders. Quote an inquiry, or import your book (Ctrl+I)."
        )
        self.breaks = BreaksPanel(session, self.form, board)
        self.panel = OutcomePanel(session, self.form, board, self.breaks)
        self.outcomes, self.buttons = self.panel.outcomes, self.panel.buttons
        self.orders = OrderActions(self, session, board.book_view)
        self.alerts, self.search = Alerts(session, self.orders), OrderSearchField(board.timeline)
        more = button(tr("Orders"))
        more.setMenu(self.orders.menu)
        # The button's width changes with its caption, so it must not push the search about.
        for tool in (self.orders.finish_button, self.search, more):
            tools.addWidget(tool)
        below.addWidget(self.panel)
        self.link_status = LinkStatus(session)
        alerts.addWidget(self.link_status)
        alerts.addWidget(self.alerts)
        self.correction = CorrectionNotice(session)
        self.correction.track_record_read.connect(board.card.show_track_record)
        alerts.addWidget(self.correction)
        self.setLayout(column(board, margin=PAGE_MARGIN))
        self._find = action(self, tr("Find an order"), lambda: _type_in(self.search), "Ctrl+F")
        self.orders.menu.addAction(self._find)
        self.menus = [self._inquiry_menu(), self.orders.menu]

        self.form.edited.connect(self._inquiry_edited)
        self.form.lines_shown.connect(board.show_lines)
        self.form.customer.editingFinished.connect(self.panel.take_texts)
        self.form.customer.busy_changed.connect(self.panel.update_actions)
        self.panel.stored.connect(self._clear)
        self.search.found.connect(self._found)
        board.deal_changed.connect(self._deal_changed)
        board.card.ask_price.clicked.connect(self._ask_paying_price)
        board.answered.connect(self._answered)
        session.connection_changed.connect(self._update_actions)
        session.rfq_wanted.connect(self._take_up)
        session.ticked.connect(self._tick)
        self.setFocusProxy(board.book_view)
        if session.state.settings.sample:
            self.form.classes.choose_number(0)

    def show_order(self, reference: str) -> None:
        """Turn to this page, and choose the order's row in the timeline."""
        self.session.page_wanted.emit("desk")
        self._select(reference)
        self.board.timeline.setFocus()

    def refresh(self) -> None:
        session = self.session
        # A date that the rep may have read out stays put when the clock or another rep moves the
        # book. Booking then says what it has come to cost.
        same_shop, moved = (
            session.scenario == self._quoted_on,
            session.state.book != self._book_shown,
        )
        self._book_shown = session.state.book
        if moved:
            self.panel.receipt.say(None)
        if not same_shop:
            self._quoted_on = session.scenario
            self.form.follow_shop()
            self.board.next_inquiry(self._read_inquiry())
        self._show_situation(keep_date=same_shop and not (moved and session.changed_by_me))
        self.panel.book_moved.emit(self.board.situation)
        self.correction.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if (shown := self.board.situation) and (self.session.now() - shown.now).total_seconds() > 5:
            self._tick()
        self._update_actions()

    def hideEvent(self, event: QHideEvent) -> None:
        self._update_actions()

    def _inquiry_menu(self) -> QMenu:
        menu, form = QMenu(tr("&Inquiry"), self), self.form
        menu.addAction(action(self, tr("New inquiry"), self._new_inquiry, "Ctrl+N"))
        self._form_actions = [
            action(self, tr("Type hours and price"), lambda: _type_in(form.hours), "Ctrl+Shift+H"),
            action(self, tr("Wanted date, numbers and notes"), form.toggle_details, "Ctrl+Shift+R"),
            action(self, tr("Lines and deliveries"), form.open_lines, "Ctrl+Shift+L"),
            action(self, tr("Edit its steps…"), form.edit_steps, "Ctrl+Shift+E"),
            action(self, tr("Key account or not"), form.key_account.click, "Ctrl+Shift+K"),
            action(self, tr("Adjust margin or late cost"), form.money.toggle, "Ctrl+J"),
        ]
        for group in (self._form_actions, self.board.step_actions, list(self.outcomes.values())):
            menu.addSeparator()
            menu.addActions(group)
        action(self, tr("Clear the inquiry"), self._escape, "Esc")
        return menu

    def _tick(self) -> None:
        # A forecast that is slower than the clock would otherwise never arrive.
        if self.isVisible() and not self.board.busy:
            self._show_situation(keep_date=True)

    def _show_situation(self, *, keep_date: bool) -> None:
        self._revised = self.form.revises
        situation = self.session.situation()
        if self._revised:
            situation = situation.without_slots(self._revised.number)
        self.board.timeline.at_risk_below = self.session.state.settings.at_risk_below
        on_the_phone = situation.now - self._dated_at < _LONGEST_CALL
        self.board.set_situation(situation, keep_date=keep_date and on_the_phone)
        self._update_actions()

    def _inquiry_edited(self) -> None:
        if self.form.revises is self._revised:
            self.board.set_inquiry(self._read_inquiry())
        else:
            # A quote that is being revised must not wait behind its own slot.
            self.board.next_inquiry(self._read_inquiry())
            self._show_situation(keep_date=False)
        self._update_actions()

    def _read_inquiry(self) -> Inquiry | None:
        try:
            inquiry, self.board.prompt = self.form.inquiry(), self._ready
        except InputError as error:
            inquiry, self.board.prompt = None, (tr("Not yet"), in_plain_words(error))
        # A half-typed field must not make the plot come and go.
        self.board.keeps_plot_room = self.form.classes.name is not None
        if inquiry:
            self.panel.receipt.say(None)
        return inquiry

    @property
    def _shortfall(self) -> float:
        """Where the advice is to decline, and one price for the whole order would mend that."""
        advice, deal, rfq = self.board.advice, self.board.way_out, self.form.rfq
        return (
            advice.shortfall(deal.worth) if advice and deal and rfq and not rfq.has_breaks else 0.0
        )

    def _ask_paying_price(self) -> None:
        if self.board.advice and (extra := self._shortfall):
            self.form.raise_price(self.board.advice.whole, extra)

    def _answered(self) -> None:
        self.board.card.ask_price.setVisible(bool(self._shortfall))
        if self.board.situation:
            self.alerts.show_for(self.board.situation, self.board.standing)
        self._update_actions()

    def _deal_changed(self) -> None:
        self._dated_at = self.session.now()
        self._update_actions()

    def _update_actions(self) -> None:
        self.panel.update_actions()
        self.orders.update()
        for each in (*self._form_actions, self._find, self.board.book_view.switch):
            each.setEnabled(self.isVisible())

    def _new_inquiry(self) -> None:
        self.session.page_wanted.emit("desk")
        if self._may_clear():
            self.form.reset()
            self.form.customer.setFocus()

    def _take_up(self, rfq: Rfq, revises: Quote | None) -> None:
        self.session.page_wanted.emit("desk")
        if self._may_clear():
            self.form.show_rfq(rfq, revises)
            (self.form.lines if self.form.has_lines else self.form.customer).setFocus()

    def _escape(self) -> None:
        if self._may_clear():
            self._clear()

    def _may_clear(self) -> bool:
        self.form.lines.commit_typing()
        question = tr("Clear the inquiry, with all its lines?")
        has_lines = any(self.form.lines.model.lines)
        return not has_lines or confirm(self, question, tr("Clear it"), tr("Keep it"))

    def _clear(self) -> None:
        self.form.reset()
        self.board.book_view.chart.setFocus()

    def _select(self, reference: str | None) -> None:
        self.board.book_view.show_chart(self.board.timeline)
        self.board.timeline.select(reference)

    def _found(self, order: Order | None, number: int, count: int) -> None:
        self._select(order.reference if order else None)
        row = next((row for row in self.board.timeline.rows if row.order is order), None)
        if row is None or self.board.situation is None:
            self.session.said.emit(tr("No open order matches “{text}”.", text=self.search.text()))
            return
        among = tr("{n} of {count}: ", n=number, count=count) if count > 1 else ""
        self.session.said.emit(among + whereabouts_in_full(row, self.board.situation))


def _type_in(field: QLineEdit) -> None:
    field.setFocus()
    field.selectAll()
