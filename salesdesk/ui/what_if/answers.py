"""The tabs, and the one simulation at a time that answers the tab in view."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.runs import needs_compiling
from salesdesk.simulation.variants import Variant
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.files import replacing
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import choose_save_path
from salesdesk.ui.common.notices import Notice, ProgressStrip
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import action, button, button_for, column, row
from salesdesk.ui.what_if.comparison import ComparisonView
from salesdesk.ui.what_if.machines import MachinesView
from salesdesk.ui.what_if.ranking import RankingView
from salesdesk.ui.what_if.sensitivity import EstimatesView, OnTimeMinimumView, SweepView
from salesdesk.ui.what_if.study import StudyView
from salesdesk.ui.what_if.view import View

VIEWS: tuple[type[View[Any]], ...] = (
    ComparisonView,
    MachinesView,
    OnTimeMinimumView,
    RankingView,
    SweepView,
    EstimatesView,
    StudyView,
)
# An owner's questions. The others are an analyst's, and show when they are asked for.
_SHOWN_AT_FIRST = 4

_DEBOUNCE_MILLISECONDS = 60


class QuestionTabs(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shop, self._variant = session.scenario, Variant()
        self._asking: Hashable = None
        self._views: dict[int, View[Any]] = {}
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(tr("Questions"))
        for index, view_type in enumerate(VIEWS):
            self.tabs.addTab(QWidget(), view_type.title)
            self.tabs.setTabVisible(index, index < _SHOWN_AT_FIRST)
        self.more_button = button(tr("More questions"), self._show_all_tabs, "link")
        self.tabs.setCornerWidget(self.more_button)
        self.tabs.currentChanged.connect(self.answer)

        self.runner = Runner(self, _DEBOUNCE_MILLISECONDS)
        self.runner.busy_changed.connect(self._show_state)
        self.progress = ProgressStrip(self.runner, tr("Simulating…"))
        self.progress.cancel_button.clicked.connect(self._cancelled)
        self.again = button(tr("Run again"), self.answer, "link")
        self.notice = Notice(self.again)
        self.export_table = action(self, tr("Export CSV…"), self._export_table)
        self.export_picture = action(self, tr("Export PNG…"), self._export_picture)
        exports = (button_for(self.export_table), button_for(self.export_picture))
        self.setLayout(column((self.tabs, 1), self.notice, row(self.progress, None, *exports)))

    @property
    def view(self) -> View[Any]:
        """Made when it is first wanted, because a plot takes a while to make."""
        index = self.tabs.currentIndex()
        if index not in self._views:
            view = self._views[index] = VIEWS[index](self._shop)
            layout = column(ScrollIfNeeded(view))
            layout.setContentsMargins(0, 8, 0, 0)
            self.tabs.currentWidget().setLayout(layout)
            view.asked.connect(self.answer)
            self._order_tabbing(view)
        return self._views[index]

    @property
    def current(self) -> bool:
        """Whether the tab in view answers what is asked now."""
        return self.view.answered == self.view.question(self._shop, self._variant)

    def ask(self, shop: Scenario, variant: Variant) -> None:
        """Simulates only if the question is new, so a colleague's booking restarts nothing."""
        self._shop, self._variant = shop, variant
        for view in self._views.values():
            view.follow(shop)
        if self._asking != (self.view, self.view.question(shop, variant)):
            self.answer()

    def answer(self) -> None:
        view, shop, variant = self.view, self._shop, self._variant
        self._asking = (view, view.question(shop, variant))
        self._say(None)
        stage = view.next_stage if self.current else 0
        if stage is None:
            self.runner.cancel()
            self._show_state()
            return
        self.progress.caption.setText(tr("Narrowing the interval…") if stage else tr("Simulating…"))
        if needs_compiling(view.simulated(shop, variant)):
            self._say(
                tr("Preparing the simulator for this computer. This takes some seconds, only once.")
            )

        def done(answer: object) -> None:
            view.show_answer(shop, variant, stage, answer)
            self.answer()

        self.runner.start(view.work(shop, variant, stage), done, self._failed)

    def _show_all_tabs(self) -> None:
        for index in range(self.tabs.count()):
            self.tabs.setTabVisible(index, True)
        self.tabs.tabBar().setFocus()
        self.more_button.hide()

    def _order_tabbing(self, view: View[Any]) -> None:
        before: QWidget = self.tabs.tabBar()
        for widget in view.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                self.setTabOrder(before, widget)
                before = widget

    def _show_state(self) -> None:
        self.view.set_current(self.current)
        for export in (self.export_table, self.export_picture):
            export.setEnabled(self.current)

    def _say(self, text: str | None, *, alarm: bool = False, again: bool = False) -> None:
        self.notice.say(text, alarm=alarm)
        self.again.setVisible(again)

    def _cancelled(self) -> None:
        stale = tr("Cancelled. The figures shown are for earlier settings.")
        if self.current:
            stale = tr("Cancelled. More runs would narrow the intervals.")
        self._say(stale if self.view.answered else tr("Cancelled."), again=True)

    def _failed(self, error: SalesdeskError) -> None:
        self._say(tr("This cannot be simulated. {cause}", cause=error), alarm=True)

    def _export_table(self) -> None:
        from salesdesk.exchange import write_sheet  # Slow to import.

        sheet, name = self.view.sheet(), tr("What-if, {view}", view=self.view.title)
        if path := choose_save_path(self, tr("Export"), f"{name}.csv", tr("CSV files (*.csv)")):
            try:
                write_sheet(path, sheet, self._shop.time)
                self._session.said.emit(tr("Wrote {path}", path=path))
            except SalesdeskError as error:
                self._session.show_failure(error)

    def _export_picture(self) -> None:
        picture, name = self.view.grab(), tr("What-if, {view}", view=self.view.title)
        if path := choose_save_path(self, tr("Export"), f"{name}.png", tr("Pictures (*.png)")):
            try:
                with replacing(path) as draft:
                    if not picture.save(str(draft), "PNG"):
                        raise InputError(tr("{path}: cannot be written", path=path))
                self._session.said.emit(tr("Wrote {path}", path=path))
            except SalesdeskError as error:
                self._session.show_failure(error)
