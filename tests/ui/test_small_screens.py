"""Every page and dialog works at 1366×768 with 150% scaling. New ones are found by themselves."""

import inspect
import pkgutil
from importlib import import_module

import pytest
from PySide6.QtCore import QRect, QSize
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QDialog,
    QLabel,
    QLineEdit,
    QScrollArea,
    QTabBar,
    QTabWidget,
    QWidget,
)

import salesdesk.ui
from salesdesk.ui.common import dialogs
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.desk.deliberate_dialog import DeliberateDialog
from salesdesk.ui.orders.step_dialogs import StepDialog
from salesdesk.ui.shell.pages import PAGES
from salesdesk.ui.shop.steps_editor import StepsEditor
from tests.ui.dialog_arguments import DialogArguments
from tests.ui.driving import click, until

SCREEN = QSize(910, 480)
BASES = {dialogs.Dialog, dialogs.FormDialog, dialogs.ReadingDialog}
BASES |= {ActionDialog, DeliberateDialog, StepDialog}


def classes_of(base):
    modules = pkgutil.walk_packages(salesdesk.ui.__path__, "salesdesk.ui.")
    return [
        found
        for module in modules
        for _, found in inspect.getmembers(import_module(module.name), inspect.isclass)
        if issubclass(found, base) and found.__module__ == module.name and found is not base
    ]


def ancestors(widget):
    while widget := widget.parentWidget():
        yield widget


def settle():
    for _ in range(4):
        QApplication.processEvents()


def faults(window):
    """What cannot be seen or reached, even by scrolling down."""
    editors = [each for each in window.findChildren(StepsEditor) if each.isVisible()]
    until(lambda: not isinstance(window, QDialog) or all(each.rows for each in editors))
    settle()
    found = []
    if window.size().boundedTo(SCREEN) != window.size():
        found.append(f"is {window.width()}×{window.height()}")
    for area in window.findChildren(QScrollArea):
        if area.isVisible() and (over := area.widget().width() - area.viewport().width()) > 0:
            found.append(f"a panel is {over} px too wide")
    for button in window.findChildren(QAbstractButton):
        above = list(ancestors(button))
        built_in = any(isinstance(each, QTabBar | QAbstractItemView | QLineEdit) for each in above)
        if built_in or not button.isVisible() or button.window() is not window:
            continue
        scrolls = [each for each in above if isinstance(each, QScrollArea)]
        for area in scrolls:
            area.ensureWidgetVisible(button, 0, 0)
        place = QRect(button.mapTo(window, button.rect().topLeft()), button.size())
        seen = button.visibleRegion().boundingRect()
        squashed = button.height() < 0.8 * button.sizeHint().height()
        if squashed or not window.rect().contains(place) or seen.width() < button.width() - 2:
            found.append(f"“{button.text() or button.accessibleName()}” is cut off")
    return found


def faults_on_every_tab(window, inside):
    found = faults(window)
    for tabs in inside.findChildren(QTabWidget):
        for index in range(tabs.count() if tabs.isVisible() else 0):
            tabs.setCurrentIndex(index)
            found += [f"{tabs.tabText(index)}: {fault}" for fault in faults(window)]
    return found


def lacking_room(page):
    """The frame round a page scrolls on a yet smaller screen. Here its buttons must stay put."""
    lacking = next(each for each in ancestors(page) if isinstance(each, ScrollIfNeeded)).shortfall()
    return [] if lacking.isNull() else [f"lacks {lacking.width()}×{lacking.height()}"]


def test_a_lesson_in_play_fits(window):
    window.showNormal()
    window.resize(SCREEN)
    window.workspace.turn_to("training")
    page = window.workspace.page("training")
    click(page, "Start the lesson")
    until(lambda: page.view and page.view.isVisible())
    assert faults(window) + lacking_room(page) == []


def test_every_page_fits(window):
    workspace, found = window.workspace, {}
    window.showNormal()
    window.resize(SCREEN)
    for entry in PAGES:
        workspace.turn_to(entry.key)
        page = workspace.page(entry.key)
        found[entry.key] = faults_on_every_tab(window, page)
        found[entry.key] += lacking_room(page)
    assert {key: each for key, each in found.items() if each} == {}
    assert {type(workspace.page(entry.key)) for entry in PAGES} == set(classes_of(Page))


@pytest.mark.parametrize(
    "dialog_class",
    [each for each in classes_of(QDialog) if each not in BASES],
    ids=lambda each: each.__name__,
)
def test_every_dialog_fits(dialog_class, session, tmp_path, qtbot, monkeypatch):
    monkeypatch.setattr(dialogs, "room_on_screen", lambda _: SCREEN)
    parent = QWidget()
    qtbot.addWidget(parent)
    dialog = DialogArguments(parent, session, tmp_path).make(dialog_class)
    # Some close by themselves once their work is done.
    dialog.done = dialog.accept = lambda *_: None
    dialog.show()
    if not dialog.isWindow() or not isinstance(dialog, dialogs.Dialog):
        dialog.resize(SCREEN)
    try:
        assert faults_on_every_tab(dialog, dialog) == []
        least = dialog.minimumSizeHint().expandedTo(dialog.minimumSize())
        assert least.boundedTo(SCREEN) == least
        fixed = [
            button
            for button in dialog.findChildren(QAbstractButton)
            if not any(isinstance(each, QScrollArea) for each in ancestors(button))
        ]
        assert fixed, "the buttons that close it must not scroll away"
    finally:
        dialog.hide()
        dialog.deleteLater()


def test_a_dialog_grows_with_its_text_but_may_be_made_smaller(qapp):
    dialog, text = dialogs.Dialog(None, "A"), QLabel("one line")
    dialog.set_content(text, foot=[])
    dialog.show()
    text.setText("a line\n" * 12)
    settle()
    bar = dialog.findChild(ScrollIfNeeded).verticalScrollBar()
    assert bar.maximum() == 0
    dialog.resize(dialog.width(), 120)
    settle()
    assert (dialog.height(), bar.maximum() > 0) == (120, True)
    dialog.close()
