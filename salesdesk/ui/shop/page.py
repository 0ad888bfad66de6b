"""The Shop page. Every valid edit is solved and put in force by itself."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabWidget

from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import load_scenario, save_scenario
from salesdesk.model.starting_book import with_book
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
from salesdesk.ui.shop.classes_editor import ClassesEditor
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.general_editor import GeneralEditor
from salesdesk.ui.shop.policy_view import PolicyView
from salesdesk.ui.shop.processing_editor import ProcessingEditor
from salesdesk.ui.shop.products_editor import ProductsEditor

# Narrower than this many lines of text, the figures beside the tabs become a tab.
_WIDE_LINES = 72


class ShopPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: Scenario | None = None
        self._problems: dict[str, str] = {}
        self.classes, self.processing = ClassesEditor(), ProcessingEditor()
        self.products = ProductsEditor()
        self.calendar = CalendarEditor(session.scenario.time.local(session.now()).date())
        self.general = GeneralEditor()
        self._editors: dict[str, Editor] = {
            tr("Customers"): self.classes,
            tr("Job time"): self.processing,
            tr("Products"): self.products,
            tr("Calendar"): self.calendar,
            tr("Name and policy"): self.general,
        }
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(tr("Parameters"))
        for title, editor in self._editors.items():
            layout = column(editor)
            layout.setContentsMargins(0, 12, 0, 0)
            self.tabs.addTab(scrolled(holder(layout)), title)
            editor.edited.connect(partial(self._edited, title))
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
        self.policy.show_solution(self.session.solution)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        narrow = self.width() < _WIDE_LINES * self.fontMetrics().height()
        tab = self.tabs.indexOf(self._figures)
        if narrow and tab < 0:
            self.tabs.addTab(self._figures, tr("What follows"))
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
            self.session.parameters.propose(scenario)

    def _show_parameters(self) -> None:
        latest = self.session.parameters.latest
        if latest != self._shown:
            self._shown, self._problems = latest, {}
            self.problem.say(None)
            for editor in self._editors.values():
                editor.show_scenario(latest)

    def _edited(self, title: str) -> None:
        before = self.session.parameters.latest
        try:
            after = self._editors[title].applied_to(before)
        except InputError as error:
            self._problems[title] = tr(
                "Not applied yet, under {tab}. {error}", tab=title, error=in_plain_words(error)
            )
        else:
            self._problems.pop(title, None)
            if after != before:
                self._propose(before, after, self._editors[title])
        self.problem.say("\n".join(self._problems.values()), alarm=True)

    def _propose(self, before: Scenario, after: Scenario, source: Editor) -> None:
        self._shown = after
        old, new = (
            [customer_class.name for customer_class in each.classes] for each in (before, after)
        )
        renamed = [pair for pair in zip(old, new, strict=False) if pair[0] != pair[1]]
        self.session.parameters.propose(after, dict(renamed) if len(old) == len(new) else None)
        # Others show the currency, the load and the hours. One with a mistake in it keeps that.
        for title, editor in self._editors.items():
            if (
                editor in (self.classes, self.processing)
                and editor is not source
                and title not in self._problems
            ):
                editor.show_scenario(after)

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
