"""Which orders came from files, and what a linked file last said of them."""

from collections.abc import Iterable
from typing import Literal

import sqlalchemy as sa

from salesdesk.desk.store import schema
from salesdesk.desk.store.records import ORDERS, Records, documents
from salesdesk.exchange import Plan
from salesdesk.model.orders import Order

# A linked file also has the desk's own orders matched to its. A complete one lists all open
# orders, so those that it had and now lacks are finished.
Scope = Literal["import", "linked", "complete"]
# A digest of an order's rows, and its due date. The digest is empty if they had it as closed.
Said = tuple[str, str]
# True while files have the order. Once it has left them, what they last said; 1.1 stored False.
Mark = bool | Said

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


def remember_version(records: Records, plan: Plan[Order]) -> None:
    had = [*(item.record.reference for item in plan.items), *plan.matched, *plan.renamed]
    write_marks(records, {**dict.fromkeys(had, True), **plan.left})
    write_seen(records, plan.seen)


def finished_without_a_file(records: Records) -> list[Order]:
    table = ORDERS.table
    marked = sa.exists().where(schema.documents.c.key == _MARK + table.c.key)
    return records.all(ORDERS, table.c.status == "finished", ~marked)
