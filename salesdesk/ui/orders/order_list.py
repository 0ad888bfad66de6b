"""The list of orders, with its search, its filters and the answer about the chosen one."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.desk.queries import find_past_orders
from salesdesk.model.order_search import is_named
from salesdesk.model.orders import Order
from salesdesk.model.rfq import Rfq
from salesdesk.quoting.order_list import ListedOrder, OrderSearch, Subset, find_orders
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import number
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import action, button, column, label, no_mnemonic, row
from salesdesk.ui.orders import wording
from salesdesk.ui.orders.columns import order_columns
from salesdesk.ui.orders.rows_table import RowsTable

_DUE_COLUMN = 5


class OrderList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lookup = session, Runner(self, debounce_ms=60)
        self._orders: list[ListedOrder] | None = None
        self._sorted: list[ListedOrder] = []
        self.text = QLineEdit(placeholderText=tr("Order, customer, part or step"))
        self.text.setClearButtonEnabled(True)
        self.subset: Choice[Subset] = Choice(
            [
                ("all", tr("All orders")),
                ("at_risk", tr("Late or at risk")),
                ("due_soon", tr("Due in 7 days")),
                ("running", tr("Running")),
                ("queued", tr("Queued")),
                ("waiting", tr("In a wait")),
                ("on_hold", tr("On hold")),
                ("held", tr("Held slots")),
            ]
        )
        self.centre: Choice[str | None] = Choice([(None, tr("Any work centre"))])
        self.customer_class: Choice[str | None] = Choice([(None, tr("Any class"))])
        self._filters: list[Choice[Any]] = [self.subset, self.centre, self.customer_class]
        self.text.setAccessibleName(tr("Search"))
        names = tr("Show"), tr("Now at"), tr("Class of customer")
        for field, name in zip(self._filters, names, strict=True):
            field.setAccessibleName(name)
        self.table: RowsTable[ListedOrder] = RowsTable(
            tr("Orders"), lambda each: each.order.reference
        )
        self.count, self.answer = label(role="muted"), label(role="strong", wrap=True)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.answer.setMinimumSize(100, 2 * self.fontMetrics().lineSpacing())
        self.timeline_button = button(tr("Show in the timeline"), self._show_in_timeline)
        self._to_repeat: Order | None = None
        self.repeat_button = button(tr("Repeat…"), self._repeat)
        filters = row((self.text, 1), *self._filters, self.count)
        foot = row((self.answer, 1), self.repeat_button, self.timeline_button)
        self.setLayout(column(filters, (self.table, 1), foot))
        self.setFocusProxy(self.text)
        self._connect()

    def show_orders(self, orders: list[ListedOrder]) -> None:
        scenario, first = self._session.scenario, self._orders is None
        for choice, named in (
            (self.centre, scenario.work_centres),
            (self.customer_class, scenario.classes),
        ):
            options = [(None, choice.itemText(0)), *((each.name, each.name) for each in named)]
            # Renewing the options would close a list that is open.
            if [text for _, text in options] != list(map(choice.itemText, range(choice.count()))):
                choice.set_options(options)
        self.centre.setVisible(bool(scenario.work_centres))
        self._orders = orders
        self._sort()
        if first:
            self._choose_best()

    def search_afresh(self, text: str = "") -> None:
        """No filter that was left on may hide the order that a caller asks about."""
        for choice in self._filters:
            choice.setCurrentIndex(0)
        self.text.setText(text)
        self._search()
        self.text.setFocus()

    def _connect(self) -> None:
        header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(_DUE_COLUMN, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        for signal in (self.text.textChanged, *(choice.activated for choice in self._filters)):
            signal.connect(self._search)
        for signal in (self.text.returnPressed, self.table.activated):
            signal.connect(self._show_in_timeline)
        self.table.choice_changed.connect(self._answer)
        for title, key, by in ((tr("Next order"), "Down", 1), (tr("Previous order"), "Up", -1)):
            move = action(self.text, title, partial(self._move, by), key)
            move.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action(self, tr("Clear the search"), self.search_afresh, "Esc")

    def _sort(self) -> None:
        header = self.table.horizontalHeader()
        by = order_columns(self._session.formats)[header.sortIndicatorSection()]
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self._sorted = sorted(self._orders or (), key=by.sort_key, reverse=descending)
        self._filter()

    def _filter(self) -> None:
        search = OrderSearch(
            self.text.text(), self.subset.value, self.centre.value, self.customer_class.value
        )
        found, total = find_orders(self._sorted, search, self._session.now()), len(self._sorted)
        self.table.show_rows(order_columns(self._session.formats), found)
        self.count.setText(tr("{n} of {total}", n=number(len(found)), total=number(total)))

    def _search(self) -> None:
        self._filter()
        self._choose_best()

    def _choose_best(self) -> None:
        """Order 101 before 1010, whatever their dates."""
        named = (
            i for i, each in enumerate(self.table.rows) if is_named(each.order, self.text.text())
        )
        self.table.selectRow(next(named, 0) if self.text.text().strip() else 0)
        self.table.scrollTo(self.table.currentIndex())

    def _move(self, by: int) -> None:
        self.table.selectRow(max(self.table.currentIndex().row() + by, 0))

    def _answer(self) -> None:
        chosen, typed, desk = self.table.chosen, self.text.text(), self._session.desk
        self.timeline_button.setEnabled(chosen is not None)
        self._offer_repeat(chosen.order if chosen else None)
        self._lookup.cancel()
        if chosen:
            self.answer.setText(wording.whereabouts(chosen, self._session.formats))
            if chosen.order.delivery:
                number = chosen.order.number
                self._lookup.start(
                    lambda _: desk.read(find_past_orders, number),
                    partial(self._show_past, self.answer.text(), chosen.order),
                    lambda _: None,
                )
        elif self.table.rows or self._orders is None:
            self.answer.clear()
        elif not self._orders and not typed:
            self.answer.setText(
                tr("No open orders. Quote an inquiry, or import your book (Ctrl+I).")
            )
        else:
            self.answer.setText(tr("No open order matches."))
            self._lookup.start(
                lambda _: desk.read(find_past_orders, typed),
                partial(self._show_past, "", None),
                lambda error: self.answer.setText(str(error)),
            )

    def _show_past(self, so_far: str, chosen: Order | None, orders: list[Order]) -> None:
        """Beside a chosen delivery, those of its order that went before it."""
        session = self._session
        others = [order for order in orders if not chosen or (order.delivery and order != chosen)]
        texts = [wording.past_order(order, session.scenario, session.formats) for order in others]
        if texts:
            self.answer.setText("\n".join(filter(None, [so_far, *texts[-3:]])))

        self._offer_repeat(chosen or next(reversed(orders), None))

    def _offer_repeat(self, order: Order | None) -> None:
        self._to_repeat = order
        self.repeat_button.setEnabled(order is not None)
        again = tr("Repeat {order}", order=order.reference[:20]) if order else tr("Repeat")
        self.repeat_button.setText(no_mnemonic(again))

    def _repeat(self) -> None:
        if order := self._to_repeat:
            self._session.rfq_wanted.emit(
                Rfq.of(self._session.scenario, order.inquiry).afresh(), None
            )

    def _show_in_timeline(self) -> None:
        if chosen := self.table.chosen:
            self._session.order_wanted.emit("desk", chosen.order.reference)
