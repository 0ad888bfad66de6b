import contextlib
import shutil
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
import sqlalchemy as sa
from alembic.script import ScriptDirectory

from salesdesk import load_scenario
from salesdesk.desk import booking, corrections, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import backups, migrations, schema
from salesdesk.desk.store.lifecycle import copy_database
from salesdesk.desk.store.location import FileLocation, parse_location
from salesdesk.support.errors import InputError, OfflineError, StoreError
from tests.shops import best_deal, references


@pytest.fixture
def path(tmp_path, clock):
    Desk.create(tmp_path / "a #1?%.desk", load_scenario("sample"), clock).close()
    return tmp_path / "a #1?%.desk"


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


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: b"Not a desk" * 99,
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + b"\xff" * 9000 + data[17192:],
    ],
)
def test_a_damaged_desk_is_refused_left_alone_and_can_be_restored(path, damage):
    backup = backups.back_up(path, "automatic")
    path.write_bytes(damaged := damage(path.read_bytes()))
    with pytest.raises(StoreError, match="damaged"):
        Desk.open(path)
    assert path.read_bytes() == damaged
    backups.restore(path, backup)
    with Desk.open(path) as desk:
        assert len(references(desk)) == 7
    assert not damaged or damaged in [kept.read_bytes() for kept in backup.parent.iterdir()]


def test_a_copy_through_either_database_is_whole(path, where, tmp_path, clock):
    with Desk.open(path, clock) as desk:
        desk.run(booking.book, best_deal(desk, customer="株式会社"))
        original = dump(desk)
    copy_database(parse_location(path), parse_location(where))
    copy_database(parse_location(where), parse_location(tmp_path / "back.desk"))
    with Desk.open(tmp_path / "back.desk", clock) as desk:
        assert dump(desk) == original
        assert desk.run(undo.undo) == "Booked 1008 (株式会社)"


def test_backups_rotate_and_restore(path, clock):
    with Desk.open(path, clock) as desk:
        for _ in range(60):
            desk.run(corrections.set_running, "1001")
            backups.back_up_if_due(path, clock.now)
            clock.advance(hours=8)
        backups.back_up_if_due(path, clock.now)
        kept = backups.list_backups(path)
        assert kept[0].made_at == clock.now - timedelta(hours=8)
        assert len({backup.made_at.date() for backup in kept}) == 14
        assert len(kept) < 22
        desk.run(corrections.cancel, "1003")
        revision = desk.revision()
        backups.restore(path, kept[0].path)
        assert "1003" in references(desk)
        assert desk.revision() > revision
    [replaced] = [each for each in backups.list_backups(path) if each.reason == "before-restore"]
    with Desk.open(replaced.path) as desk:
        assert "1003" not in references(desk)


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
    "url",
    [
        "postgresql://rep:hunter2@127.0.0.1:5/shop",
        "postgres://rep@127.0.0.1:5/shop?password=hunter2",
    ],
)
def test_a_password_is_not_part_of_a_locations_text(url):
    location = parse_location(url)
    assert str(location) == "postgresql://rep@127.0.0.1:5/shop"
    assert "hunter2" not in repr(location)
    assert location.find_password() == "hunter2"


@pytest.mark.parametrize(
    "url", ["mysql://rep:hunter2@db/x", "postgresql://r:hunter2@x@db/x", "postgresql://r:hunter2"]
)
def test_an_unusable_url_is_not_repeated(url):
    with pytest.raises(InputError) as refusal:
        parse_location(url)
    assert "hunter2" not in str(refusal.value)


def test_a_wrong_password_is_not_repeated(server_url):
    with pytest.raises(OfflineError, match="password authentication failed") as refusal:
        Desk.open(sa.make_url(server_url).set(password="hunter2").render_as_string(False))
    assert "hunter2" not in str(refusal.value)


def test_a_password_goes_to_the_keyring_and_comes_back(monkeypatch):
    kept = {}
    monkeypatch.setattr("keyring.set_password", lambda _, name, secret: kept.update({name: secret}))
    monkeypatch.setattr("keyring.get_password", lambda _, name: kept.get(name))
    location = parse_location("postgresql://rep:hunter2@127.0.0.1/shop")
    assert location.remember_password()
    assert parse_location(str(location)).find_password() == "hunter2"


@pytest.mark.parametrize(("folder", "shared"), [("/mnt/office", True), ("/mnt/office2", False)])
def test_a_network_share_is_noticed(monkeypatch, folder, shared):
    mounts = [
        SimpleNamespace(mountpoint=at, fstype=kind, opts="rw")
        for at, kind in [("/", "ext4"), ("/mnt/office", "cifs")]
    ]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: mounts)
    assert FileLocation(Path(folder, "shop.desk")).on_network_share() is shared
