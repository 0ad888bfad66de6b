"""The Shop page. Every valid edit is solved and put in force by itself."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from salesdesk.floor.starting_book import with_book
from salesdesk.model.checks import fold
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import load_scenario, save_scenario
from salesdesk.model.shop_changes import Renames
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.dialogs import choose_file, choose_save_path, confirm
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import (
    PAGE_MARGIN,
    button,
    card,
    column,
    holder,
    label,
    row,
    scrolled,
)
from salesdesk.ui.shop.calendar_editor import CalendarEditor
from salesdesk.ui.shop.centres_editor import CentresEditor
from salesdesk.ui.shop.classes_editor import ClassesEditor
from salesdesk.ui.shop.customers_view import CustomersView
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.general_editor import GeneralEditor
from salesdesk.ui.shop.people_editor import PeopleEditor
from salesdesk.ui.shop.policy_view import PolicyView
from salesdesk.ui.shop.processing_editor import ProcessingEditor
from salesdesk.ui.shop.products_editor import ProductsEditor
from salesdesk.ui.shop.routes_editor import RoutesEditor
from salesdesk.ui.shop.successor_dialog import SuccessorDialog, orders_at

# Narrower than this many lines of text, the figures beside the tabs become a tab.
_WIDE_LINES = 72


class ShopPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: Scenario | None = None
        self._problems: dict[str, str] = {}
        self._out_of_date: dict[Editor, bool] = {}
        """Tabs that are filled in when they are turned to, and whether from scratch."""
        shop = session.parameters.latest
        self.classes, self.customers = ClassesEditor(shop), CustomersView(session)
        self.centres = CentresEditor(shop, lambda: session.state.book)
        self.routes, self.products = RoutesEditor(shop), ProductsEditor(shop)
        self.processing, self.general = ProcessingEditor(shop), GeneralEditor()
        today = shop.time.local(session.now()).date()
        self.calendar, self.people = CalendarEditor(today), PeopleEditor(today)
        self._tabs: dict[str, QWidget] = {
            tr("Classes"): self.classes,
            tr("Customers"): self.customers,
            tr("Work centres"): self.centres,
            tr("People and shifts"): self.people,
            tr("Routes"): self.routes,
            tr("Products"): self.products,
            tr("Job time"): self.processing,
            tr("Calendar"): self.calendar,
            tr("General"): self.general,
        }
        self._editors = {title: tab for title, tab in self._tabs.items() if isinstance(tab, Editor)}
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(tr("Parameters"))
        for title, tab in self._tabs.items():
            layout = column(tab)
            layout.setContentsMargins(0, 12, 0, 0)
            self.tabs.addTab(scrolled(holder(layout)), title)
        for title, editor in self._editors.items():
            editor.edited.connect(partial(self._edited, title))
            editor.change_wanted.connect(partial(self._change, title))
        self.tabs.currentChanged.connect(self._fill_tab)
        self.problem, self.policy = Notice(), PolicyView()
        head = row(
            label(tr("Shop"), "title"),
            label(tr("Changes take effect by themselves, and can be undone."), "muted"),
            None,
            button(tr("Open scenario…"), self._open),
            button(tr("Save scenario…"), self._save),
            spacing=12,
        )
        self._figures = ScrollIfNeeded(self.policy)
        self._beside = column(self._figures)
        self._side = card(self._beside)
        body = row((card((self.tabs, 1), self.problem), 2), (self._side, 1), spacing=10)
        self.setLayout(column(head, (body, 1), margin=PAGE_MARGIN))
        session.parameters.status_changed.connect(self._show_parameters)

    def refresh(self) -> None:
        self._show_parameters()
        self.customers.refresh()
        self.policy.show_solution(self.session.solution)

    def turn_to(self, tab: QWidget) -> None:
        self.tabs.setCurrentIndex(list(self._tabs.values()).index(tab))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        narrow = self.width() < _WIDE_LINES * self.fontMetrics().height()
        tab = self.tabs.indexOf(self._figures)
        if narrow and tab < 0:
            self.tabs.addTab(self._figures, tr("Policy"))
        elif not narrow and tab >= 0:
            self.tabs.removeTab(tab)
            self._beside.addWidget(self._figures)
            self._figures.show()
        self._side.setHidden(narrow)

    def may_close(self) -> bool:
        if not self._problems:
            return True
        self.session.page_wanted.emit("shop")
        question = tr("Some changes to the shop could not be applied. Close without them?")
        return confirm(self, question, tr("Close without them"), tr("Go back"))

    def open_scenario(self, path: Path) -> None:
        try:
            scenario = load_scenario(path)
        except InputError as error:
            self.session.show_failure(error)
            return
        question = tr(
            "Use the parameters of “{name}”? The open orders stay, and you can undo it.",
            name=scenario.name or path.name,
        )
        if scenario.orders:
            question += "\n\n" + tr(
                "To get the file's own orders too, use File, New desk from a scenario."
            )
        if confirm(self, question, tr("Use them")):
            self._use(scenario)

    def _use(self, scenario: Scenario) -> None:
        """First asks where the open orders' work goes that is at centres which it lacks."""
        state, names = self.session.state, [centre.name for centre in scenario.work_centres]
        lacking = (
            c.name for c in state.scenario.work_centres if fold(c.name) not in map(fold, names)
        )
        needs = {name: users for name in lacking if (users := orders_at(state.book, name))}

        def propose(moved: dict[str, str]) -> None:
            self.session.parameters.discard()
            self.session.parameters.propose(scenario, moved_centres=moved)

        if names and needs:
            SuccessorDialog(self, tr("Open scenario"), needs, names, propose).open()
        else:
            propose({})

    def _show_parameters(self) -> None:
        latest = self.session.parameters.latest
        if latest != self._shown:
            if self._problems:
                self.session.said.emit(tr("The shop has changed, so what was not applied is gone."))
            self._shown, self._problems = latest, {}
            self.problem.say(None)
            self._out_of_date = dict.fromkeys(self._editors.values(), True)
            self._fill_tab()

    def _fill_tab(self) -> None:
        """Only the one on show, since filling in all of them would hold up the window."""
        for editor in list(self._tabs.values())[self.tabs.currentIndex() :][:1]:
            if self._shown and isinstance(editor, Editor) and editor in self._out_of_date:
                afresh = self._out_of_date.pop(editor)
                (editor.show_scenario if afresh else editor.follow)(self._shown)

    def _edited(self, title: str) -> None:
        before = self.session.parameters.latest
        if after := self._attempt(title, self._editors[title].applied_to):
            self._propose(title, after, Renames.between(before, after))

    def _change(self, title: str, change: Callable[[Scenario], Scenario], moved: Renames) -> None:
        if after := self._attempt(title, change):
            self._editors[title].show_scenario(after)
            self._propose(title, after, moved)

    def _attempt(self, title: str, change: Callable[[Scenario], Scenario]) -> Scenario | None:
        self._problems.pop(title, None)
        try:
            return change(self.session.parameters.latest)
        except InputError as error:
            self._problems[title] = tr(
                "Not applied yet, under {tab}. {error}", tab=title, error=in_plain_words(error)
            )
            return None
        finally:
            self._say_problems()

    def _say_problems(self) -> None:
        self.problem.say("\n".join(self._problems.values()), alarm=True)

    def _propose(self, source: str, after: Scenario, moved: Renames) -> None:
        if after == self.session.parameters.latest:
            return
        self._shown = after
        self.session.parameters.propose(after, moved.classes, moved.centres, moved.routes)
        # A tab with a mistake in it keeps that, unless it lists names that are gone.
        outdated = [self.routes, self.products, self.people] if moved.centres else []
        outdated += [self.classes, self.products] if moved.routes else []
        for title, editor in self._editors.items():
            if title != source and title not in self._problems:
                self._out_of_date.setdefault(editor, False)
            elif title != source and editor in outdated:
                del self._problems[title]
                self._out_of_date[editor] = True
        self._fill_tab()
        self._say_problems()

    def _open(self) -> None:
        if path := choose_file(self, tr("Open scenario"), tr("Scenarios (*.toml)")):
            self.open_scenario(path)

    def _save(self) -> None:
        scenario, situation = self.session.parameters.latest, self.session.situation()
        name = f"{scenario.name or 'shop'}.toml"
        if path := choose_save_path(self, tr("Save scenario"), name, tr("Scenarios (*.toml)")):
            try:
                save_scenario(with_book(scenario, situation.book, situation.now), path)
            except InputError as error:
                self.session.show_failure(error)
            else:
                self.session.said.emit(
                    tr("Saved the parameters and open orders to {path}", path=path)
                )
