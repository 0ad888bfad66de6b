import logging
import subprocess
import sys

import pytest
import sqlalchemy as sa
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from salesdesk import load_scenario
from salesdesk.desk import booking, corrections
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import backups
from salesdesk.ui.common import theme
from salesdesk.ui.shell import crash
from salesdesk.ui.shell.connect_dialog import ConnectDialog
from salesdesk.ui.shell.help import AboutDialog, HelpDialog, ShortcutsDialog
from salesdesk.ui.shell.pages import PAGES
from salesdesk.ui.shell.restore_dialog import RestoreDialog
from salesdesk.ui.shell.trail_dialog import TrailDialog
from tests.shops import best_deal
from tests.ui.driving import (
    choose,
    click,
    dialog,
    press,
    settle,
    shown_text,
    type_into,
    until,
)


def test_a_damaged_desk_is_explained_and_restored(open_window, tmp_path):
    path = tmp_path / "shop.desk"
    Desk.create(path, load_scenario("sample")).close()
    backups.back_up(path, "automatic")
    path.write_bytes(b"rubbish" * 1000)
    window = open_window(path)
    assert "is damaged" in shown_text(window)
    assert path.read_bytes() == b"rubbish" * 1000
    click(window, "Restore a backup")
    click(dialog(RestoreDialog), "Restore")
    assert len(until(lambda: window.workspace).session.state.book.orders) == 7


def test_the_window_backs_up_by_itself_and_restores_from_the_menu(window):
    window.workspace.backup_schedule.look()
    until(lambda: backups.list_backups(window.workspace.session.desk.location.path))
    press("F8")
    assert len(settle(window).state.book.orders) == 6
    choose(window, "Restore a backup")
    click(dialog(RestoreDialog), "Restore")
    until(lambda: len(window.workspace.session.state.book.orders) == 7)
    assert not window.workspace.session.offline


def test_a_window_waits_for_no_database_and_sees_other_reps(where, open_window, clock):
    with Desk.create(where, load_scenario("sample"), clock, "other") as other:
        window = open_window(where)
        session, board = window.workspace.session, window.workspace.page("desk").board

        def while_holding_the_lock(edit):
            corrections.cancel(edit, "1007")
            press("F8", "2")
            assert session.writing
            assert board.advice.customer_class.name == "Standard"

        other.run(while_holding_the_lock)
        assert len(settle(window).state.book.orders) == 5
        other.run(booking.book, best_deal(other))
        until(lambda: len(board.standing) == 6)
    press("Ctrl+T")
    trail = until(dialog(TrailDialog).table.texts)
    assert [row[2] for row in trail[:3]] == [
        "Booked 1008 (Rush)",
        "Finished 1001",
        "Cancelled 1007",
    ]
    assert trail[0][1] == "other"


def test_a_lost_connection_is_read_only_and_recovers(server_url, server_admin, open_window, clock):
    Desk.create(server_url, load_scenario("sample"), clock).close()
    window, name = open_window(server_url), server_url.rpartition("/")[2]
    page = window.workspace.page("desk")
    server_admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    server_admin.execute(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s", [name]
    )
    until(lambda: "read-only" in shown_text(window))
    press("1")
    assert page.board.deal
    assert not page.buttons["book"].isEnabled()
    server_admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    until(lambda: "read-only" not in shown_text(window))
    press("Ctrl+Return")
    assert len(settle(window).state.book.orders) == 8


def test_moving_to_a_server_stores_no_password(window, server_url, home):
    url = sa.make_url(server_url)
    choose(window, "Connect to a team")
    connect = dialog(ConnectDialog)
    for name, text in {
        "host": url.host,
        "port": url.port or 5432,
        "database": url.database,
        "user": url.username,
        "password": url.password or "",
    }.items():
        type_into(getattr(connect, name), str(text))
    connect.remember.setChecked(False)
    click(connect, "Connect")
    until(lambda: "holds no desk yet" in shown_text(connect))
    connect.copy.click()
    click(connect, "Connect")
    until(lambda: url.database in str(window.workspace.session.desk.location))
    assert len(window.workspace.session.state.book.orders) == 7
    window.close()
    kept = b"".join(path.read_bytes() for path in home.rglob("*") if path.is_file())
    assert url.database.encode() in kept
    assert not url.password or url.password.encode() not in kept


def test_an_unexpected_error_is_logged_and_told_once(window, caplog):
    with caplog.at_level(logging.ERROR):
        for _ in range(2):
            crash.report(ZeroDivisionError, ZeroDivisionError("oops"), None)
    assert "Everything that was confirmed is saved" in dialog(QMessageBox).text()
    assert len(window.findChildren(QMessageBox)) == 1
    assert "ZeroDivisionError: oops" in caplog.text


def test_help_shortcuts_and_licences(window):
    choose(window, "Glossary")
    assert "Congestion" in dialog(HelpDialog).page.toPlainText()
    manual = dialog(HelpDialog)
    manual.page.anchorClicked.emit(QUrl("reference.md#the-shop"))
    assert manual.page.cursorForPosition(QPoint(20, 8)).block().text() == "The shop"
    choose(window, "Keyboard shortcuts")
    listed = dialog(ShortcutsDialog).table.texts()
    assert ["Desk", "Negotiate", "Ctrl+G"] in listed
    everywhere = [keys for place, _, keys in listed if place in ("Anywhere", "Desk")]
    assert len(everywhere) == len(set(everywhere))
    choose(window, "About")
    licences = {name: licence for name, _, licence in dialog(AboutDialog).table.texts()}
    assert "LGPL" in licences["PySide6_Essentials"]
    assert all(licences.values())


@pytest.mark.parametrize("key", [entry.key for entry in PAGES])
def test_every_page_fits_a_small_screen_and_names_its_inputs(window, key):
    window.workspace.turn_to(key)
    needed = window.minimumSizeHint()
    assert needed.width() <= 1366
    assert needed.height() <= 700
    inputs = (
        QLineEdit,
        QAbstractSpinBox,
        QComboBox,
        QAbstractItemView,
        QAbstractSlider,
        QAbstractButton,
    )
    for widget in window.workspace.page(key).findChildren(QWidget):
        reachable = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isVisible()
        if reachable and isinstance(widget, inputs) and not isinstance(widget.parent(), inputs):
            assert widget.accessibleName() or (
                isinstance(widget, QAbstractButton) and widget.text()
            ), widget


def test_the_theme_reaches_plots_that_are_already_drawn(window):
    plot = window.workspace.page("desk").board.plot
    try:
        choose(window, "Dark")
        until(lambda: plot.backgroundBrush().color().name() == theme.DARK.card)
    finally:
        choose(window, "Light")
    assert theme.colours() is theme.LIGHT


def test_closing_in_the_middle_of_a_solve_exits_cleanly():
    script = """
import sys, threading, time
from msgspec.structs import replace
from PySide6.QtCore import QTimer
from salesdesk.desk import desk
from salesdesk.cli.main import main
from salesdesk.ui.common.application import application
from salesdesk.ui.shell import workspace

solving = threading.Event()

def for_ever(scenario, progress):
    print("solving", flush=True)
    solving.set()
    for _ in range(6000):
        progress(0.5)
        time.sleep(0.01)

def step():
    for window in app.topLevelWidgets():
        if getattr(window, "workspace", None):
            parameters = window.workspace.session.parameters
            if parameters.draft is None:
                desk.solve = for_ever
                shop = parameters.latest
                parameters.propose(replace(shop, classes=shop.classes[:1]))
            elif question := app.activeModalWidget():
                print(question.text()[:24], flush=True)
                next(b for b in question.buttons() if b.text() == "Close anyway").click()
            elif solving.is_set():
                solving.clear()
                QTimer.singleShot(0, window.close)

workspace._SETTLING_SECONDS = 0.1
app = application()
timer = QTimer(interval=20, timeout=step)
timer.start()
sys.exit(main([]))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    complaints = [line for line in done.stderr.splitlines() if "propagateSizeHints" not in line]
    assert (done.returncode, complaints) == (0, [])
    assert done.stdout == "solving\nYour change to the shop \n"
