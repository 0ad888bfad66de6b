import contextlib
import os
import shutil
import sqlite3
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest

from salesdesk import load_scenario
from salesdesk.desk import corrections
from salesdesk.desk.automatic_backups import SecondFolderError, back_up_if_due, use_second_folder
from salesdesk.desk.check import passes
from salesdesk.desk.desk import Desk
from salesdesk.desk.restore import restore
from salesdesk.desk.store import backups, schema, time_limits
from salesdesk.desk.store.failures import DamagedDesk, DeskLocked
from salesdesk.support.errors import StoreError
from salesdesk.support.progress import Cancelled
from tests.shops import references


@pytest.fixture
def path(tmp_path, clock):
    made = tmp_path / "desks" / "shop.desk"
    made.parent.mkdir()
    Desk.create(made, load_scenario("sample"), clock).close()
    return made


def execute(path, statement):
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def change(path):
    execute(path, "UPDATE desk SET revision = revision + 1")


def open_orders(path):
    with Desk.open(path) as desk:
        return references(desk)


@contextlib.contextmanager
def locked(path, how="IMMEDIATE"):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(f"BEGIN {how}")
        connection.execute("SELECT * FROM desk").fetchall()
        yield connection


def test_backups_rotate(path, clock):
    for _ in range(34):
        change(path)
        back_up_if_due(path, clock.now)
        clock.advance(hours=12)
    back_up_if_due(path, clock.now)
    kept = backups.list_backups(path)
    assert kept[0].made_at == clock.now - timedelta(hours=12)
    assert len({backup.made_at.date() for backup in kept}) == 14
    assert len(kept) == 18


def test_backups_go_on_after_the_clock_was_ahead(path, clock):
    back_up_if_due(path, clock.now + timedelta(days=30))
    change(path)
    back_up_if_due(path, clock.now)
    change(path)
    back_up_if_due(path, clock.now + timedelta(minutes=59))
    made = [backup.made_at for backup in backups.list_backups(path)]
    assert made == [clock.now, clock.now + timedelta(days=30)]


def test_a_new_desk_of_a_deleted_ones_name_has_the_latest_backups(path, clock):
    execute(path, "UPDATE desk SET revision = 500")
    back_up_if_due(path, clock.now)
    path.unlink()
    clock.advance(days=1)
    Desk.create(path, load_scenario("sample"), clock).close()
    back_up_if_due(path, clock.now)
    assert [backup.version.revision for backup in backups.list_backups(path)] == [1, 500]


def test_damage_inside_a_record_is_not_backed_up(path, clock):
    back_up_if_due(path, clock.now)
    before = backups.list_backups(path)
    execute(path, "UPDATE orders SET body = replace(body, ':', ';') WHERE key = '1003'")
    change(path)
    with pytest.raises(DamagedDesk, match=r"shop\.desk: is damaged.*orders '1003'"):
        back_up_if_due(path, clock.now + timedelta(hours=2))
    assert list(backups.backup_folder(path).iterdir()) == [before[0].path]


def test_an_open_desk_is_restored_and_what_it_replaced_is_kept(path, clock):
    backup = backups.back_up(path, "automatic")
    with Desk.open(path, clock) as desk:
        desk.run(corrections.cancel, "1003")
        revision = desk.revision()
        restore(path, backup)
        assert "1003" in references(desk)
        assert desk.revision() > revision
    [replaced] = [each for each in backups.list_backups(path) if each.reason == "before-restore"]
    assert "1003" not in open_orders(replaced.path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: b"Not a desk" * 99,
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + b"\xff" * 9000 + data[17192:],
        lambda data: data.replace(b"CREATE TABLE orders", b"CREATE \xffABLE orders"),
    ],
)
def test_a_damaged_desk_is_left_alone_and_can_be_restored_while_it_is_open(path, damage):
    backup = backups.back_up(path, "automatic")
    with Desk.open(path) as still_open, path.open("rb") as held:
        still_open.state()
        path.write_bytes(damaged := damage(path.read_bytes()))
        with pytest.raises(StoreError, match="damaged"):
            Desk.open(path)
        assert path.read_bytes() == damaged
        restore(path, backup)
        # Windows could not have renamed or replaced it.
        assert os.path.samestat(os.fstat(held.fileno()), path.stat())
    assert len(open_orders(path)) == 7
    assert not damaged or damaged in [kept.read_bytes() for kept in backup.parent.iterdir()]


def test_a_deleted_desk_is_restored(path):
    backup = backups.back_up(path, "automatic")
    path.unlink()
    with pytest.raises(StoreError, match=r"no such desk\. It has backups"):
        Desk.open(path)
    restore(path, backup)
    assert len(open_orders(path)) == 7


def test_a_damaged_backup_is_not_restored(path):
    backup, before = backups.back_up(path, "automatic"), path.read_bytes()
    execute(backup, "UPDATE orders SET body = '{' WHERE key = '1003'")
    with pytest.raises(DamagedDesk, match=backup.name):
        restore(path, backup)
    assert path.read_bytes() == before


def test_a_backup_of_the_released_format_passes_and_is_restored(path, clock):
    old = backups.new_backup_path(path, "automatic")
    old.parent.mkdir()
    released = shutil.copyfile(Path(__file__).parent / "formats" / "0001.desk", old).read_bytes()
    assert passes(backups.list_backups(path)[0])
    with Desk.open(path, clock) as desk:
        restore(path, old)
        assert "1008" in references(desk)
    assert execute(path, "SELECT * FROM alembic_version") == [(schema.FORMATS[-1],)]
    assert old.read_bytes() == released


@pytest.mark.parametrize("how", ["DEFERRED", "IMMEDIATE", "EXCLUSIVE"])
def test_a_restore_keeps_to_its_time_limit(path, monkeypatch, how):
    backup, before = backups.back_up(path, "automatic"), path.read_bytes()
    monkeypatch.setattr(time_limits, "LOCK", 0.1)
    with locked(path, how), pytest.raises(DeskLocked):
        restore(path, backup)
    assert path.read_bytes() == before


def test_a_backup_keeps_to_its_time_limit(path, monkeypatch):
    monkeypatch.setattr(time_limits, "LOCK", 0.1)
    with locked(path, "EXCLUSIVE"), pytest.raises(DeskLocked):
        backups.back_up(path, "automatic")


def test_a_cancelled_restore_changes_nothing_though_the_lock_comes_free(path):
    backup, before, calls = backups.back_up(path, "automatic"), path.read_bytes(), []

    def cancel_after_freeing_the_lock(share):
        calls.append(share)
        if len(calls) == 2:
            holder.rollback()
        elif len(calls) > 2:
            raise Cancelled

    with locked(path) as holder, pytest.raises(Cancelled):
        restore(path, backup, cancel_after_freeing_the_lock)
    assert path.read_bytes() == before


def test_the_second_folder_outlives_the_desks_own(path, tmp_path, clock):
    second = tmp_path / "usb"
    with pytest.raises(StoreError, match="no such folder"):
        use_second_folder(path, second, clock.now)
    second.mkdir()
    use_second_folder(path, second, clock.now)
    with Desk.open(path, clock) as desk:
        desk.run(corrections.cancel, "1003")
    clock.advance(hours=2)
    second.rename(tmp_path / "unplugged")
    with pytest.raises(SecondFolderError):
        back_up_if_due(path, clock.now)
    assert len(backups.list_backups(path)) == 2
    (tmp_path / "unplugged").rename(second)
    back_up_if_due(path, clock.now)
    shutil.rmtree(path.parent)
    latest, _ = backups.list_backups(path)
    restore(path, latest.path)
    assert len(open_orders(path)) == 6


def test_what_a_kill_leaves_is_cleared_away(path):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    folder = backups.back_up(path, "automatic").parent
    (path.parent / ".new-desk-k3_x9").mkdir()
    left = [
        path.parent / ".new-desk-k3_x9" / "desk",
        path.parent / f".1f2e.{ended.pid}.part.desk",
        folder / f".20270101-000000-000000-automatic.{ended.pid}.part.desk",
        folder / f".20270101-000000-000000-automatic.{ended.pid}.part.desk-journal",
    ]
    spared = [folder / f".1f2e.{os.getpid()}.part.desk", path.parent / f".film.{ended.pid}.part"]
    for each in left + spared:
        each.touch()
    Desk.open(path).close()
    assert sorted(path.parent.rglob(".*")) == sorted(spared)
