"""What has become of an order and of each of its lines, where a file's columns may disagree."""

from collections import Counter
from collections.abc import Callable
from functools import cache

from salesdesk.exchange.rows.order_lines import is_line
from salesdesk.exchange.rows.records import Record
from salesdesk.exchange.values.cells import key_of
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.statuses import SILENT_ON_DELIVERY, OrderState, order_state

_INHERITED = ("status", "shipping_status", "shipped", "cancelled")


class Fulfilment:
    def __init__(self, has_come: Callable[[When], bool]) -> None:
        self._has_come = has_come
        self._key: Callable[[str], str] = cache(key_of)
        self._state: Callable[[str], OrderState | None] = cache(order_state)
        self.strange: Counter[str] = Counter()
        """The statuses that mean nothing here."""

    def of(self, records: list[Record]) -> tuple[OrderState, list[float]]:
        """The order's state, and for each record the share still to be made.

        An order is open while any of its lines is.
        """
        head = records[0]
        if len(records) == 1:
            state, share = self._of_line(head, dated_by_line=False)
            return state, [share]
        inherited = {name: head[name] for name in _INHERITED if name in head}
        lines = {
            index: record if "reference" in record else inherited | record
            for index, record in enumerate(records)
            if is_line(record)
        } or {index: each for index, each in enumerate(records) if not index or "reference" in each}
        dated_by_line = any("shipped" not in line for line in lines.values())
        found = {i: self._of_line(line, dated_by_line=dated_by_line) for i, line in lines.items()}
        states = [state for state, _ in found.values()]
        state = "open" if "open" in states else "shipped" if "shipped" in states else states[0]
        return state, [found[index][1] if index in found else 1.0 for index in range(len(records))]

    def _of_line(self, record: Record, *, dated_by_line: bool) -> tuple[OrderState, float]:
        if record.get("cancelled"):
            return "cancelled", 0.0
        stated = self._stated(record)
        if stated and stated != "open":
            return stated, 0.0
        # A date may be a plan, or that of a first part. So a status of open outweighs it, unless
        # the order's other lines show that only shipped ones have a date.
        shipped = record.get("shipped")
        if shipped is True or (
            shipped and (dated_by_line or not stated) and self._has_come(shipped)
        ):
            return "shipped", 0.0
        gone = record.get("share_shipped", 0.0)
        cancelled = 0.0
        if (ordered := record.get("quantity", 0)) > 0:
            gone += record.get("quantity_shipped", 0) / ordered
            cancelled = record.get("quantity_cancelled", 0) / ordered
        if (left := min(1 - gone - cancelled, 1.0)) > 1e-9:
            return "open", left
        return "shipped" if gone else "cancelled", 0.0

    def _stated(self, record: Record) -> OrderState | None:
        """None if the statuses leave it open whether the line has been shipped."""
        stated: OrderState | None = None
        for name in ("status", "shipping_status"):
            if name not in record:
                continue
            key = self._key(record[name])
            state = self._state(key)
            if state is None:
                self.strange[record[name]] += 1
            elif state != "open" and not (key in SILENT_ON_DELIVERY and self._awaited(record)):
                return state
            elif key not in SILENT_ON_DELIVERY:
                stated = "open"
        return stated

    def _awaited(self, record: Record) -> bool:
        return self._state(self._key(record.get("shipping_status", ""))) == "open"
