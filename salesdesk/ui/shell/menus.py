"""The menu bar. It is made anew for each desk."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar

from salesdesk.desk import undo
from salesdesk.desk.edit import Edit
from salesdesk.desk.sample import MACHINE_SHOP, ONE_MACHINE, renew_sample, sample_at
from salesdesk.desk.store.location import FileLocation
from salesdesk.support.folders import log_folder
from salesdesk.support.i18n import tr
from salesdesk.ui.common.preferences import preferences, preferred_text
from salesdesk.ui.common.theme import apply_theme
from salesdesk.ui.common.widgets import action, no_mnemonic
from salesdesk.ui.shell.desks import Desks
from salesdesk.ui.shell.help import AboutDialog, HelpDialog, ShortcutsDialog
from salesdesk.ui.shell.pages import PAGES
from salesdesk.ui.shell.settings_dialog import SettingsDialog
from salesdesk.ui.shell.trail_dialog import TrailDialog
from salesdesk.ui.shell.workspace import Workspace


class Menus(QMenuBar):
    def __init__(self, window: QMainWindow, desks: Desks, workspace: Workspace | None) -> None:
        super().__init__()
        self._window, self._desks, self._workspace = window, desks, workspace
        self._own_menus: list[QMenu] = []
        self._file_menu()
        if workspace:
            self._edit_menu(workspace)
            for menu in workspace.page(PAGES[0].key).menus:
                self.addMenu(menu)
        self._view_menu()
        self._help_menu()

    def _menu(self, title: str) -> QMenu:
        self._own_menus.append(self.addMenu(title))
        return self._own_menus[-1]

    def _file_menu(self) -> None:
        menu, desks, workspace = self._menu(tr("&File")), self._desks, self._workspace
        location = workspace.session.desk.location if workspace else None
        action(menu, tr("Set up a new shop…"), desks.set_up)
        action(menu, tr("New desk from a scenario…"), desks.create_from_file)
        action(menu, tr("Open a desk…"), desks.choose, "Ctrl+O")
        action(menu, tr("Connect to a team's desk…"), lambda: desks.connect_to_server(location))
        recent = menu.addMenu(tr("Recent desks"))
        for name in desks.recent():
            action(recent, no_mnemonic(name), partial(desks.open_recent, name))
        recent.setEnabled(bool(desks.recent()))
        sample = sample_at(location)
        if workspace and workspace.session.state.settings.sample:
            action(
                menu, tr("Renew the sample's orders"), lambda: workspace.session.act(renew_sample)
            )
        if sample != ONE_MACHINE:
            action(menu, tr("Open the sample shop"), desks.open_sample)
        if sample != MACHINE_SHOP:
            action(menu, tr("Open the sample machine shop"), desks.open_machine_shop)
        if workspace:
            menu.addSeparator()
            action(menu, tr("Import…"), workspace.import_file, "Ctrl+I")
            action(menu, tr("Save an import template…"), workspace.export_template)
            action(menu, tr("Link to the ERP's file…"), workspace.link_file)
            action(menu, tr("Export the order book…"), workspace.export_orders)
            action(menu, tr("Export the history…"), workspace.export_history)
            action(menu, tr("Weekly report…"), workspace.export_weekly_report)
            action(menu, tr("Report for management…"), workspace.export_report)
            menu.addSeparator()
            action(
                menu,
                tr("Settings…"),
                lambda: SettingsDialog(workspace, workspace.session).open(),
                "Ctrl+,",
            )
        if isinstance(location, FileLocation):
            action(menu, tr("Restore a backup…"), lambda: desks.restore(location))
            action(
                menu, tr("Second folder for backups…"), lambda: desks.name_backup_folder(location)
            )
        menu.addSeparator()
        action(menu, tr("Quit"), self._window.close, "Ctrl+Q")

    def _edit_menu(self, workspace: Workspace) -> None:
        menu, session = self._menu(tr("&Edit")), workspace.session

        def take_back(step: Callable[[Edit], str], told: str) -> None:
            session.act(step, lambda summary: session.said.emit(told + summary))

        self.undo = action(menu, "", lambda: take_back(undo.undo, tr("Undid: ")), "Ctrl+Z")
        self.redo = action(
            menu, "", lambda: take_back(undo.redo, tr("Redid: ")), "Ctrl+Shift+Z", "Ctrl+Y"
        )
        menu.addSeparator()
        action(menu, tr("Find an order"), workspace.find_order, "Ctrl+K")
        action(menu, tr("Import from the clipboard…"), workspace.import_clipboard, "Ctrl+V")
        action(menu, tr("Trail…"), lambda: TrailDialog(workspace, session).open(), "Ctrl+T")
        session.changed.connect(self._name_undo)
        workspace.turned.connect(self._name_undo)
        self._name_undo()

    def _name_undo(self) -> None:
        if self._workspace:
            state = self._workspace.session.state
            for each, verb, what in (
                (self.undo, tr("Undo"), state.undo),
                (self.redo, tr("Redo"), state.redo),
            ):
                each.setText(f"{verb}: {no_mnemonic(what[:60])}" if what else verb)
                each.setIconText(verb)
                each.setEnabled(what is not None and self._workspace.on_live_desk)

    def _view_menu(self) -> None:
        menu = self._menu(tr("&View"))
        if self._workspace:
            menu.addActions([*self._workspace.page_actions.values(), self._workspace.present])
            menu.addSeparator()
        looks = QActionGroup(menu)
        for key, title in (
            ("system", tr("Follow the system")),
            ("light", tr("Light")),
            ("dark", tr("Dark")),
        ):
            look = looks.addAction(action(menu, title, partial(_choose_theme, key)))
            look.setCheckable(True)
            look.setChecked(key == preferred_text("theme", "system"))

    def _help_menu(self) -> None:
        menu, window = self._menu(tr("&Help")), self._window
        action(menu, tr("Help"), lambda: self._show_help("tutorial"), "F1")
        action(menu, tr("Glossary"), lambda: self._show_help("glossary"))
        action(menu, tr("Keyboard shortcuts"), self._show_shortcuts, "Ctrl+/")
        action(
            menu,
            tr("Open the log folder"),
            lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log_folder())),
        )
        action(menu, tr("About salesdesk"), lambda: AboutDialog(window).open())

    def _show_help(self, topic: str) -> None:
        window = self._window
        manual = HelpDialog(window, topic)

        def import_orders() -> None:
            # The manual outlives these menus: the tutorial has its reader make a new desk.
            if isinstance(workspace := window.centralWidget(), Workspace):
                workspace.import_tutorial_orders()

        manual.tutorial_orders_wanted.connect(import_orders)
        manual.show()

    def _show_shortcuts(self) -> None:
        workspace = self._workspace
        places = [
            (entry.title, workspace.page(entry.key).findChildren(QAction))
            for entry in PAGES
            if workspace
        ]
        places += [(tr("Anywhere"), menu.actions()) for menu in self._own_menus]
        ShortcutsDialog(self._window, places).show()


def _choose_theme(choice: str) -> None:
    preferences().setValue("theme", choice)
    apply_theme(choice)
