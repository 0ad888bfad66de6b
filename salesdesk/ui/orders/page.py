"""The Orders page: the book as a list, and each work centre's work list."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QTabWidget

from salesdesk.model.order_book import by_order
from salesdesk.quoting.order_list import ListedOrder, list_orders, list_without_forecast
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.sampled.futures import needs_compiling
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.work_list import work_lists
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.formats import number
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import (
    PAGE_MARGIN,
    ShortLabel,
    action,
    button,
    card,
    column,
    label,
    row,
    tooltip,
)
from salesdesk.ui.orders import documents, wording
from salesdesk.ui.orders.new_dates_dialog import NewDatesDialog
from salesdesk.ui.orders.order_list import OrderList
from salesdesk.ui.orders.work_list import WorkList


class OrdersPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.runner, self._work_runner = Runner(self), Runner(self)
        self._forecast_for: Situation | None = None
        self._work_list_for: Situation | None = None
        self._shown_at = session.now()
        self.orders, self.work = OrderList(session), WorkList(session)
        self.status = ShortLabel(role="muted")
        self.warning = Notice(button(tr("Go to the desk"), self._to_desk, "link"))
        new_dates = button(tr("New dates…"), lambda: NewDatesDialog(self, session).open())
        report = button(tr("Weekly report…"), lambda: documents.save_weekly_report(session, self))
        action(self, tr("Search the orders"), lambda: self.show_order(""), "Ctrl+F")
        self.tabs = QTabWidget()
        for view, title in ((self.orders, tr("List")), (self.work, tr("Work lists"))):
            if layout := view.layout():
                layout.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(view, title)
        title_label = label(tr("Orders"), "title")
        head = row(title_label, (self.status, 1), new_dates, report, spacing=12)
        body = card((self.tabs, 1), margin=8)
        self.setLayout(column(head, self.warning, (body, 1), margin=PAGE_MARGIN))
        self.setFocusProxy(self.orders)
        self.tabs.currentChanged.connect(self._tab_changed)
        for table in (self.orders.table, self.work.table):
            table.choice_changed.connect(self._tell_choice)
        session.ticked.connect(self._tick)

    @property
    def busy(self) -> bool:
        return self.runner.busy or self._work_runner.busy

    def refresh(self) -> None:
        session = self.session
        solution, book, now = session.solution, session.state.book, session.now()
        self._shown_at = now

        def at_once(_: object) -> tuple[Situation, list[ListedOrder] | None, bool]:
            situation = Situation.at(solution, book, now)
            compiling = situation.is_sampled() and needs_compiling()
            return situation, list_without_forecast(situation) if blank else None, compiling

        # Later, the rows on show stay until their successors have a forecast.
        blank = self._forecast_for is None
        self.runner.start(at_once, lambda found: self._forecast(*found), self._failed)

    def show_order(self, reference: str) -> None:
        """Without a reference, it waits for one to be typed."""
        self.tabs.setCurrentWidget(self.orders)
        self.orders.search_afresh(reference)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._tell_choice()
        if abs((self.session.now() - self._shown_at).total_seconds()) > 5:
            self._tick()

    def hideEvent(self, event: QHideEvent) -> None:
        self.session.list_shown.emit(False, None)

    def _tell_choice(self) -> None:
        """So that the Orders menu acts on it. A step that is still to come cannot be finished."""
        listed, task = self.orders.table.chosen, self.work.table.chosen
        chosen = listed and listed.order
        if self.tabs.currentWidget() is self.work:
            chosen = task.order if task and task.state != "coming" else None
        if self.isVisible():
            self.session.list_shown.emit(True, chosen)

    def _tick(self) -> None:
        if self.isVisible() and not self.busy:
            self.refresh()

    def _forecast(
        self, situation: Situation, bare: list[ListedOrder] | None, compiling: bool
    ) -> None:
        if bare is not None:
            self.orders.show_orders(bare)
        if compiling:
            self.status.setText(tr("Preparing the forecast for its first use on this computer…"))
        elif bare is not None:
            self.status.setText(tr("Working out the forecast…"))
        limit = self.session.state.settings.at_risk_below
        self.runner.start(
            lambda _: (
                list_orders(situation, limit),
                bool(stale_steps(situation.scenario, situation.book, situation.now)),
            ),
            lambda found: self._show(situation, *found),
            self._failed,
        )

    def _show(self, situation: Situation, orders: list[ListedOrder], stale: bool) -> None:
        self._forecast_for = situation
        self.orders.show_orders(orders)
        count = len(by_order(each.order for each in orders if each.state != "held"))
        troubled = sum(each.in_trouble for each in orders)
        facts = [trn("{count} open", "{count} open", count, count=number(count))]
        if troubled:
            facts.append(tr("{count} late or at risk", count=number(troubled)))
        if orders and situation.solution.on_time_map is None:
            facts.append(wording.only_booked_orders())
        self.status.setText(" · ".join(facts))
        self.status.setToolTip(tooltip(*facts))
        self.warning.say(wording.stale_book() if stale else None, alarm=True)
        self._list_work()

    def _tab_changed(self) -> None:
        self.setFocusProxy(self.tabs.currentWidget())
        self._tell_choice()
        self._list_work()

    def _list_work(self) -> None:
        situation = self._forecast_for
        shown = self.tabs.currentWidget() is self.work
        if shown and situation and situation is not self._work_list_for:
            self._work_list_for = situation
            self._work_runner.start(
                lambda _: work_lists(situation), self.work.show_lists, self._failed
            )

    def _failed(self, error: SalesdeskError) -> None:
        self.warning.say(str(error), alarm=True)

    def _to_desk(self) -> None:
        self.session.page_wanted.emit("desk")
