import contextlib
import shutil
import sqlite3
from pathlib import Path
from types import SimpleNamespace

import pytest
import sqlalchemy as sa
from alembic.script import ScriptDirectory

from salesdesk import load_scenario
from salesdesk.desk import booking, corrections, queries, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import backups, database, migrations, schema
from salesdesk.desk.store.lifecycle import copy_database, create_database
from salesdesk.desk.store.location import FileLocation, parse_location
from salesdesk.support.errors import InputError, StoreError
from tests.shops import best_deal, references


@pytest.fixture
def path(tmp_path, clock):
    Desk.create(tmp_path / "a #1%.desk", load_scenario("sample"), clock).close()
    return tmp_path / "a #1%.desk"


def dump(desk):
    def rows(records):
        return {
            t.name: sorted(map(tuple, records.connection.execute(t.select())))
            for t in schema.metadata.sorted_tables
        }

    return desk.read(rows)


def test_a_desk_is_never_overwritten(desk, where):
    before = dump(desk)
    with pytest.raises(StoreError, match="already exists"):
        Desk.create(where, load_scenario("case1"))
    assert dump(desk) == before


def test_opening_nothing_makes_nothing(where):
    with pytest.raises(StoreError, match=r"no such desk|holds no desk"):
        Desk.open(where)
    assert not Path(where).exists()


def test_a_failed_action_leaves_no_trace(desk):
    def half_done(edit):
        corrections.cancel(edit, "1003")
        raise InputError("no")

    before = dump(desk)
    with pytest.raises(InputError):
        desk.run(half_done)
    assert dump(desk) == before


def test_the_trail_is_append_only(desk):
    for statement in (schema.trail.delete(), schema.trail.update().values(rep="x")):
        with (
            pytest.raises(sa.exc.DBAPIError, match="append-only"),
            desk.database.writing() as connection,
        ):
            connection.execute(statement)


def test_a_newer_desk_is_refused_and_left_alone(desk, where):
    with desk.database.writing() as connection:
        connection.execute(schema.version.update().values(version_num="9999"))
    before = dump(desk)
    with pytest.raises(StoreError, match="newer salesdesk"):
        Desk.open(where)
    assert dump(desk) == before


def test_a_copy_through_either_database_is_whole(path, where, tmp_path, clock):
    with Desk.open(path, clock) as desk:
        desk.run(booking.book, best_deal(desk, customer="株式会社"))
        original = dump(desk)
    copy_database(parse_location(path), parse_location(where))
    copy_database(parse_location(where), parse_location(tmp_path / "back.desk"))
    with Desk.open(tmp_path / "back.desk", clock) as desk:
        assert dump(desk) == original
        assert desk.run(undo.undo) == "Booked 1008 (株式会社)"


def test_the_listed_formats_are_the_migration_scripts():
    scripts = ScriptDirectory(str(migrations.SCRIPTS)).walk_revisions()
    assert tuple(reversed([script.revision for script in scripts])) == schema.FORMATS


@pytest.mark.parametrize("fails", [False, True])
def test_an_upgrade_is_backed_up_and_all_or_nothing(desk, where, tmp_path, monkeypatch, fails):
    scripts = shutil.copytree(migrations.SCRIPTS, tmp_path / "scripts")
    (scripts / "versions" / "next.py").write_text(
        "from alembic import op\n"
        f"revision, down_revision = 'next', {schema.FORMATS[-1]!r}\n"
        "def upgrade():\n    op.execute('CREATE TABLE extra (n INTEGER)')\n"
        f"    assert not {fails}\n"
    )
    monkeypatch.setattr(migrations, "SCRIPTS", scripts)
    monkeypatch.setattr(schema, "FORMATS", (*schema.FORMATS, "next"))
    with pytest.raises(AssertionError) if fails else contextlib.nullcontext():
        Desk.open(where).close()
    assert desk.read(lambda records: sa.inspect(records.connection).has_table("extra")) is not fails
    assert len(references(desk)) == 7
    if isinstance(desk.location, FileLocation):
        assert [each.reason for each in backups.list_backups(Path(where))] == ["before-upgrade"]


@pytest.mark.parametrize(
    ("folder", "shared"),
    [
        ("/mnt/office", True),
        ("/mnt/office2", False),
        ("/net/auto/desks", True),
        ("/media/usb", False),
        ("/users/kim/OneDrive - Acme/Documents", True),
        ("/users/kim/Dropbox", True),
        ("/users/kim/Library/CloudStorage/Box", True),
        ("/users/kim/Dropboxes", False),
    ],
)
def test_a_shared_folder_is_noticed(monkeypatch, folder, shared):
    listed = [("/", "ext4"), ("/mnt/office", "cifs"), ("/net/auto", "autofs")]
    listed += [("/net/auto", "nfs4"), ("/media/usb", "autofs"), ("/media/usb", "vfat")]
    mounts = [SimpleNamespace(mountpoint=at, fstype=kind, opts="rw") for at, kind in listed]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: mounts)
    assert FileLocation(Path(folder, "shop.desk")).is_shared() is shared


@pytest.mark.parametrize(
    "text",
    ["nordic\0pumps", "\0nordic", "nordic\ud800", "nordic" + " " * 999 + "x " * 60_000],
    ids=len,
)
def test_pasted_text_can_be_searched_for(desk, clock, text):
    desk.run(booking.book, best_deal(desk, customer="Nordic Pumps"))
    assert desk.read(queries.count_quotes, queries.QuoteSearch(text), clock.now) == 1
    assert "Nordic Pumps" in [each.name for each in desk.read(queries.find_customers, text)]


def test_a_file_is_flushed_in_full_and_never_left_open(path, monkeypatch):
    with contextlib.closing(database.connect_file(path)) as connection:
        assert connection.execute("PRAGMA fullfsync").fetchone() == (1,)
    opened, connect = [], sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda *a, **k: opened.append(connect(*a, **k)) or opened[-1]
    )
    path.write_bytes(b"Not a desk" * 99)
    with pytest.raises(sqlite3.DatabaseError):
        database.connect_file(path)
    with pytest.raises(sqlite3.ProgrammingError, match="closed"):
        opened[0].cursor()


def test_a_new_desk_is_built_in_its_own_folder_and_so_gets_its_rights(tmp_path):
    folder, seen = tmp_path / "desks", []
    folder.mkdir()
    create_database(FileLocation(folder / "new.desk"), lambda _: seen.extend(folder.iterdir()))
    assert seen
    assert all(each.name.endswith((".desk", "-journal")) for each in seen)
    (tmp_path / "plain").touch()
    assert [each.stat().st_mode for each in folder.iterdir()] == [
        (tmp_path / "plain").stat().st_mode
    ]


def test_the_store_uses_nothing_that_an_old_sqlite_lacks(tmp_path, clock, monkeypatch):
    monkeypatch.setattr("salesdesk.desk.store.records._HAS_JSON", False)
    statements = []
    with Desk.create(tmp_path / "old.desk", load_scenario("sample"), clock) as desk:
        note = statements.append
        sa.event.listen(desk.database._engine, "before_cursor_execute", lambda *a: note(a[2]))
        desk.run(booking.book, best_deal(desk))
        keys = [str(number) for number in range(3000)]
        assert len(desk.read(lambda records: records.bodies("orders", keys))) == 8
    assert not [s for s in statements if "RETURNING" in s or "json_" in s or s.count("?") > 999]
