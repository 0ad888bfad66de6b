"""Which orders came from files, and what a linked file last said of them."""

import hashlib
from collections.abc import Container, Iterable
from typing import Literal

import sqlalchemy as sa

from salesdesk.desk.store import schema
from salesdesk.desk.store.records import ORDERS, Records, documents
from salesdesk.exchange import Entry, ImportPlan
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise

# A linked file also has the desk's own orders matched to its. A complete one lists all open
# orders, so those that it had and now lacks are finished.
Scope = Literal["import", "linked", "complete"]
# A digest of an order's rows, and its due date. The digest is empty if they had it as closed.
Said = tuple[str, str]
# True while files have the order. Once it has left them, what they last said; 1.1 stored False.
Mark = bool | Said

# Before the digest of an order that the desk has closed, and that one version has lacked.
LACKED = "-"
_SEEN, _MARK = "link/rows", "imported order/"
_MARKS = documents(Mark)  # type: ignore[arg-type, var-annotated]


def read_seen(records: Records) -> dict[str, Said]:
    """By reference, from the linked file's last version."""
    return records.get(documents(dict[str, Said]), _SEEN) or {}


def write_seen(records: Records, seen: dict[str, Said]) -> None:
    records.put(documents(dict[str, Said]), _SEEN, seen or None)


def read_marks(records: Records, references: Iterable[str]) -> dict[str, Mark]:
    """An order without one was made on the desk."""
    marks = records.get_many(_MARKS, [_MARK + each for each in references])
    return {key.removeprefix(_MARK): mark for key, mark in marks.items()}


def write_marks(records: Records, marks: dict[str, Mark]) -> None:
    records.put_many(_MARKS, {_MARK + reference: mark for reference, mark in marks.items()})


def said_by(entry: Entry, due: Promise | None, default_class: str | None) -> Said:
    digest = hashlib.sha256(repr((entry.records, default_class)).encode()).hexdigest()[:12]
    return digest, str(due.day or due.at.timestamp()) if due else ""


def said_on_leaving(
    order: Order, mark: Mark | None, last: Said | None, said: Said, *, is_linked: bool
) -> Said | None:
    """For a closed order that the file has as open. None if the file has only not caught up."""
    if isinstance(mark, tuple):
        return mark
    if mark is False:
        return LACKED, ""
    was_lacked = last and last[0].startswith(LACKED) and last[0] != LACKED + said[0]
    # Only a file finishes an order without a time.
    by_a_file = is_linked and not last and order.status == "finished" and not order.finished_at
    return ("", "") if was_lacked or (mark and by_a_file) else None


def carry_over(
    records: Records, last: dict[str, Said], plan: ImportPlan[Order], still_open: Container[str]
) -> None:
    """Keep in the plan what is worth knowing of the orders that this version lacks."""
    lacked = {key: said for key, said in last.items() if said[0] and key not in plan.seen}
    for reference in read_marks(records, lacked.keys() - plan.left.keys()):
        digest, day = lacked[reference]
        if reference in still_open:
            plan.seen[reference] = digest, day
        elif digest.startswith(LACKED):
            plan.left[reference] = "", day
        else:
            # One export without it may be a slip, and must not undo a finish on the desk.
            plan.seen[reference] = LACKED + digest, day


def remember_version(records: Records, plan: ImportPlan[Order]) -> None:
    had = [*(item.record.reference for item in plan.items), *plan.matched, *plan.renamed]
    write_marks(records, {**dict.fromkeys(had, True), **plan.left})
    write_seen(records, plan.seen)


def finished_without_a_file(records: Records) -> list[Order]:
    table = ORDERS.table
    marked = sa.exists().where(schema.documents.c.key == _MARK + table.c.key)
    return records.all(ORDERS, table.c.status == "finished", ~marked)
