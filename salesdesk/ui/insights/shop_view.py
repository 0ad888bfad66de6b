"""The whole shop as the production log shows it, to review. Nothing is applied without a click."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget

from salesdesk.fitting.shop import summary
from salesdesk.fitting.shop.proposal import ShopFit, fit_shop
from salesdesk.fitting.shop.replay import TimeThroughShop, time_through_shop
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.notices import Notice, ProgressStrip
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import ShortLabel, card, column, label, row
from salesdesk.ui.insights.apply_button import ApplyButton
from salesdesk.ui.insights.history_view import HistoryView


class ShopView(HistoryView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.fit: ShopFit | None = None
        self.through: TimeThroughShop | None = None
        self.centres = _WholeTable(tr("Work centres"), summary.centre_headings(), range(1, 8))
        self.routes = _WholeTable(tr("Routes"), summary.route_headings(), (1,), stretch=2)
        self.notes, self.caution = label(role="muted", wrap=True), label(role="muted", wrap=True)
        self.caution.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.verdict, self.comparison = ShortLabel("", "heading"), label(role="small", wrap=True)
        self.problem, self._strip = Notice(), ProgressStrip(self.runner)
        self.apply_button = ApplyButton(session, tr("Use this shop"), self.problem)
        self._review = ScrollIfNeeded(self.notes, self.centres, self.routes, None)
        self._stack = QStackedWidget()
        for widget in (self.caution, self._review):
            self._stack.addWidget(widget)
        head = row((self.verdict, 1), self._strip, self.apply_button)
        layout = column(
            (self._stack, 1), card(head, self.comparison, self.problem, spacing=2, margin=10)
        )
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)

    def _forget(self) -> None:
        self.fit = self.through = None
        self.apply_button.offer(None)

    def _fit(self) -> None:
        if (history := self._history) is None:
            return
        self._behind, present = False, self._session.state.scenario
        self.problem.say(None)
        self.comparison.clear()
        self._strip.caption.setText(tr("Fitting…"))
        self.runner.start(lambda p: fit_shop(present, history, p), self._show_fit, self._failed)

    def _show_fit(self, fit: ShopFit) -> None:
        self.fit = fit
        self.caution.setText(fit.caution)
        self._stack.setCurrentWidget(self.caution if fit.caution else self._review)
        if fit.caution:
            self.verdict.setText(tr("The log does not show the shop yet"))
            return
        self.centres.set_rows(summary.centre_rows(fit, trimmed))
        self.routes.set_rows(summary.route_rows(fit, trimmed))
        self.notes.setText(" ".join(summary.notes(fit, trimmed)))
        proposed = fit.scenario()
        found = [
            trn("{n} work centre", "{n} work centres", len(fit.centres)),
            trn("{n} route", "{n} routes", len(fit.routes)),
        ]
        same = proposed == fit.present
        self.verdict.setText(tr("The shop agrees with the log") if same else " · ".join(found))
        self.apply_button.offer(None if self._made_up else (fit.present, proposed))
        self._strip.caption.setText(tr("Simulating…"))
        self.runner.start(lambda p: time_through_shop(fit, None, p), self._compare, self._failed)

    def _compare(self, through: TimeThroughShop) -> None:
        self.through = through
        self.comparison.setText(summary.comparison(through, trimmed))

    def _failed(self, error: SalesdeskError) -> None:
        self.problem.say(str(error), alarm=True)


class _WholeTable(Table):
    """As high as its wrapped rows, so that only the page scrolls."""

    def set_rows(self, rows: Iterable[Sequence[str]]) -> None:
        super().set_rows(rows)
        self.setWordWrap(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._fit_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def _fit_height(self) -> None:
        self.resizeRowsToContents()
        heading = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(heading + self.verticalHeader().length() + 6)
