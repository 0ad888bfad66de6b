"""One open desk: the rail of pages, the notices and the pages themselves."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QActionGroup, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QStackedWidget, QWidget

from salesdesk.desk.tutorial_orders import tutorial_orders
from salesdesk.support.i18n import tr
from salesdesk.ui.common.icons import icon
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.session import LoadedDesk, Session
from salesdesk.ui.common.widgets import action, column, row
from salesdesk.ui.shell.backup_schedule import BackupSchedule
from salesdesk.ui.shell.banners import Banners
from salesdesk.ui.shell.pages import PAGES, entry_of
from salesdesk.ui.shell.questions import ask_about_clock, give_up_action, give_up_solve
from salesdesk.ui.shell.rail import Rail

_SETTLING_SECONDS = 3.0


class Workspace(QWidget):
    turned = Signal()

    def __init__(self, loaded: LoadedDesk, start_own_shop: Callable[[], object]) -> None:
        super().__init__()
        self.session = Session(loaded, self)
        loaded.desk.clock_check.trusting = False
        self.session.ask_about_clock = partial(ask_about_clock, self)
        self.banners = Banners(self.session, start_own_shop)
        self.backup_schedule = BackupSchedule(self.session, self.banners.warn)
        self._pages: dict[str, Page] = {}
        self._frames: dict[str, ScrollIfNeeded] = {}
        self._stack = QStackedWidget()
        self.page_actions: dict[str, QAction] = {}
        group = QActionGroup(self)
        for entry in PAGES:
            turn = action(self, entry.title, partial(self.turn_to, entry.key), entry.shortcut)
            turn.setCheckable(True)
            turn.setIcon(icon(entry.key))
            self.page_actions[entry.key] = group.addAction(turn)
        self.present = action(self, tr("Present"), self._present, "F5")
        self.present.setIcon(icon("present"))
        rail = Rail(self.page_actions.values(), self.present)
        self.setLayout(row(rail, (column(self.banners, (self._stack, 1), spacing=0), 1), spacing=0))
        self.setAcceptDrops(True)
        self.session.page_wanted.connect(self.turn_to)
        self.session.order_wanted.connect(self.show_order)
        self.turn_to(PAGES[0].key)

    def page(self, key: str) -> Page:
        if key not in self._pages:
            self._pages[key] = entry_of(key).make(self.session)
            # So that no page, whatever it comes to hold, can push the window off the screen.
            self._frames[key] = ScrollIfNeeded(self._pages[key], parent=self._stack)
            self._stack.addWidget(self._frames[key])
        return self._pages[key]

    def turn_to(self, key: str) -> None:
        page = self.page(key)
        self._stack.setCurrentWidget(self._frames[key])
        self.page_actions[key].setChecked(True)
        page.setFocus()
        self.on_live_desk = entry_of(key).on_live_desk
        self.turned.emit()

    def show_order(self, key: str, reference: str) -> None:
        self.turn_to(key)
        self.page(key).show_order(reference)

    def find_order(self) -> None:
        self.show_order("orders", "")

    def remake_pages(self) -> None:
        """Make them afresh, once each has saved what it must."""
        if not self.may_close():
            return
        shown = next(key for key, turn in self.page_actions.items() if turn.isChecked())
        for frame in self._frames.values():
            self._stack.removeWidget(frame)
            frame.deleteLater()
        self._pages, self._frames = {}, {}
        self.turn_to(shown)

    def may_close(self) -> bool:
        # Taking the focus away commits whatever is being typed.
        self.setFocus()
        if not all(page.may_close() for page in self._pages.values()):
            return False
        actions, parameters = self.session.actions, self.session.parameters
        refused, problem = actions.refused, parameters.problem
        self.session.settle(_SETTLING_SECONDS)
        if parameters.solver.busy and not give_up_solve(self, parameters):
            return False
        if actions.busy and actions.refused == refused and give_up_action(self, actions):
            return True
        # The user must get to read why an action or a change was refused meanwhile.
        return not actions.busy and actions.refused == refused and parameters.problem == problem

    def import_file(self, path: Path | None = None) -> None:
        from salesdesk.ui.exchange.actions import import_file

        import_file(self.session, self, path)

    def import_clipboard(self) -> None:
        from salesdesk.ui.exchange.actions import import_text

        import_text(self.session, self, QGuiApplication.clipboard().text())

    def import_tutorial_orders(self) -> None:
        from salesdesk.ui.exchange.actions import import_text

        session = self.session
        import_text(session, self, tutorial_orders(session.scenario.time, session.now()))

    def link_file(self) -> None:
        from salesdesk.ui.exchange.actions import link_file

        link_file(self.session, self)

    def export_template(self) -> None:
        from salesdesk.ui.exchange.actions import export_template

        export_template(self.session, self)

    def export_orders(self) -> None:
        from salesdesk.ui.exchange.actions import export_orders

        export_orders(self.session, self)

    def export_history(self) -> None:
        from salesdesk.ui.exchange.actions import export_history

        export_history(self.session, self)

    def export_weekly_report(self) -> None:
        from salesdesk.ui.orders.documents import save_weekly_report

        save_weekly_report(self.session, self)

    def export_report(self) -> None:
        from salesdesk.ui.presentation.actions import export_report

        export_report(self.session, self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.acceptProposedAction()
        # The file manager waits until this returns.
        QTimer.singleShot(0, self, lambda: self.import_file(path))

    def _present(self) -> None:
        from salesdesk.ui.presentation.actions import present

        present(self.session, self)
