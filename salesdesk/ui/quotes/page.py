"""The Quotes page: every inquiry, and the answer to those that were saved."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QPushButton, QStackedWidget, QTableView

from salesdesk.desk import booking
from salesdesk.desk.queries import QuoteSearch, StatusFilter
from salesdesk.desk.recheck import StaleOffer
from salesdesk.model.history import Quote
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common import widgets
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import chance, number, trimmed, working_days
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import style_table
from salesdesk.ui.common.widgets import action, button, button_for, card, column, label, row
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quotes.table_model import QuotesModel
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog, Outcome
from salesdesk.ui.quoting.stale_dialog import StaleDialog

_CUSTOMER_COLUMN, _ASKED_COLUMN = 2, 1
# In heights of a line of text.
_WIDTHS = (5.5, 12, 0, 7, 9.5, 6, 10, 9)


class QuotesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._chosen_number: str | None = None
        self.text = QLineEdit(placeholderText=tr("Search by customer, number, product or rep"))
        self.text.setAccessibleName(tr("Search"))
        self.text.setClearButtonEnabled(True)
        self.status: Choice[StatusFilter] = Choice(
            [
                ("all", tr("Any outcome")),
                ("open", tr("Open")),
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
        self.count, self.detail = label(role="muted"), widgets.ShortLabel(role="muted")
        self.answers = {
            "won": action(self, tr("Won: book it"), self._win, "Ctrl+Return", "Ctrl+Enter"),
            "negotiate": action(self, tr("Negotiate…"), self._negotiate, "Ctrl+G"),
            "lost": action(self, tr("Lost"), self._lose, "Ctrl+L"),
        }
        for each in self.answers.values():
            # Held down, a key would go on to answer the next quote in the list.
            each.setAutoRepeat(False)
        self.document = action(self, tr("Document…"), self._open_document, "Ctrl+P")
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

    def _lay_out(self) -> None:
        style_table(self.table, tr("Quotes"))
        self.table.setModel(self.model)
        header = self.table.horizontalHeader()
        header.setSortIndicator(_ASKED_COLUMN, Qt.SortOrder.DescendingOrder)
        self.table.setSortingEnabled(True)
        for index, width in enumerate(_WIDTHS):
            header.resizeSection(index, round(width * self.fontMetrics().height()))
        header.setSectionResizeMode(_CUSTOMER_COLUMN, QHeaderView.ResizeMode.Stretch)
        to_desk = button(tr("Go to the desk"), lambda: self.session.page_wanted.emit("desk"))
        advice = tr("Every inquiry that is booked, saved, lost or declined is listed here.")
        self._body = QStackedWidget()
        self._body.addWidget(self.table)
        self._body.addWidget(widgets.empty_state(tr("No quotes yet"), advice, to_desk))
        won, *others = self.answers.values()
        buttons = [button_for(each) for each in (self.document, *reversed(others))]
        head = row(label(tr("Quotes"), "title"), self.count, None, spacing=12)
        filters = row((self.text, 1), self.status, self.customer_class)
        foot = row((self.detail, 1), *buttons, button_for(won, role="primary"))
        body = card(filters, (self._body, 1), foot)
        self.setLayout(column(head, (body, 1), margin=widgets.PAGE_MARGIN))

    def _search(self) -> None:
        # Until the list follows, its chosen row is not the quote that the rep has in mind.
        for each in self.answers.values():
            each.setEnabled(False)
        self.model.reload(
            replace(
                self.model.search,
                text=self.text.text(),
                status=self.status.value,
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
        for each in self.answers.values():
            each.setEnabled(quote is not None and quote.status == "open")
        self.document.setEnabled(quote is not None and quote.due is not None)
        self.detail.setText(" · ".join(self._facts(quote)) if quote else "")

    def _facts(self, quote: Quote) -> list[str]:
        facts = [f"{trimmed(line.quantity)} × {line.product}" for line in quote.inquiry.lines]
        if facts[4:]:
            facts[3:] = [tr("{n} more lines", n=len(facts) - 3)]
        if quote.later_dues:
            facts.append(tr("{n} deliveries", n=len(quote.later_dues) + 1))
        if quote.lead_time is not None:
            facts.append(working_days(quote.lead_time))
        if quote.on_time is not None:
            facts.append(self._chance_as_quoted(quote, quote.on_time))
        if quote.surcharge:
            facts.append(
                tr("rush fee {amount}", amount=self.session.formats.money(quote.surcharge))
            )
        if quote.days_late is not None:
            late = tr("delivered {days} late", days=working_days(quote.days_late))
            how = late if quote.days_late else tr("delivered on time")
            is_part = quote.later_dues and not quote.delivered_at
            facts.append(tr("so far {how}", how=how) if is_part else how)
        return [*facts, tr("by {rep}", rep=quote.rep)] if quote.rep else facts

    def _chance_as_quoted(self, quote: Quote, raw: float) -> str:
        if (on_time_map := self.session.solution.on_time_map) is None:
            return tr("{chance} on time, not counting later orders", chance=chance(raw))
        days = np.array([quote.lead_time or 0.0])
        shown = on_time_map([quote.inquiry.class_name], np.array([raw]), days)
        return tr("{chance} on time", chance=chance(float(shown[0])))

    def _win(self) -> None:
        if quote := self.chosen:
            self._book(quote.number)

    def _book(self, number: str, deal: Deal | None = None) -> None:
        def refused(error: SalesdeskError) -> None:
            if isinstance(error, StaleOffer):
                StaleDialog(self, error, partial(self._book, number)).open()
            else:
                self.session.show_failure(error)

        win = partial(booking.win_saved, number=number, chosen=deal)
        self.session.act(win, lambda _: self.session.announce_last_action(), refused)

    def _lose(self, number: str | None = None) -> None:
        if number := number or self._chosen_number:
            lose = partial(booking.lose_saved, number=number)
            self.session.act(lose, lambda _: self.session.announce_last_action())

    def _negotiate(self) -> None:
        if (quote := self.chosen) is None:
            return

        def settled(outcome: Outcome, deal: Deal) -> None:
            if outcome == "book":
                self._book(quote.number, deal)
            else:
                self._lose(quote.number)

        advice = Advice(self.session.situation().without_slots(quote.number), quote.inquiry)
        dialog = NegotiationDialog(self, advice, can_save=False)
        dialog.settled.connect(settled)
        dialog.open()

    def _open_document(self) -> None:
        if quote := self.chosen:
            DocumentDialog(self, self.session, quote).open()
