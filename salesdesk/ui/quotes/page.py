"""The Quotes page: every inquiry, and the answer to those that were saved."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Literal

from msgspec.structs import replace as edited
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QPushButton, QStackedWidget, QTableView

from salesdesk.desk import booking
from salesdesk.desk.edit import Edit
from salesdesk.desk.queries import QuoteSearch, StatusFilter
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.waiting_quotes import (
    QuoteRisk,
    advice_on,
    is_due_a_call,
    note_call,
    trouble_with,
    waiting_quotes,
)
from salesdesk.model.history import LossReason, Quote
from salesdesk.model.orders import Order
from salesdesk.model.quote_orders import OrderedChoice
from salesdesk.model.rfq import Rfq
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress
from salesdesk.ui.common import widgets
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import number
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import style_table
from salesdesk.ui.common.widgets import action, button, button_for, card, column, label, row
from salesdesk.ui.quotes import wording
from salesdesk.ui.quotes.answer_dialogs import LossDialog, OrderDetails, OrderDialog, QuantityDialog
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quotes.table_model import QuotesModel
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog, Outcome

Subset = StatusFilter | Literal["call", "trouble"]

_ASKED_COLUMN, _STRETCHED_COLUMNS = 1, (2, 3)
# In heights of a line of text.
_WIDTHS = (7, 6.5, 0, 0, 5.5, 5.5, 9.2, 12, 7.5)


class QuotesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._chosen_number: str | None = None
        self.text = QLineEdit(
            placeholderText=tr(
                "Search by customer, number, part, RFQ, PO, note, wanted date or rep"
            )
        )
        self.text.setAccessibleName(tr("Search"))
        self.text.setClearButtonEnabled(True)
        self.status: Choice[Subset] = Choice(
            [
                ("all", tr("Any outcome")),
                ("open", tr("Open")),
                ("call", tr("Due a call")),
                ("trouble", tr("Cannot be kept")),
                ("expired", tr("Expired")),
                ("won", tr("Won")),
                ("lost", tr("Lost")),
                ("declined", tr("Declined")),
            ]
        )
        self.status.setAccessibleName(tr("Outcome"))
        self.customer_class: Choice[str | None] = Choice()
        self.customer_class.setAccessibleName(tr("Class of customer"))
        self.model, self.table = QuotesModel(session, self), QTableView()
        self.count, self.detail = label(role="muted"), label(role="muted", wrap=True)
        self.detail.setMinimumSize(100, 2 * self.fontMetrics().lineSpacing())
        self.warning, self.review = Notice(), Runner(self)
        self.calls = button("", lambda: self._show_only("call"), "link")
        self.troubles = button("", lambda: self._show_only("trouble"), "link")
        listed: dict[str, tuple[str, Callable[[Quote], object], list[str]]] = {
            "document": (
                tr("Document…"),
                lambda q: DocumentDialog(self, session, q).open(),
                ["Ctrl+P"],
            ),
            "revise": (tr("Revise"), self._revise, ["Ctrl+E"]),
            "copy": (tr("Copy"), self._copy, ["Ctrl+D"]),
            "called": (
                tr("Called them"),
                lambda q: self._act(partial(note_call, seen=SeenQuote.of(q))),
                ["Ctrl+Shift+T"],
            ),
            "lost": (tr("Lost…"), self._lose, ["Ctrl+L"]),
            "negotiate": (tr("Negotiate…"), self._negotiate, ["Ctrl+G"]),
            "won": (tr("Won: book it…"), self._win, ["Ctrl+Return", "Ctrl+Enter"]),
        }
        self.answers = {
            key: action(self, caption, partial(self._for_chosen, call), *keys)
            for key, (caption, call, keys) in listed.items()
        }
        for each in self.answers.values():
            # Held down, a key would go on to answer the next quote in the list.
            each.setAutoRepeat(False)
        self.document = self.answers["document"]
        action(self, tr("Search the quotes"), self.text.setFocus, "Ctrl+F")
        self._lay_out()
        into_list = action(
            self.text, tr("From the search to the list"), self.table.setFocus, "Down"
        )
        into_list.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        for signal in (self.text.textChanged, self.status.activated, self.customer_class.activated):
            signal.connect(self._search)
        self.model.loaded.connect(self._loaded)
        self.model.failed.connect(self.count.setText)
        self.table.selectionModel().currentRowChanged.connect(self._show_chosen)
        self.table.activated.connect(self.document.trigger)
        self.setFocusProxy(self.text)

    @property
    def chosen(self) -> Quote | None:
        index = self.table.currentIndex()
        return self.model.quotes[index.row()] if index.isValid() else None

    def refresh(self) -> None:
        names = [
            (customer_class.name, customer_class.name)
            for customer_class in self.session.scenario.classes
        ]
        self.customer_class.set_options([(None, tr("Any class")), *names])
        self.model.reload()
        self._review()

    def hideEvent(self, event: QHideEvent) -> None:
        """The forecasts would slow the next quote."""
        self.review.cancel()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self.review.busy:
            self._review()

    def _lay_out(self) -> None:
        style_table(self.table, tr("Quotes"))
        self.table.setModel(self.model)
        header = self.table.horizontalHeader()
        header.setSortIndicator(_ASKED_COLUMN, Qt.SortOrder.DescendingOrder)
        self.table.setSortingEnabled(True)
        for index, width in enumerate(_WIDTHS):
            header.resizeSection(index, round(width * self.fontMetrics().height()))
        for index in _STRETCHED_COLUMNS:
            header.setSectionResizeMode(index, QHeaderView.ResizeMode.Stretch)
        to_desk = button(tr("Go to the desk"), lambda: self.session.page_wanted.emit("desk"))
        advice = tr("Every inquiry that is booked, saved, lost or declined is listed here.")
        self._body = QStackedWidget()
        self._body.addWidget(self.table)
        self._body.addWidget(widgets.empty_state(tr("No quotes yet"), advice, to_desk))
        *others, won = self.answers.values()
        buttons = [button_for(each) for each in others]
        head = row(
            label(tr("Quotes"), "title"), self.count, self.calls, self.troubles, None, spacing=12
        )
        for link in (self.calls, self.troubles):
            link.hide()
        filters = row((self.text, 1), self.status, self.customer_class)
        foot = row(*buttons[:4], None, *buttons[4:], button_for(won, role="primary"))
        body = card(filters, (self._body, 1), self.warning, self.detail, foot)
        self.setLayout(column(head, (body, 1), margin=widgets.PAGE_MARGIN))

    def _search(self) -> None:
        # Until the list follows, its chosen row is not the quote that the rep has in mind.
        for each in self.answers.values():
            each.setEnabled(False)
        text, status, wanted = self.text.text(), self.status.value, None
        with suppress(InputError):
            today = self.session.scenario.time.local(self.session.now()).date()
            wanted = parse_when(text, today) if text.strip() else None
        self.model.reload(
            replace(
                self.model.search,
                text=text,
                wanted=wanted if isinstance(wanted, date) else None,
                among=self._among(),
                status="open" if status in ("call", "trouble") else status,
                class_name=self.customer_class.value,
            )
        )

    def _loaded(self) -> None:
        total, search = self.model.total, self.model.search
        self.count.setText(trn("{count} quote", "{count} quotes", total, count=number(total)))
        unfiltered = search == QuoteSearch(sort=search.sort, descending=search.descending)
        self._body.setCurrentIndex(int(unfiltered and not total))
        numbers = [quote.number for quote in self.model.quotes]
        self.table.selectRow(
            numbers.index(self._chosen_number) if self._chosen_number in numbers else 0
        )
        self._show_chosen()

    def _show_chosen(self) -> None:
        quote = self.chosen
        self._chosen_number = quote.number if quote else None
        # A button that is disabled while it has the focus would pass it out of the page.
        if isinstance(self.focusWidget(), QPushButton) and self.isVisible():
            self.table.setFocus()
        status, is_dated = quote and quote.status, bool(quote and quote.due)
        allowed = {
            "document": is_dated or bool(quote and quote.earlier),
            "revise": status not in (None, "won"),
            "copy": status is not None,
            "lost": status in ("open", "lost"),
        }
        for key, each in self.answers.items():
            each.setEnabled(allowed.get(key, status == "open" and is_dated))
        facts = wording.facts(quote, self.session.solution, self.session.formats) if quote else []
        self.detail.setText(" · ".join(facts))
        trouble = self.model.troubles.get(quote.number) if quote else None
        self.warning.say(wording.trouble(trouble) if trouble else None, alarm=True)

    def _for_chosen(self, call: Callable[[Quote], object]) -> None:
        if quote := self.chosen:
            call(quote)

    def _review(self) -> None:
        """The calls are known at once. What can be kept takes a forecast for each quote."""
        situation, desk = self.session.situation(), self.session.desk

        def show_calls(waiting: list[Quote]) -> None:
            due = (q for q in waiting if is_due_a_call(situation.scenario, q, situation.now))
            calls, numbers = frozenset(q.number for q in due), {q.number for q in waiting}
            self._show_review(calls, {k: v for k, v in self.model.troubles.items() if k in numbers})
            self.review.start(
                partial(_troubles, situation, waiting),
                partial(self._show_review, calls),
                self._failed,
            )

        self.review.start(
            lambda _: desk.read(waiting_quotes, situation.now), show_calls, self._failed
        )

    def _show_review(self, calls: frozenset[str], troubles: dict[str, QuoteRisk]) -> None:
        self.model.show_review(calls, troubles)
        self.calls.setText(trn("{n} is due a call", "{n} are due a call", len(calls)))
        self.calls.setVisible(bool(calls))
        self.troubles.setText(tr("{n} could not be kept", n=len(troubles)))
        self.troubles.setVisible(bool(troubles))
        if self._among() != self.model.search.among:
            self._search()
        else:
            self._show_chosen()

    def _among(self) -> frozenset[str] | None:
        subsets = {"call": self.model.calls, "trouble": frozenset(self.model.troubles)}
        return subsets.get(self.status.value)

    def _show_only(self, subset: Subset) -> None:
        self.status.show_value(subset)
        self._search()

    def _failed(self, error: SalesdeskError) -> None:
        self.count.setText(str(error))

    def _act(self, action: Callable[[Edit], object]) -> None:
        self.session.act(action, lambda _: self.session.announce_last_action())

    def _win(self, quote: Quote, deal: Deal | None = None) -> None:
        def book(edit: Edit, details: OrderDetails) -> Order:
            return booking.win_saved(edit, SeenQuote.of(quote), *details)

        dialog = OrderDialog(self, self.session, quote, book, deal)
        dialog.revision_wanted.connect(lambda numbers: self._revise(quote, **numbers))
        dialog.open()

    def _lose(self, quote: Quote) -> None:
        def lose(reason: LossReason) -> None:
            self._act(partial(booking.lose_saved, seen=SeenQuote.of(quote), reason=reason))

        LossDialog(self, lose).open()

    def _negotiate(self, quote: Quote) -> None:
        if quote.breaks:
            QuantityDialog(self, self.session, quote, partial(self._negotiate_for, quote)).open()
        else:
            self._negotiate_for(quote, OrderedChoice())

    def _negotiate_for(self, quote: Quote, choice: OrderedChoice) -> None:
        def settled(outcome: Outcome, deal: Deal) -> None:
            if outcome == "book":
                self._win(quote, deal)
            else:
                self._act(partial(booking.lose_saved, seen=SeenQuote.of(quote), reason="date"))

        advice = advice_on(self.session.situation(), quote, choice)
        dialog = NegotiationDialog(self, advice, can_save=False, offers_overtime=True)
        dialog.settled.connect(settled)
        dialog.open()

    def _rfq_of(self, quote: Quote) -> Rfq:
        rfq = quote.rfq or Rfq.of(self.session.scenario, quote.inquiry)
        # A class may have been renamed, and a price typed only for the document.
        price = rfq.price if rfq.lines or rfq.price else quote.inquiry.price
        if rfq.price and not rfq.lines and rfq.margin_share is None:
            # A command's price leaves the class's margin, where the form would take a share.
            rfq = edited(rfq, revenue=quote.inquiry.revenue)
        return edited(rfq, class_name=quote.inquiry.class_name, price=price)

    def _revise(self, quote: Quote, **numbers: str) -> None:
        self.session.rfq_wanted.emit(edited(self._rfq_of(quote), **numbers), quote)

    def _copy(self, quote: Quote) -> None:
        self.session.rfq_wanted.emit(self._rfq_of(quote).afresh(), None)


def _troubles(
    situation: Situation, waiting: list[Quote], progress: Progress
) -> dict[str, QuoteRisk]:
    found = {}
    for done, quote in enumerate(waiting):
        progress(done / len(waiting))
        if trouble := trouble_with(situation, quote):
            found[quote.number] = trouble
    return found
