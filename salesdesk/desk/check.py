"""Reads every record of a desk, of any format, to find damage. It changes nothing.

A record must decode, and must be what the trail says was last written. The trail is compressed
with a checksum, so that also finds damage that leaves valid JSON, such as one changed digit.
Each action must have found the record as the one before left it, or it has saved the damage anew.
"""

import zlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgspec
import sqlalchemy as sa

from salesdesk.desk import state
from salesdesk.desk.edit import Edit
from salesdesk.desk.store import backups, schema, trail
from salesdesk.desk.store.database import Database
from salesdesk.desk.store.failures import DamagedDesk
from salesdesk.desk.store.lifecycle import format_of, require_file
from salesdesk.desk.store.location import FileLocation, Location
from salesdesk.desk.store.records import (
    CUSTOMERS,
    ORDERS,
    QUOTES,
    SCENARIO_KEY,
    WORK_LOG,
    Records,
    RecordTable,
    documents,
)
from salesdesk.support.errors import InputError, StoreError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

_MOST_LISTED = 20
_ROWS_AT_ONCE = 200
_DOCUMENTS: dict[str, RecordTable[Any]] = {
    SCENARIO_KEY: state.SCENARIO,
    state.SETTINGS_KEY: state.SETTINGS,
    state.SEQUENCE_KEY: state.SEQUENCE,
    state.STOPS_KEY: state.STOPS,
}
_ANY_DOCUMENT = documents(object)
_ACCEPTED_KEY, _REVISION = "damage_accepted_at", documents(int)

# By table and key, the hash of the body that was last written. None stands for no row.
_Written = dict[str, dict[str, int | None]]


@dataclass
class Findings:
    format: str | None = None
    records: int = 0
    """How many were read, the trail's entries included."""
    problems: list[str] = field(default_factory=list)
    """The first few."""
    can_be_accepted: bool = False
    """They are all in records that have been saved again since."""

    def add(self, problem: str) -> None:
        if len(self.problems) < _MOST_LISTED:
            self.problems.append(problem)


def check_desk(location: Location, progress: Progress = unwatched) -> Findings:
    """Raises only if the desk cannot be reached, or is of a newer format."""
    findings = Findings()
    if isinstance(location, FileLocation):
        require_file(location.path)
    try:
        with closing(Database(location)) as database:
            findings.format = format_of(database)
            with database.reading() as connection:
                _check_tables(connection, findings)
                if not findings.problems:
                    _check_records(connection, findings, progress)
    except DamagedDesk as damage:
        findings.add(damage.detail or tr("the database cannot be read as a desk"))
    return findings


def check_file(path: Path, progress: Progress = unwatched) -> None:
    if problems := check_desk(FileLocation(path), progress).problems:
        raise DamagedDesk(path, problems[0])


def passes(backup: backups.Backup, progress: Progress = unwatched) -> bool:
    try:
        check_file(backup.path, progress)
    except StoreError:
        return False
    return True


def _check_tables(connection: sa.Connection, findings: Findings) -> None:
    if connection.dialect.name == "sqlite":
        for complaint in connection.exec_driver_sql("PRAGMA integrity_check(5)").scalars():
            if complaint != "ok":
                findings.add(" ".join(complaint.split()))
    # Selecting a column that the schema has lost raises.
    for table in schema.metadata.sorted_tables:
        columns = schema.columns_in_format(table, findings.format or "")
        connection.execute(sa.select(*columns).limit(1)).all()
    counters = connection.execute(schema.desk.select()).all()
    if len(counters) != 1 or not all(isinstance(each, int) for each in counters[0]):
        findings.add(tr("the desk's counters cannot be read"))


def _check_records(connection: sa.Connection, findings: Findings, progress: Progress) -> None:
    written, carried = _read_trail(connection, findings, progress)
    # After a damaged entry, the trail cannot say what was last written.
    if findings.problems:
        written, carried = {}, []
    for record_table in (_ANY_DOCUMENT, ORDERS, QUOTES, CUSTOMERS, WORK_LOG):
        name = record_table.table.name
        expected = written.get(name, {})
        for row in _rows(connection, record_table.table.select(), progress):
            findings.records += 1
            problem = _problem_in(record_table, row)
            if row.key in expected and expected.pop(row.key) != hash(row.body):
                problem = problem or tr("differs from what was saved")
            if problem:
                findings.add(f"{name} {row.key!r}: {problem}")
        for key, body in expected.items():
            if body is not None and not _was_held(name, key):
                findings.add(tr("{table} {key}: is missing", table=name, key=repr(key)))
    if not findings.problems:
        # Reading it raises if it is not there.
        _ = Records(connection).scenario
        findings.can_be_accepted = bool(carried)
    for problem in carried:
        findings.add(problem)


def accept_damage(edit: Edit) -> None:
    """An action: the records that earlier actions found changed are right as they now are."""
    revision = edit.records.connection.scalar(sa.select(schema.desk.c.revision))
    edit.records.put(_REVISION, _ACCEPTED_KEY, revision)
    edit.action_type, edit.summary = "fixed", tr("Accepted records that were changed from outside")


def _always_in_trail(table: str, key: str) -> bool:
    """Customers and import layouts, for instance, are written past it."""
    return key in _DOCUMENTS if table == schema.documents.name else table != schema.customers.name


def _was_held(table: str, key: str) -> bool:
    """A slot is kept under its quote's number, and is cleared away with no entry in the trail."""
    return table == ORDERS.table.name and key.startswith("Q-")


def _problem_in(record_table: RecordTable[Any], row: sa.Row[Any]) -> str | None:
    if record_table is _ANY_DOCUMENT:
        record_table = _DOCUMENTS.get(row.key, record_table)
    try:
        record = record_table.decode(row.body)
    except (msgspec.DecodeError, InputError, TypeError, UnicodeDecodeError) as error:
        return str(error)
    if "status" in record_table.table.c and row.status != record.status:
        return tr("is filed under the wrong status")
    return None


def _read_trail(
    connection: sa.Connection, findings: Findings, progress: Progress
) -> tuple[_Written, list[str]]:
    """With the damage that actions have carried on."""
    written: _Written = {}
    carried, accepted = [], Records(connection).get(_REVISION, _ACCEPTED_KEY) or 0
    query = sa.select(*schema.columns_in_format(schema.trail, findings.format or ""))
    for row in _rows(connection, query.order_by(schema.trail.c.revision), progress):
        findings.records += 1
        try:
            at = trail.moment_of(row.at)
            for table, key, before, after in trail.bodies_written(row.changes):
                if not _always_in_trail(table, key):
                    continue
                known = written.setdefault(table, {})
                differs = key in known and known[key] != _digest(before)
                if differs and row.revision > accepted and (before or not _was_held(table, key)):
                    text = tr(
                        "{table} {key}: had been changed from outside when {rep} saved it on {day}"
                    )
                    carried.append(
                        text.format(table=table, key=repr(key), rep=row.rep, day=at.date())
                    )
                known[key] = _digest(after)
        except (zlib.error, msgspec.DecodeError, TypeError, ValueError, OverflowError, OSError):
            findings.add(tr("trail entry {number}: cannot be read", number=row.revision))
    return written, carried


def _digest(body: str | None) -> int | None:
    return None if body is None else hash(body)


def _rows(
    connection: sa.Connection, query: sa.Select[Any], progress: Progress
) -> Iterator[sa.Row[Any]]:
    with connection.execute(query.execution_options(yield_per=_ROWS_AT_ONCE)) as result:
        for rows in result.partitions():
            progress(0.0)
            yield from rows
