"""How much of the book an imported file speaks for, and what a linked one last said."""

from typing import Literal

from salesdesk.desk.store.records import Records, documents

# A linked file also has the desk's own orders matched to its. A complete one lists all open
# orders, so those that it had and now lacks are finished.
Scope = Literal["import", "linked", "complete"]
# By reference, a digest of the order's rows and its due date, as the file last had them.
Rows = dict[str, tuple[str, str]]

_ROWS = "link/rows"


def read_rows(records: Records) -> Rows:
    return records.get(documents(Rows), _ROWS) or {}


def write_rows(records: Records, rows: Rows) -> None:
    records.put(documents(Rows), _ROWS, rows or None)
