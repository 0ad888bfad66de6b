"""The Insights page."""

from PySide6.QtWidgets import QStackedWidget, QTabWidget

from salesdesk.desk.history import read_history
from salesdesk.fitting.history import History
from salesdesk.fitting.insights import Insights, insights_from
from salesdesk.fitting.made_up import example_history
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import PAGE_MARGIN, button, column, empty_state, holder, row
from salesdesk.ui.exchange.actions import export_history, import_file
from salesdesk.ui.insights.fit_view import FitView
from salesdesk.ui.insights.overview import Overview
from salesdesk.ui.insights.shop_view import ShopView


class InsightsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._made_up = False
        self.runner = Runner(self, debounce_ms=50)
        self.leave_example_button = button(
            tr("Back to this desk's history"), lambda: self._show_example(False), "link"
        )
        self.made_up_notice, self.problem = Notice(self.leave_example_button), Notice()
        self.tabs = QTabWidget()
        self.overview, self.fit = Overview(), FitView(session)
        self.tabs.addTab(ScrollIfNeeded(self.overview), tr("What happened"))
        self.tabs.addTab(self.fit, tr("Fit the parameters"))
        self.shop = ShopView(session)
        self.tabs.addTab(self.shop, tr("The shop in the log"))
        self._example_link = button(tr("Made-up example"), lambda: self._show_example(True), "link")
        self._links = holder(
            row(
                self._example_link,
                button(tr("Import history…"), self._import, "link"),
                button(tr("Export history…"), lambda: export_history(session, self), "link"),
            )
        )
        self.tabs.setCornerWidget(self._links)
        self.example_button = button(tr("Show a made-up example"), lambda: self._show_example(True))
        self.empty = empty_state(
            tr("No history yet"),
            tr(
                "Every inquiry that you book, lose or decline is logged, and so is every finish.\n"
                "This page then shows what wins orders, and learns the shop's parameters.\n"
                "To start sooner, import past quotes or a production log."
            ),
            button(tr("Import history…"), self._import, "primary"),
            self.example_button,
        )
        self._waiting = empty_state("", tr("Reading the history…"))
        self.stack = QStackedWidget()
        for widget in (self._waiting, self.empty, self.tabs):
            self.stack.addWidget(widget)
        self.setLayout(
            column(
                self.made_up_notice, self.problem, (self.stack, 1), spacing=4, margin=PAGE_MARGIN
            )
        )

    def refresh(self) -> None:
        desk, scenario, made_up = self.session.desk, self.session.state.scenario, self._made_up
        now = self.session.now()

        def work(progress: Progress) -> tuple[History, Insights]:
            history = example_history(scenario, now) if made_up else desk.read(read_history, now)
            progress(0.7)
            return history, insights_from(history, scenario)

        self.runner.start(
            work,
            lambda found: self._show(*found),
            lambda error: self.problem.say(str(error), alarm=True),
        )

    def _show(self, history: History, insights: Insights) -> None:
        session = self.session
        self.problem.say(None)
        warning = tr("This is made-up history from a simulated shop. None of it is on your desk.")
        self.made_up_notice.say(warning if self._made_up else None)
        self._links.setVisible(not self._made_up)
        self.overview.show_insights(insights, session.state.scenario, session.formats)
        self.fit.show_history(history, made_up=self._made_up)
        self.shop.show_history(history, made_up=self._made_up)
        self.stack.setCurrentWidget(self.tabs if history else self.empty)

    def _show_example(self, made_up: bool) -> None:
        self._made_up = made_up
        self.stack.setCurrentWidget(self._waiting)
        self.refresh()

    def _import(self) -> None:
        import_file(self.session, self)
