"""Puts the rows of one order together, and sets aside those that are no data."""

from collections.abc import Mapping

from salesdesk.exchange.columns.sample import is_placeholder
from salesdesk.exchange.headings.fields import Record, differ, only
from salesdesk.exchange.rows.entries import Entry, Reading, Skip
from salesdesk.exchange.rows.totals import TotalRowFinder, group_named
from salesdesk.exchange.tables.nested import is_header
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.statuses import order_state
from salesdesk.model.checks import fold
from salesdesk.support.i18n import tr

# What a row says of its whole order, even if its own line is filtered out.
OF_THE_ORDER = (
    *("reference", "rounded_reference", "customer", "class", "due", "status", "booked", "route"),
    *("date", "outcome", "lead_time", "ready", "transit", "quote"),
)


class Grouper:
    """Is given every row in the file's order.

    A further line is a row below its order, or a row with the same reference and customer.
    """

    def __init__(self, reading: Reading, unwanted: Mapping[int, str]) -> None:
        """`unwanted` has the reason for each row that the user has ruled out, by its number."""
        self._reading, self._unwanted = reading, unwanted
        columns = reading.choices.layout.columns
        self._file_type, self._numbered = reading.file_type, "reference" in columns
        self._by_reference: dict[str, Entry] = {}
        self._by_customer: dict[tuple[str, str], Entry] = {}
        self._last: Entry | None = None
        self._totals, self._below_totals = TotalRowFinder(), False
        self._other_header = 0
        self._group_status: str | None = None

    def header_again(self) -> None:
        self._other_header = 0

    def add(self, number: int, row: Row, record: Record, fault: str) -> None:
        if reason := self._no_data(number, row, record, fault):
            self._reading.skipped.append(Skip(number, reason))
            return
        if self._file_type == "quotes":
            self._set_revision_apart(record)
        elif "job" in record and self._file_type == "orders":
            self._set_stock_job_apart(record)
        reference = record.get("reference")
        entry = self._numbered_entry(reference, record) if reference else self._continued(record)
        self._below_totals = False
        if entry and reference and not _same_customer(entry, record):
            reason = tr("repeats the reference of row {row}", row=entry.rows[0])
        elif entry:
            entry.rows.append(number)
            entry.records.append(record)
        elif self._numbered and not (reference or self._stands_alone(record)):
            reason = tr("has no reference")
            self._reading.unplaced_texts.update(map(tidy, row))
        else:
            entry = self._begin(number, record)
        if reason:
            self._reading.skipped.append(Skip(number, reason))
        self._last = None if reason else entry

    def finish(self) -> None:
        reading = self._reading
        if self._unwanted:
            reading.entries = [entry for entry in reading.entries if self._keep_wanted(entry)]

    def _no_data(self, number: int, row: Row, record: Record, fault: str) -> str:
        dated = "due" in record or "start" in record or "date" in record
        if not dated and (fault or not record or self._file_type == "orders") and is_header(row):
            self._other_header = number
            return tr("holds other headings")
        if self._other_header:
            self._reading.unplaced_texts.update(map(tidy, row))
            return tr("stands under the other headings in row {row}", row=self._other_header)
        if self._totals.spots(row, record):
            self._below_totals = True
            return tr("is a row of totals")
        if not dated and (group := group_named(row, record)):
            self._group_status = group if order_state(group) else None
            self._last = None
            return tr("heads a group of rows")
        # A footer, say. It must not cost the order above it.
        return fault if not record else ""

    def _begin(self, number: int, record: Record) -> Entry:
        entry = Entry([number], [record])
        self._reading.entries.append(entry)
        if self._group_status:
            record.setdefault("status", self._group_status)
        reference = record.get("reference")
        if reference and self._by_reference.setdefault(reference, entry) is not entry:
            self._by_customer[reference, fold(record["customer"])] = entry
        return entry

    def _set_revision_apart(self, record: Record) -> None:
        """A number that comes again on another day is another offer, with its own outcome."""
        first = self._by_reference.get(record.get("reference", ""))
        if first and "outcome" in record and "date" in record and "date" in first.records[0]:
            day = f"{record['date']:%Y-%m-%d}"
            if day != f"{first.records[0]['date']:%Y-%m-%d}":
                record["reference"] = f"{record['reference']} ({day})"

    def _set_stock_job_apart(self, record: Record) -> None:
        """It has no sales order, so it goes by its own number."""
        unnumbered = "reference" not in record and "due" in record and not self._continued(record)
        if unnumbered or is_placeholder(record.get("reference", "x")):
            record["reference"] = record.pop("job")

    def _numbered_entry(self, reference: str, record: Record) -> Entry | None:
        """Two customers may each have an order with the same number."""
        entry = self._by_reference.get(reference)
        if entry is None or self._file_type != "orders":
            return entry
        if "customer" not in record:
            last = self._last
            return last if last and last.records[0].get("reference") == reference else entry
        if "customer" not in entry.records[0] or _same_customer(entry, record):
            return entry
        return self._by_customer.get((reference, fold(record["customer"])))

    def _stands_alone(self, record: Record) -> bool:
        return "rounded_reference" in record or {"outcome", "date"} <= record.keys()

    def _continued(self, record: Record) -> Entry | None:
        last = self._last
        if last is None or self._file_type == "production" or "rounded_reference" in record:
            return None
        # A row with an outcome of its own is another quote, whatever else it leaves blank.
        if "outcome" in record:
            return None
        # What follows a subtotal is a further line only if it looks like one, and not like tax.
        if self._below_totals and not {"product", "quantity"} <= record.keys():
            return None
        if "due" in record and differ([last.records[-1], record], "job") and "line" not in record:
            return None
        if record.keys() & {"product", "centre"} and (self._numbered or "customer" not in record):
            return last if _same_customer(last, record) else None
        return None if record.keys() & {"customer", "due", "lead_time"} else last

    def _keep_wanted(self, entry: Entry) -> bool:
        pairs = list(zip(entry.rows, entry.records, strict=True))
        kept = [(row, record) for row, record in pairs if row not in self._unwanted]
        dropped = [row for row in entry.rows if row in self._unwanted]
        self._reading.skipped += [Skip(row, self._unwanted[row]) for row in dropped]
        if kept and dropped:
            head = entry.records[0]
            entry.rows, entry.records = [row for row, _ in kept], [record for _, record in kept]
            entry.records[0] = only(head, OF_THE_ORDER) | entry.records[0]
        return bool(kept)


def _same_customer(entry: Entry, record: Record) -> bool:
    customer = entry.records[0].get("customer", "")
    return fold(record.get("customer") or customer) == fold(customer)
