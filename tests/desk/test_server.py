"""A frozen server, and a rep who falls asleep holding the lock."""

import re
import socket
import time
import uuid
from contextlib import nullcontext, suppress

import pytest
import sqlalchemy as sa

from salesdesk.cli.main import main
from salesdesk.desk import corrections
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import time_limits
from salesdesk.desk.store.database import next_revision
from salesdesk.desk.store.failures import DeskLocked
from salesdesk.support.errors import OfflineError, StoreError
from tests.desk.proxy import Proxy, shorten_time_limits
from tests.shops import references


@pytest.fixture
def where(server_url):
    return server_url


@pytest.fixture
def proxy(desk, where):
    with Proxy(where) as made:
        yield made


@pytest.fixture
def remote(proxy, clock, monkeypatch):
    """The desk, reached through the proxy."""
    with Desk.open(proxy.url, clock, "remote rep") as opened:
        shorten_time_limits(monkeypatch)
        yield opened


def test_a_sleeping_rep_is_named_and_loses_the_lock(desk, other, monkeypatch):
    monkeypatch.setattr(time_limits, "IDLE_TRANSACTION", 1.5)
    monkeypatch.setattr(time_limits, "STATUS_INTERVAL", 0.1)
    monkeypatch.setattr("salesdesk.desk.store.server._keep_alive", lambda *_: None)
    holders = []
    other.database.on_lock_wait = holders.append

    def fall_asleep():
        with desk.database.writing("Zoë") as connection:
            next_revision(connection)
            other.run(corrections.cancel, "1003")
            next_revision(connection)

    with pytest.raises(StoreError, match="Nothing was changed"):
        fall_asleep()
    user = sa.make_url(str(desk.location)).username
    assert holders == [f"Zoë on {socket.gethostname()} (database user {user})"]
    assert ("1003" not in references(desk), desk.revision()) == (True, 2)


def test_a_rep_who_stops_in_the_middle_of_a_batch_loses_the_lock(desk, other, monkeypatch):
    monkeypatch.setattr(time_limits, "IDLE_TRANSACTION", 0.5)
    monkeypatch.setattr(time_limits, "STATUS_INTERVAL", 0.1)

    def fall_asleep():
        with desk.database.writing() as connection:
            next_revision(connection)
            driver = connection.connection.driver_connection.pgconn
            # A statement that is parsed and never run: the server does not count that as idle.
            driver.enter_pipeline_mode()
            driver.send_prepare(b"", b"SELECT 1")
            driver.send_flush_request()
            driver.flush()
            other.run(corrections.cancel, "1003")
            connection.invalidate()
            raise InterruptedError

    monkeypatch.setattr("salesdesk.desk.store.server._keep_alive", lambda *_: None)
    with pytest.raises(InterruptedError):
        fall_asleep()
    assert "1003" not in references(other)


def test_an_action_that_computes_for_long_keeps_the_lock(desk, monkeypatch):
    monkeypatch.setattr(time_limits, "IDLE_TRANSACTION", 0.6)

    def slow(edit):
        until = time.monotonic() + 1
        while time.monotonic() < until:
            pass
        corrections.cancel(edit, "1003")

    desk.run(slow)
    assert "1003" not in references(desk)


def test_a_lock_that_outlasts_the_wait_is_put_down_to_its_holder(desk, other, monkeypatch):
    monkeypatch.setattr(time_limits, "LOCK", 1.5)
    shorten_time_limits(monkeypatch)
    with desk.database.writing("Ann") as connection:
        next_revision(connection)
        with pytest.raises(DeskLocked, match=r"Ann on .* keeps it locked"):
            other.run(corrections.cancel, "1003")


def test_a_slow_query_is_not_taken_for_a_frozen_server(desk, monkeypatch):
    shorten_time_limits(monkeypatch)
    assert desk.read(lambda r: r.connection.scalar(sa.text("SELECT 7 FROM pg_sleep(1.5)"))) == 7


def test_a_frozen_server_is_noticed_and_the_desk_recovers(remote, proxy):
    proxy.freeze()
    with pytest.raises(OfflineError, match=r"does not answer\. Nothing was changed"):
        remote.run(corrections.cancel, "1003")
    proxy.thaw()
    assert "1003" in once_online(lambda: references(remote))


@pytest.mark.parametrize("delivered", [True, False])
def test_a_command_whose_commit_got_no_answer_is_safe_to_repeat(
    desk, proxy, monkeypatch, capsys, delivered
):
    book = ["book", "--class", "rush", "--now", "2027-01-11T10:00", "--json", "--desk"]
    shorten_time_limits(monkeypatch)
    proxy.freeze_at_commit(delivered=delivered)
    assert main([*book, proxy.url]) == 2
    option = re.search(r"may or may not.*(--action-id) (\w+)", capsys.readouterr().err).groups()
    proxy.thaw()
    assert main([*book, proxy.url, *option]) == 0
    assert ("already_saved" in capsys.readouterr().out) is delivered
    assert len(references(desk)) == 8


def once_online(work):
    deadline = time.monotonic() + 30
    while True:
        try:
            return work()
        except OfflineError:
            assert time.monotonic() < deadline
            time.sleep(0.02)


@pytest.mark.parametrize("roles", ["pg_signal_backend", "pg_signal_backend, pg_read_all_stats"])
def test_with_a_login_each_a_stuck_rep_is_ended_or_the_missing_role_is_named(
    desk, where, clock, server_admin, monkeypatch, roles
):
    for name, seconds in (("IDLE_TRANSACTION", 0.5), ("STATUS_INTERVAL", 0.1), ("LOCK", 2)):
        monkeypatch.setattr(time_limits, name, seconds)
    monkeypatch.setattr("salesdesk.desk.store.server._keep_alive", lambda *_: None)
    names = [f"rep_{uuid.uuid4().hex}" for _ in range(2)]
    for name in names:
        rights = f"pg_read_all_data, pg_write_all_data, {roles}"
        server_admin.execute(f"CREATE ROLE {name} LOGIN PASSWORD 'made-up' IN ROLE {rights}")
    urls = (sa.make_url(where).set(username=name, password="made-up") for name in names)
    sleeper, waiter = (Desk.open(url.render_as_string(False), clock) for url in urls)
    may_end = "stats" in roles
    with sleeper, waiter, suppress(InterruptedError), sleeper.database.writing() as connection:
        next_revision(connection)
        driver = connection.connection.driver_connection.pgconn
        driver.enter_pipeline_mode()
        driver.send_prepare(b"", b"SELECT 1")
        driver.send_flush_request()
        driver.flush()
        try:
            with nullcontext() if may_end else pytest.raises(DeskLocked, match="pg_read_all_stats"):
                waiter.run(corrections.cancel, "1003")
        finally:
            connection.invalidate()
        raise InterruptedError
    server_admin.execute(f"DROP ROLE {', '.join(names)}")
    assert ("1003" not in references(desk)) == may_end
