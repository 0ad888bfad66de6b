"""The window on a team's desk, when the server or another rep stops."""

import pytest
import sqlalchemy as sa
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

from salesdesk import load_scenario
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.database import next_revision
from salesdesk.desk.store.location import parse_location
from salesdesk.ui.common.preferences import preferences
from salesdesk.ui.shell.connect_dialog import ConnectDialog
from salesdesk.ui.shell.trail_dialog import TrailDialog
from tests.desk.proxy import Proxy, shorten_time_limits
from tests.shops import references
from tests.ui.driving import choose, click, dialog, press, settle, shown_text, until


@pytest.fixture
def other(server_url, clock):
    with Desk.create(server_url, load_scenario("sample"), clock, "other") as desk:
        yield desk


@pytest.fixture
def proxy(other, server_url):
    with Proxy(server_url) as made:
        yield made


@pytest.fixture
def window(proxy, open_window, monkeypatch):
    opened = open_window(proxy.url)
    shorten_time_limits(monkeypatch)
    monkeypatch.setattr("salesdesk.ui.common.action_queue._NOTICE_SECONDS", 0.1)
    monkeypatch.setattr("salesdesk.ui.shell.workspace._SETTLING_SECONDS", 0.05)
    press("1")
    until(lambda: opened.workspace.page("desk").board.deal)
    return opened


def test_a_booking_on_a_frozen_server_is_shown_and_its_failure_stops_a_quit(window, proxy, other):
    proxy.freeze()
    press("Ctrl+Return")
    until(lambda: "not saved yet" in shown_text(window))
    assert not window.close()
    assert "Nothing was changed" in dialog(QMessageBox).text()
    assert "read-only" in shown_text(window)
    proxy.thaw()
    until(lambda: "read-only" not in shown_text(window))
    assert window.workspace.page("desk").board.deal
    assert len(references(other)) == 7


@pytest.mark.parametrize("delivered", [True, False])
def test_a_commit_without_an_answer_is_looked_up(window, proxy, other, delivered):
    proxy.freeze_at_commit(delivered=delivered)
    press("Ctrl+Return")
    until(lambda: "Do not enter it again" in shown_text(window))
    proxy.thaw()
    if delivered:
        until(lambda: "Booked 1008" in shown_text(window))
    else:
        assert "was not saved" in dialog(QMessageBox).text()
    assert len(settle(window).state.book.orders) == len(references(other)) == 7 + delivered


def test_the_holder_of_the_lock_is_named_and_quitting_asks(window, other):
    with other.database.writing("Ann") as connection:
        next_revision(connection)
        press("Ctrl+Return")
        until(lambda: "Ann on " in shown_text(window))
        QTimer.singleShot(300, lambda: click(dialog(QMessageBox), "Keep waiting"))
        assert not window.close()
    assert len(settle(window).state.book.orders) == 8
    until(lambda: "not saved yet" not in shown_text(window))
    choose(window, "Trail")
    assert until(dialog(TrailDialog).table.texts)[0][3] == other.location.options["user"]


def test_the_connect_dialog_keeps_and_changes_tls_options(open_window, server_url, other):
    window, connected = open_window(), []
    url = sa.make_url(server_url)
    last = parse_location(f"{server_url}?sslmode=verify-full&sslrootcert=none.crt&keepalives=1")
    ConnectDialog(window, last, None, connected.append).open()
    connect = dialog(ConnectDialog)
    connect.password.setText(url.password or "")
    connect.remember.setChecked(False)
    click(connect, "Connect")
    until(lambda: "no connection" in shown_text(connect))
    connect.tls.show_value("disable")
    click(connect, "Connect")
    options = until(lambda: connected)[0].options
    assert (options["sslmode"], options["keepalives"]) == ("disable", "1")
    assert "sslrootcert" not in options


@pytest.mark.parametrize("mode", ["", "require", "disable", "verify-ca"])
def test_a_greyed_out_certificate_is_not_sent(qtbot, mode):
    last = parse_location("postgresql://rep@a:1,b:2/shop?sslmode=require&sslrootcert=wrong.crt")
    qtbot.addWidget(connect := ConnectDialog(None, last, None, print))
    assert connect.tls.value == "verify-ca"
    connect.tls.show_value(mode)
    options = connect._location().options
    assert ("sslrootcert" in options) == (mode == "verify-ca")
    assert (options["host"], options["port"]) == ("a,b", "1,2")


def test_a_secret_that_the_release_left_in_the_settings_is_removed(open_window, home):
    preferences().setValue("recent", "postgresql://rep@db/shop?sslpassword=hunter2")
    window = open_window(home / "none.desk")
    assert window.desks.recent() == ["postgresql://rep@db/shop"]
    preferences().sync()
    assert b"hunter2" not in (home / "config" / "salesdesk.ini").read_bytes()
