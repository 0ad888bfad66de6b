"""What has become of an order and of each of its lines, where a file's columns may disagree."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Final

from salesdesk.exchange.headings.fields import Record, only, without
from salesdesk.exchange.rows.entries import Entry, LineState
from salesdesk.exchange.rows.order_lines import is_line
from salesdesk.exchange.values.cells import key_of
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.statuses import SILENT_ON_DELIVERY, OrderState, order_state

STATUS_FIELDS: Final = ("status", "shipping_status")
_INHERITED = (*STATUS_FIELDS, "shipped", "cancelled")
_CLOSED = ("shipped", "cancelled")
_UNTOUCHED = LineState("open", 1.0)


def state_of(lines: Iterable[LineState]) -> OrderState:
    """An order is open while any of its lines is."""
    states = [line.state for line in lines]
    return "open" if "open" in states else "shipped" if "shipped" in states else states[0]


class Fulfilment:
    def __init__(self, has_come: Callable[[When], bool]) -> None:
        self._has_come = has_come
        self._key: Callable[[str], str] = cache(key_of)
        self._alone = cache(lambda state, left: (LineState(state, left),))

    def judge(self, entry: Entry) -> None:
        """Sets its state and those of its lines."""
        records, head = entry.records, entry.records[0]
        if len(records) == 1:
            entry.lines = self._alone(*self._of_line(head, dated_by_line=False))
            entry.state = entry.lines[0].state
            return
        inherited = only(head, _INHERITED)
        # Each step has a status of its own, even where the order's number is not repeated.
        if "centre" in head:
            own = {"shipping_status", "shipped", *(name for each in records[1:] for name in each)}
            inherited = without(inherited, own)
        lines = {
            index: record if "reference" in record else inherited | record
            for index, record in enumerate(records)
            if is_line(record)
        } or {index: each for index, each in enumerate(records) if not index or "reference" in each}
        dated_by_line = any("shipped" not in line for line in lines.values())
        found = {
            index: LineState(*self._of_line(line, dated_by_line=dated_by_line))
            for index, line in lines.items()
        }
        entry.state = state_of(found.values())
        entry.lines = [found.get(index, _UNTOUCHED) for index in range(len(records))]

    def _of_line(self, record: Record, *, dated_by_line: bool) -> tuple[OrderState, float]:
        if record.get("cancelled"):
            return "cancelled", 0.0
        stated = self._stated(record)
        if "step" in record and "centre" not in record and order_state(record["step"]) in _CLOSED:
            stated = order_state(record["step"])
        if stated and stated != "open":
            return stated, 0.0
        # A date may be a plan, or that of a first part. So a status of open outweighs it, unless
        # the order's other lines show that only shipped ones have a date.
        shipped = record.get("shipped")
        if shipped is True or (
            shipped and (dated_by_line or not stated) and self._has_come(shipped)
        ):
            return "shipped", 0.0
        if record.get("open") is False or record.get("hours_left") == 0:
            return "shipped", 0.0
        gone = record.get("share_shipped", 0.0)
        cancelled = 0.0
        if record.get("quantity_open", 1) <= 0:
            gone = 1.0
        elif "quantity_open" in record and record["quantity"] > 0:
            gone = 1 - record["quantity_open"] / record["quantity"]
        elif (ordered := record.get("quantity", 0)) > 0:
            gone += record.get("quantity_shipped", 0) / ordered
            cancelled = record.get("quantity_cancelled", 0) / ordered
        if (left := min(1 - gone - cancelled, 1.0)) > 1e-9:
            return "open", left
        return "shipped" if gone else "cancelled", 0.0

    def _stated(self, record: Record) -> OrderState | None:
        """None if the statuses leave it open whether the line has been shipped."""
        stated: OrderState | None = None
        for name in STATUS_FIELDS:
            if name not in record or (state := order_state(record[name])) is None:
                continue
            silent = self._key(record[name]) in SILENT_ON_DELIVERY
            awaited = silent and order_state(record.get("shipping_status", "")) == "open"
            if state != "open" and not awaited:
                return state
            if not silent:
                stated = "open"
        return stated
