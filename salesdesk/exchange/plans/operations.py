"""An order's work, where its rows may be its lines, its operations, or each line's operations."""

from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.exchange.headings.fields import Record, without
from salesdesk.exchange.plans.plan import Notes
from salesdesk.exchange.plans.row_steps import RowSteps
from salesdesk.exchange.rows.entries import Entry
from salesdesk.exchange.rows.fulfilment import STATUS_FIELDS
from salesdesk.exchange.rows.order_lines import OF_AN_OPERATION, lines_of, remainder
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import is_running, yes_or_no
from salesdesk.model.checks import fold
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import side_by_side
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

# The rows of a line's operations may each repeat these.
_MONEY = ("unit_price", "amount", "price", "revenue", "margin_share")
_OF_THE_LINE = ("product", "quantity", "size", *_MONEY)
# What is left of an order whose remaining operations are estimated at nothing.
_LEAST_HOURS = 0.01


class Position(NamedTuple):
    """What a file says of an order's steps, by their indexes. Of any others it says nothing."""

    done: list[int]
    present: list[int]
    running: list[int]


class Work(NamedTuple):
    records: list[Record]
    """With only what is still to be made, and each line's figures once."""
    steps: tuple[Step, ...] = ()
    position: Position | None = None
    """Where the rows of the operations show it."""
    share_left: float = 1.0
    """The mean over the lines, for an order whose work the file does not state."""
    outside: tuple[Step, ...] = ()
    """Waits that are to be put among whatever steps the order gets."""


class _Operation(NamedTuple):
    record: Record
    left: float

    @property
    def hours_left(self) -> float | None:
        hours = self.record.get("hours")
        return self.record.get("hours_left", hours and hours * self.left)


class Operations:
    def __init__(self, scenario: Scenario, notes: Notes, *, by_operation: bool) -> None:
        self._routed, self.steps = bool(scenario.work_centres), RowSteps(scenario, notes)
        self._by_operation = by_operation

    def work_of(self, entry: Entry) -> Work:
        if self._by_operation and (lines := _lines_of_operations(entry)):
            return self._by_rows(entry.records[0], lines)
        left = [line.left for line in entry.lines]
        records, share_left = remainder(entry.records, left), sum(left) / len(left)
        if not self._routed:
            return Work(records, share_left=share_left)

        def by_line(steps_of: Callable[[Record], tuple[Step, ...]]) -> tuple[Step, ...]:
            rows = zip(records, left, strict=True)
            return _side_by_side(records, [steps_of(row) if share else () for row, share in rows])

        steps = by_line(self.steps.by_columns)
        if not steps and len({fold(each["route"]) for each in records if "route" in each}) > 1:
            steps = by_line(lambda row: self.steps.by_route(row) if "route" in row else ())
        if not steps and "route" not in records[0]:
            steps = by_line(self._at_its_centre)
        rows = (row for row in compress(records, left) if not (steps and "centre" in row))
        outside = {step.wait: step for row in rows for step in self.steps.outside(row)}
        return Work(records, steps, None, share_left, tuple(outside.values()))

    def _at_its_centre(self, row: Record) -> tuple[Step, ...]:
        return self._numbered(row, row["hours"]) if row.get("hours") and "centre" in row else ()

    def _by_rows(self, head: Record, lines: list[list[_Operation]]) -> Work:
        stated = [self._present(line) for line in lines]
        placed = [(line, place or 0) for line, place in zip(lines, stated, strict=True)]
        records = [_summed_up(line, place) for line, place in placed]
        # What a row above the operations says is the whole order's.
        own = _OF_THE_LINE if head.keys() & OF_AN_OPERATION else ()
        records[0] = without(head, ("hours", "started", *own)) | records[0]
        if not self._routed or not any("centre" in op.record for line in lines for op in line):
            return Work(records)
        chains: list[tuple[Step, ...]] = []
        position = Position([], [], [])
        for line, place in zip(lines, stated, strict=True):
            done = self._steps_done(line[: place or 0])
            ahead = self._steps_ahead(line[place or 0 :])
            first = sum(map(len, chains))
            position.done.extend(range(first, present := first + len(done)))
            position.running.extend([present] * bool(ahead and _is_running(line, place or 0)))
            position.present.extend([present] * bool(ahead and place is not None))
            chains.append(done + ahead)
        if len(position.done) == sum(map(len, chains)):
            raise InputError(tr("has no step left to do"))
        return Work(records, _side_by_side(records, chains), position if any(position) else None)

    def _steps_done(self, line: list[_Operation]) -> tuple[Step, ...]:
        """Work that is done needs no hours in the file."""
        each = (self._numbered(op.record, op.record.get("hours", 0)) for op in line)
        return tuple(step for steps in each for step in steps)

    def _steps_ahead(self, line: list[_Operation]) -> tuple[Step, ...]:
        ahead = [operation for operation in line if operation.left]
        # An estimate of nothing for all that is left is no estimate.
        is_timed = any(operation.hours_left for operation in ahead)
        each = (self._numbered(op.record, op.hours_left if is_timed else None) for op in ahead)
        return tuple(step for steps in each for step in steps)

    def _numbered(self, record: Record, hours: float | None) -> tuple[Step, ...]:
        steps = self.steps.by_centre(record, hours)
        return tuple(replace(step, operation=record.get("step_number", 0.0)) for step in steps)

    def _present(self, line: list[_Operation]) -> int | None:
        """From 0. A column for the present step outweighs the statuses of the operations."""
        said = [operation.record.get("step", "") for operation in line]
        marks = [bool(text and yes_or_no(text)) for text in said]
        if marks.count(True) == 1:
            return marks.index(True)
        if named := next((text for text in said if text and yes_or_no(text) is not False), None):
            if (place := self._place_named(named, line)) is not None:
                return place
            self.steps.note_unplaced(named)
        return next((place for place, op in enumerate(line) if op.left), len(line)) or None

    def _place_named(self, said: str, line: list[_Operation]) -> int | None:
        number, name = first_reading(said), fold(self.steps.name_of(said))
        numbers = [operation.record.get("step_number") for operation in line]
        if number is not None and number in numbers:
            return numbers.index(number)
        centres = [fold(self.steps.name_of(op.record.get("centre", ""))) for op in line]
        # An order may come to a centre twice.
        alike = [place for place, centre in enumerate(centres) if centre == name]
        if alike:
            return next((place for place in alike if line[place].left), alike[-1])
        return int(number) - 1 if number and number in range(1, len(line) + 1) else None


def _lines_of_operations(entry: Entry) -> list[list[_Operation]]:
    """Each line's operations, in the sequence of work. Empty if no line has more than one."""
    rows = zip(entry.records, entry.lines, strict=True)
    every = [_Operation(record, line.left) for record, line in rows if line.state != "cancelled"]
    lines = [[every[at] for at in line] for line in lines_of([each.record for each in every])]
    return lines if any(len(line) > 1 for line in lines) else []


def _summed_up(line: list[_Operation], place: int) -> Record:
    """One record for the line, with its figures once and the hours that are left."""
    record: Record = {}
    for operation in reversed(line):
        record |= operation.record
    if any(each.record.get("hours") or each.hours_left for each in line):
        record["hours"] = sum(each.hours_left or 0 for each in line[place:]) or _LEAST_HOURS
    # When an earlier operation began says nothing about the present one.
    if place < len(line) and "started" in line[place].record:
        return record | {"started": line[place].record["started"]}
    return without(record, ("started",))


def _side_by_side(records: list[Record], lines: list[tuple[Step, ...]]) -> tuple[Step, ...]:
    """Each record's steps. The records that name a product are the order's lines."""
    named = [index for index, record in enumerate(records) if "product" in record]
    numbers = {index: number for number, index in enumerate(named, 1) if len(named) > 1}
    return side_by_side(
        [replace(step, line=numbers.get(index, 0)) for step in steps]
        for index, steps in enumerate(lines)
    )


def _is_running(line: list[_Operation], place: int) -> bool:
    """A status that all the rows have is the order's, and says nothing about one step."""
    for name in STATUS_FIELDS:
        statuses = [str(operation.record.get(name, "")) for operation in line]
        if place < len(line) and len(set(statuses)) > 1 and is_running(statuses[place]):
            return True
    return False
