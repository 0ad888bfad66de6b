"""Making, opening and copying a desk's database. Nothing here ever overwrites one."""

import os
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from salesdesk.desk.store import backups, drafts, migrations, schema
from salesdesk.desk.store.database import Database, next_revision
from salesdesk.desk.store.failures import DamagedDesk
from salesdesk.desk.store.location import FileLocation, Location
from salesdesk.support.errors import StoreError
from salesdesk.support.i18n import tr

# Larger files would hold up the start. They are checked when they are backed up.
_CHECKED_ON_OPENING_BYTES = 10_000_000
_COPIED_AT_ONCE = 2000

Filler = Callable[[sa.Connection], None]


def create_database(location: Location, fill: Filler) -> None:
    """Make the tables and let `fill` write to them. A failure leaves nothing behind."""
    if not isinstance(location, FileLocation):
        _build(Database(location), fill)
        return
    path = location.path
    try:
        if os.path.lexists(path):
            raise FileExistsError
        drafts.clear_leftovers(path.parent)
        with drafts.new_draft(path.parent) as draft:
            _build(Database(location, draft), fill)
            _move_unless_taken(draft, path)
    except FileExistsError:
        raise _exists(location) from None
    except OSError as error:
        message = tr("{desk}: cannot be created: {cause}", desk=location, cause=error.strerror)
        raise StoreError(message) from error


def open_database(location: Location) -> Database:
    """Open a desk, and bring an earlier format up to date after backing it up."""
    if isinstance(location, FileLocation):
        require_file(location.path)
        for folder in (location.path.parent, backups.backup_folder(location.path)):
            drafts.clear_leftovers(folder)
        if location.path.stat().st_size < _CHECKED_ON_OPENING_BYTES:
            backups.check_intact(location.path)
    database = Database(location)
    try:
        if format_of(database) != schema.FORMATS[-1]:
            if isinstance(location, FileLocation):
                backups.back_up(location.path, "before-upgrade")
            upgrade(database)
    except BaseException:
        database.close()
        raise
    return database


def require_file(path: Path) -> None:
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists may raise
        message = tr("{desk}: there is no such desk.", desk=path)
        if backups.list_backups(path):
            message += " " + tr("It has backups, from which it can be restored.")
        raise StoreError(message)


def format_of(database: Database) -> str:
    location = database.location
    with database.reading() as connection:
        tables = sa.inspect(connection).get_table_names()
        if schema.desk.name not in tables or schema.version.name not in tables:
            if isinstance(location, FileLocation):
                raise DamagedDesk(location)
            raise StoreError(tr("{desk}: this database holds no desk yet.", desk=location))
        found = str(connection.execute(schema.version.select()).scalar_one())
    if found not in schema.FORMATS:
        if not (found.isascii() and found.isdecimal()):
            raise DamagedDesk(location)
        message = tr(
            "{desk}: was saved by a newer salesdesk (format {found}). "
            "It has been left as it is. Update salesdesk to open it."
        )
        raise StoreError(message.format(desk=location, found=found))
    return found


def upgrade(database: Database) -> None:
    with database.writing() as connection:
        next_revision(connection)
        migrations.upgrade(connection)


def copy_database(source: Location, target: Location) -> None:
    with closing(open_database(source)) as database, database.reading() as reader:

        def fill(writer: sa.Connection) -> None:
            for table in schema.metadata.sorted_tables:
                if table is not schema.version:
                    for rows in (
                        reader.execute(table.select()).mappings().partitions(_COPIED_AT_ONCE)
                    ):
                        writer.execute(table.insert(), [dict(row) for row in rows])

        create_database(target, fill)


def _build(database: Database, fill: Filler) -> None:
    with closing(database), database.writing() as connection:
        if sa.inspect(connection).has_table(schema.desk.name):
            raise _exists(database.location)
        schema.create_tables(connection)
        fill(connection)


def _move_unless_taken(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:
        # No hard links on this file system, so claim the name first.
        path.touch(exist_ok=False)
        draft.replace(path)


def _exists(location: Location) -> StoreError:
    return StoreError(tr("{desk}: already exists, and is never overwritten.", desk=location))
