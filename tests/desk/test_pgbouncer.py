"""A real PgBouncer, which gives each transaction whatever session is free."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
import sqlalchemy as sa

from salesdesk import load_scenario
from salesdesk.cli.main import main
from salesdesk.desk import corrections
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import time_limits
from salesdesk.desk.store.database import next_revision
from salesdesk.desk.store.failures import DeskLocked
from tests.desk.proxy import shorten_time_limits


@pytest.fixture
def where(server_url):
    if not (program := shutil.which("pgbouncer") or shutil.which("/usr/sbin/pgbouncer")):
        pytest.skip("pgbouncer is not installed")
    url = sa.make_url(server_url)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        (users := Path(folder, "users")).write_text(f'"{url.username}" "{url.password}"\n')
        (settings := Path(folder, "pgbouncer.ini")).write_text(
            f"[databases]\n{url.database} = host={url.host} port={url.port or 5432}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = scram-sha-256\nauth_file = {users}\n"
            "pool_mode = transaction\nserver_round_robin = 1\n"
        )
        # It reads both files before it gives up root, which it refuses to run as.
        as_user = ["-u", "nobody"] if os.geteuid() == 0 else []
        with subprocess.Popen([program, "-q", *as_user, settings]) as pooler:
            try:
                wait_for(port, pooler)
                yield url.set(host="127.0.0.1", port=port).render_as_string(False)
            finally:
                pooler.kill()


def wait_for(port, pooler):
    while True:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        assert pooler.poll() is None
        time.sleep(0.02)


def test_one_import_after_another(where, tmp_path):
    Desk.create(where, load_scenario("sample")).close()
    for batch in range(3):
        rows = (f"J{batch}-{n},Customer {n},2099-01-14,2\n" for n in range(30))
        (tmp_path / "open.csv").write_text("Order,Customer,Due,Hours\n" + "".join(rows))
        assert main(["import", "orders", str(tmp_path / "open.csv"), "--desk", where]) == 0
    with Desk.open(where) as desk:
        assert len(desk.state().book.orders) == 97
    assert main(["check", "--desk", where]) == 0


def test_a_wait_for_the_lock_is_not_taken_for_a_dead_server(desk, other, monkeypatch):
    monkeypatch.setattr(time_limits, "LOCK", 1.5)
    shorten_time_limits(monkeypatch)
    with desk.database.writing("Ann") as connection:
        next_revision(connection)
        with pytest.raises(DeskLocked, match=r"Ann on .* keeps it locked"):
            other.run(corrections.cancel, "1003")


def test_nor_is_a_slow_query(desk, monkeypatch):
    shorten_time_limits(monkeypatch)
    assert desk.read(lambda r: r.connection.scalar(sa.text("SELECT 7 FROM pg_sleep(1.5)"))) == 7
