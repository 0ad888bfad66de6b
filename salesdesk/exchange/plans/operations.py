"""An order's work, where its rows may be its lines, its operations, or each line's operations."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from salesdesk.exchange.plans.row_steps import RowSteps
from salesdesk.exchange.rows.entries import Entry, Record
from salesdesk.exchange.rows.fulfilment import STATUS_FIELDS
from salesdesk.exchange.rows.order_lines import remainder
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import is_running, yes_or_no
from salesdesk.model.checks import fold
from salesdesk.model.routes import Step, merged_steps
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

# The rows of a line's operations may each repeat these.
_OF_THE_LINE = {
    "product",
    "quantity",
    "unit_price",
    "amount",
    "price",
    "revenue",
    "margin_share",
    "size",
}
_OF_AN_OPERATION = {"centre", "step_number"}


class Work(NamedTuple):
    records: list[Record]
    """With only what is still to be made, and each line's figures once."""
    steps: tuple[Step, ...] = ()
    present: int | None = None
    """From 1, where the rows of the operations show it."""
    running: bool = False
    share_left: float = 1.0
    """The mean over the lines, for an order whose work the file does not state."""


class _Operation(NamedTuple):
    record: Record
    left: float

    @property
    def hours_left(self) -> float:
        return float(self.record.get("hours_left", self.record.get("hours", 0.0) * self.left))


class Operations:
    def __init__(self, scenario: Scenario) -> None:
        self._routed, self.steps = bool(scenario.work_centres), RowSteps(scenario)

    def work_of(self, entry: Entry) -> Work:
        if lines := _lines_of_operations(entry):
            return self._by_rows(entry.records[0], lines)
        left = [line.left for line in entry.lines]
        records, share_left = remainder(entry.records, left), sum(left) / len(left)
        if not self._routed:
            return Work(records, share_left=share_left)
        still_open = [r for r, line in zip(records, entry.lines, strict=True) if line.left]
        steps = _merged(map(self.steps.by_columns, still_open))
        if not steps and len({fold(each["route"]) for each in records if "route" in each}) > 1:
            steps = _merged(self.steps.by_route(each) for each in still_open if "route" in each)
        if not steps and "route" not in records[0]:
            timed = [each for each in still_open if each.get("hours") and "centre" in each]
            steps = _merged(self.steps.by_centre(each, each["hours"]) for each in timed)
        return Work(records, steps, share_left=share_left)

    def _by_rows(self, head: Record, lines: list[list[_Operation]]) -> Work:
        stated = [self._present(line) for line in lines]
        placed = [(line, place or 0) for line, place in zip(lines, stated, strict=True)]
        records = [_summed_up(line, place) for line, place in placed]
        # What a row above the operations says is the whole order's.
        own = _OF_THE_LINE if head.keys() & _OF_AN_OPERATION else set()
        records[0] = {
            n: v for n, v in head.items() if n not in {"hours", "started", *own}
        } | records[0]
        if not self._routed or not any("centre" in op.record for line in lines for op in line):
            return Work(records)
        done = _merged(self._steps_done(line[:place]) for line, place in placed)
        ahead = _merged(self._steps_ahead(line[place:]) for line, place in placed)
        if not ahead:
            raise InputError(tr("has no step left to do"))
        running = any(_is_running(line, place) for line, place in placed)
        is_placed = running or any(place is not None for place in stated)
        return Work(records, done + ahead, len(done) + 1 if is_placed else None, running)

    def _steps_done(self, line: list[_Operation]) -> tuple[Step, ...]:
        """Work that is done needs no hours in the file."""
        records = [{"hours": 0.0} | operation.record for operation in line]
        return tuple(step for each in records for step in self.steps.by_centre(each, each["hours"]))

    def _steps_ahead(self, line: list[_Operation]) -> tuple[Step, ...]:
        each = (self.steps.by_centre(op.record, op.hours_left) for op in line if op.left)
        return tuple(step for steps in each for step in steps)

    def _present(self, line: list[_Operation]) -> int | None:
        """From 0. A column for the present step outweighs the statuses of the operations."""
        said = [operation.record.get("step", "") for operation in line]
        marks = [bool(text and yes_or_no(text)) for text in said]
        if marks.count(True) == 1:
            return marks.index(True)
        if named := next((text for text in said if text and yes_or_no(text) is not False), None):
            return self._place_named(named, line)
        return next((place for place, op in enumerate(line) if op.left), len(line)) or None

    def _place_named(self, said: str, line: list[_Operation]) -> int:
        number, name = first_reading(said), fold(self.steps.name_of(said))
        numbers = [operation.record.get("step_number") for operation in line]
        if number is not None and number in numbers:
            return numbers.index(number)
        centres = [fold(self.steps.name_of(op.record.get("centre", ""))) for op in line]
        # An order may come to a centre twice.
        alike = [place for place, centre in enumerate(centres) if centre == name]
        if alike:
            return next((place for place in alike if line[place].left), alike[-1])
        if number is not None and number in range(1, len(line) + 1):
            return int(number) - 1
        raise InputError(tr("step: the order has no step “{text}”", text=said))


def _lines_of_operations(entry: Entry) -> list[list[_Operation]]:
    """Each line's operations, in the sequence of work. Empty if no line has more than one."""
    lines: dict[object, list[_Operation]] = {}
    key: object = None
    for record, (state, left) in zip(entry.records, entry.lines, strict=True):
        numbered = "step_number" in record and "line" in record
        key = record["line"] if numbered else record.get("product", key)
        if state != "cancelled" and record.keys() & _OF_AN_OPERATION:
            lines.setdefault(key, []).append(_Operation(record, left))
    several = False
    for line in lines.values():
        if all("step_number" in operation.record for operation in line):
            line.sort(key=lambda operation: operation.record["step_number"])
        several |= len({(r.get("centre"), r.get("step_number")) for r, _ in line}) > 1
    return list(lines.values()) if several else []


def _summed_up(line: list[_Operation], place: int) -> Record:
    """One record for the line, with its figures once and the hours that are left."""
    record: Record = {}
    for operation in reversed(line):
        record |= operation.record
    if record.keys() & {"hours", "hours_left"}:
        record["hours"] = sum(operation.hours_left for operation in line[place:])
    # When an earlier operation began says nothing about the present one.
    if place < len(line) and "started" in line[place].record:
        return record | {"started": line[place].record["started"]}
    return {name: value for name, value in record.items() if name != "started"}


def _merged(lines: Iterable[tuple[Step, ...]]) -> tuple[Step, ...]:
    return reduce(merged_steps, lines, ())


def _is_running(line: list[_Operation], place: int) -> bool:
    """A status that all the rows have is the order's, and says nothing about one step."""
    for name in STATUS_FIELDS:
        statuses = [operation.record.get(name, "") for operation in line]
        if place < len(line) and len(set(statuses)) > 1 and is_running(statuses[place]):
            return True
    return False
