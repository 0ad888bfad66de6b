"""Reads the linked file, says what it would change, and applies that once."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.importing.actions import (
    check_answered,
    current_plan,
    guesser_for,
    preview_import,
    store_plan,
)
from salesdesk.desk.importing.file_memory import remember_version
from salesdesk.desk.link import guards, link_summary
from salesdesk.desk.link.seen_ends import between_files, with_seen_ends
from salesdesk.desk.link.settings import (
    FileVersion,
    Link,
    LinkOptions,
    read_applied,
    read_link,
    write_link,
)
from salesdesk.desk.store.records import ORDERS, Records
from salesdesk.exchange import FileTable, ImportPlan, Reading, read_entries, table_from
from salesdesk.model.orders import Order
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched


class AlreadyApplied(SalesdeskError):
    """Another rep, or a scheduled run, was first."""


@dataclass
class LinkCheck:
    """How the file stands against the book."""

    link: Link
    applied: FileVersion | None
    found: FileVersion | None = None
    plan: ImportPlan[Order] | None = None
    problem: InputError | None = None
    """Why nothing may change."""
    was_read: bool = False

    @property
    def has_changes(self) -> bool:
        return bool(self.plan and self.plan.changes and not self.problem)

    @property
    def as_of(self) -> datetime | None:
        """When the ERP wrote what the book holds."""
        in_step = self.found and not self.problem and not self.has_changes
        version = self.found if in_step else self.applied
        return version.written_at if version else None


def make_link(path: Path, table: FileTable, reading: Reading, options: LinkOptions) -> Link:
    """Tomorrow's file may not show how it writes dates and numbers, so keep what today's does."""
    if reading.file_type != "orders":
        raise InputError(tr("Only a file of open orders can be linked."))
    dates = Path(options.dates_path) if options.dates_path else None
    if dates and dates.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(tr("{path}: the name must end in .csv or .xlsx", path=dates))
    if dates and dates.resolve() == path.resolve():
        raise InputError(tr("The dates cannot be written into the ERP's own file."))
    choices = replace(
        reading.choices, layout=reading.choices.to_remember(), date_order=None, decimal=None
    )
    return Link(
        path=str(path.absolute()),
        options=replace(options, dates_path=str(dates.absolute()) if dates else ""),
        choices=choices.with_formats(reading.date_order, reading.decimal),
        headings=tuple(table.headings),
        signature=table.signature,
    )


def check_link(
    desk: Desk, progress: Progress = unwatched, *, force: bool = False
) -> LinkCheck | None:
    """None if there is no link. `force` reads an unchanged file, and trusts a shrunken one."""
    link, applied = desk.read(lambda records: (read_link(records), read_applied(records)))
    if link is None:
        return None
    check = LinkCheck(link, applied)
    try:
        known = applied.digest if applied and not force else ""
        snapshot = guards.take_snapshot(Path(link.path), known)
        check.was_read = True
        if applied and snapshot.digest == known:
            check.found = replace(applied, written_at=snapshot.written_at)
            return check
        guesser, layout = guesser_for(desk, ["orders"]), link.choices.layout
        table = table_from(snapshot.data, link.path, guesser, None, layout.encoding or None)
        if table.sheet != layout.sheet and layout.sheet in table.sheets:
            table = table_from(snapshot.data, link.path, guesser, layout.sheet)
        guards.check_shape(table, link)
        check.found = snapshot.version(table)
        if not force:
            guards.check_whole(table, check.found, applied)
        reading = read_entries(table, link.choices, guesser, part_of(progress, 0, 0.5))
        check.plan = preview_import(desk, reading, part_of(progress, 0.5, 1), link.options.scope)
        check_answered(check.plan)
        if not force:
            guards.check_plan(check.plan, count_open(desk))
    except InputError as error:
        check.problem = error
    return check


def count_open(desk: Desk) -> int:
    return sum(order.status == "open" for order in desk.state().book.orders)


def apply_check(edit: Edit, desk: Desk, check: LinkCheck) -> ImportPlan[Order]:
    """An action, for a check that found changes."""
    applied = read_applied(edit.records)
    same_start = (applied and applied.digest) == (check.applied and check.applied.digest)
    if not (check.plan and check.found and same_start and read_link(edit.records) == check.link):
        raise AlreadyApplied(tr("The file's changes have been applied already."))
    return apply_link(edit, desk, check.link, check.found, check.plan)


def apply_link(
    edit: Edit,
    desk: Desk,
    link: Link,
    version: FileVersion,
    previewed: ImportPlan[Order],
    progress: Progress = unwatched,
) -> ImportPlan[Order]:
    """An action: store the link, and bring the book in step with that version of its file."""
    plan = current_plan(edit, desk, previewed, link.options.scope)
    before, applied = {order.reference: order for order in edit.orders}, read_applied(edit.records)
    store_plan(edit, plan, progress)
    written_at = min(version.written_at, edit.now)
    if applied and (at := between_files(edit.scenario.time, applied.written_at, written_at)):
        _note_ends(edit, plan, before, at)
    remember_version(edit.records, plan)
    write_link(edit.records, link, version)
    edit.summary = link_summary(Path(link.path).name)
    return plan


def _note_ends(edit: Edit, plan: ImportPlan[Order], before: dict[str, Order], at: datetime) -> None:
    """So that the desk can learn from a floor whose steps only the ERP records."""

    def seen(order: Order) -> Order:
        was = before.get(plan.matched.get(order.reference, order.reference))
        was = None if order.reference in plan.renamed else was
        return order if was is None or was is order else with_seen_ends(was, order, at)

    edit.orders = list(map(seen, edit.orders))
    edit.records.put_many(ORDERS, {order.reference: seen(order) for order in plan.closed})


def note_in_step(desk: Desk, check: LinkCheck) -> None:
    """Record a file that changes nothing. That is no action, so the trail does not fill up."""
    if check.problem or check.has_changes or not check.found or check.found == check.applied:
        return
    with desk.database.writing() as connection:
        records = Records(connection)
        if (read_link(records), read_applied(records)) == (check.link, check.applied):
            if check.plan:
                remember_version(records, check.plan)
            write_link(records, check.link, check.found)
    check.applied = check.found
