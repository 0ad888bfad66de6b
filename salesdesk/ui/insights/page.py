"""The Insights page."""

from PySide6.QtWidgets import QStackedWidget, QTabWidget

from salesdesk.desk.history import read_history
from salesdesk.fitting.backtest import Backtest
from salesdesk.fitting.insights import Insights, insights_from
from salesdesk.fitting.last_year import Replay
from salesdesk.fitting.made_up_record import example_record
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import PAGE_MARGIN, button, column, empty_state, holder, row
from salesdesk.ui.exchange.actions import export_history, import_file
from salesdesk.ui.insights.fit_view import FitView
from salesdesk.ui.insights.paying_view import PayingView
from salesdesk.ui.insights.period_choice import PeriodChoice
from salesdesk.ui.insights.record_pdf import write_record
from salesdesk.ui.insights.replay_view import ReplayView
from salesdesk.ui.insights.shop_view import ShopView
from salesdesk.ui.insights.trust_view import TrustView
from salesdesk.ui.insights.wording import questions
from salesdesk.ui.orders.documents import ask_path, save_document


class InsightsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._made_up = False
        self._found: Insights | None = None
        self.runner = Runner(self, debounce_ms=50)
        self.leave_example_button = button(
            tr("Back to this desk's history"), lambda: self._show_example(False), "link"
        )
        self.made_up_notice, self.problem = Notice(self.leave_example_button), Notice()
        self.tabs = QTabWidget()
        self._answers = self.trust, self.paying, self.replay = (
            TrustView(),
            PayingView(),
            ReplayView(),
        )
        for view, question in zip(self._answers, questions(), strict=True):
            view.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(ScrollIfNeeded(view), question)
        self.fit, self.shop = FitView(session), ShopView(session)
        self.tabs.addTab(self.fit, tr("Fit the parameters"))
        self.tabs.addTab(self.shop, tr("The shop in the log"))
        self.period, self.print_button = PeriodChoice(), button(tr("Page to print…"), self._print)
        self.period.chosen.connect(self.refresh)
        # The fits take the whole history.
        self.tabs.currentChanged.connect(
            lambda tab: self.period.setEnabled(tab < len(self._answers))
        )
        self._example_link = button(tr("Made-up example"), lambda: self._show_example(True), "link")
        self._links = holder(
            row(
                self._example_link,
                button(tr("Import history…"), self._import, "link"),
                button(tr("Export history…"), lambda: export_history(session, self), "link"),
            )
        )
        bar = row(self.period, self.print_button, None, self._links)
        self._filled = holder(column(bar, (self.tabs, 1), spacing=2))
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
        for widget in (self._waiting, self.empty, self._filled):
            self.stack.addWidget(widget)
        self.setLayout(
            column(
                self.made_up_notice, self.problem, (self.stack, 1), spacing=4, margin=PAGE_MARGIN
            )
        )

    def refresh(self) -> None:
        desk, scenario, made_up = self.session.desk, self.session.state.scenario, self._made_up
        now, period = self.session.now(), self.period.value

        def work(progress: Progress) -> Insights:
            history = example_record(scenario, now) if made_up else desk.read(read_history, now)
            progress(0.7)
            return insights_from(history, scenario, period)

        self.print_button.setEnabled(False)
        self.runner.start(work, self._show, lambda error: self.problem.say(str(error), alarm=True))

    def _show(self, found: Insights) -> None:
        self._found = found
        self.problem.say(None)
        warning = tr("This is made-up history from a simulated shop. None of it is on your desk.")
        self.made_up_notice.say(warning if self._made_up else None)
        self._links.setVisible(not self._made_up)
        self.period.set_months(found.months)
        self.print_button.setEnabled(True)
        self.trust.show_insights(found)
        self.paying.show_insights(found, self.session.formats)
        self.replay.show_insights(found)
        self.fit.show_history(found.history, made_up=self._made_up)
        self.shop.show_history(found.history, made_up=self._made_up)
        self.stack.setCurrentWidget(self._filled if found.history else self.empty)
        if self.period.value != found.period:
            # The months that were chosen have left the history, as after Undo.
            self.refresh()

    def _print(self) -> None:
        session, found = self.session, self._found
        test, replay = self.trust.backtest.result_or_work(), self.replay.replay.result_or_work()
        made_up = self._made_up or session.state.settings.sample

        def work(_: object, progress: Progress) -> tuple[Backtest, Replay]:
            return test(part_of(progress, 0, 0.5)), replay(part_of(progress, 0.5, 1))

        if found and (path := ask_path(session, self, tr("The shop's record"), "pdf")):
            save_document(
                session,
                self,
                path,
                work,
                lambda both, _: write_record(found, *both, path, made_up=made_up),
            )

    def _show_example(self, made_up: bool) -> None:
        self._made_up = made_up
        self.stack.setCurrentWidget(self._waiting)
        self.refresh()

    def _import(self) -> None:
        import_file(self.session, self)
