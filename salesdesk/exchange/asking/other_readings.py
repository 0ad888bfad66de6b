"""Whether another reading of a file would change dates, hours, money or which orders are open."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, time
from functools import cached_property
from itertools import islice

from salesdesk.exchange.columns.answers import answered
from salesdesk.exchange.columns.layout import Choices
from salesdesk.exchange.columns.questions import Answer
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.orders import OrderMaker
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.rows.reading import read_rows
from salesdesk.model.working_time import Promise
from salesdesk.support.errors import InputError

_MOST_ROWS, _MOST_COMPARED = 2000, 60


class OtherReadings:
    """They are tried on the open orders' rows, as if for an empty desk."""

    def __init__(self, whole: Sample, reading: Reading) -> None:
        self.sample = whole
        self.choices = reading.choices.with_formats(reading.date_order, reading.decimal)
        if reading.file_type == "orders":
            table = whole.table.with_only(_open_rows(reading))
            self.sample = Sample(table, "orders", whole.scenario, whole.today, table.data_rows)

    def differ(self, answer: Answer) -> bool:
        if self.sample.file_type != "orders":
            return True
        other = self._read(
            answered(self.choices, [answer], self.sample.table, self.sample.scenario)
        )
        if other.keys() != self._own.keys():
            return True
        pairs = ((self._own[row], each) for row, each in other.items())
        unlike = ((a, b) for a, b in pairs if a[0] != b[0] or len(a[0].rows) > 1)
        compared = islice(unlike, _MOST_COMPARED)
        return any([*_outcome(*one)] != [*_outcome(*two)] for one, two in compared)

    @cached_property
    def _own(self) -> dict[int, tuple[Entry, OrderMaker]]:
        return self._read(self.choices)

    def _read(self, choices: Choices) -> dict[int, tuple[Entry, OrderMaker]]:
        scenario, now = self.sample.scenario, datetime.combine(self.sample.today, time(12), UTC)
        reading, _ = read_rows(self.sample, choices)
        maker = OrderMaker(reading, InquiryMaker(reading, scenario, {}, now), scenario, now)
        return {each.rows[0]: (each, maker) for each in reading.entries if each.state == "open"}


def _open_rows(reading: Reading) -> list[int]:
    """Evenly from the file. Those that were left out may be wanted by another reading."""
    entries = [each for each in reading.entries if each.state == "open"]
    step = sum(len(each.rows) for each in entries) // _MOST_ROWS + 1
    rows = [row for each in entries[::step] for row in (each.rows[0], *each.further_rows)]
    return sorted(rows + [skip.row for skip in reading.skipped[:_MOST_COMPARED]])


def _outcome(entry: Entry, maker: OrderMaker) -> Iterator[object]:
    for part in (each for each in maker.deliveries(entry) if each.state == "open"):
        with suppress(InputError):
            due = maker.due(part, None)
            order = maker.order("-", part, due or Promise(maker.now), None)
            yield due, order.inquiry.revenue, order.inquiry.price, entry.fault
            for step in (each.step for each in order.operations if not each.state.done):
                yield step.name, round(step.hours, 6), step.days, step.until, step.after
