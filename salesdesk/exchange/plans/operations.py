"""An order's own steps, from one row for each operation or one column for each."""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import accumulate
from typing import NamedTuple

from salesdesk.exchange.columns.layout import NO_STEP, WAIT
from salesdesk.exchange.columns.step_names import find_centre, step_named
from salesdesk.exchange.rows.entries import Entry, LineState, Record
from salesdesk.exchange.rows.fulfilment import STATUS_FIELDS
from salesdesk.exchange.rows.order_lines import remainder
from salesdesk.exchange.values.cells import key_of
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import is_running, yes_or_no
from salesdesk.model import routes
from salesdesk.model.checks import fold
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

# Each row of an operation repeats these of its line.
_OF_THE_LINE = (
    "product",
    "quantity",
    "unit_price",
    "amount",
    "price",
    "revenue",
    "margin_share",
    "size",
)

_Operation = tuple[Record, LineState]


class Work(NamedTuple):
    records: list[Record]
    """With only what is still to be made, and each line's figures once."""
    steps: tuple[Step, ...] = ()
    present: int | None = None
    """From 1, where the rows of the operations show it."""
    running: bool = False


class Operations:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._named = cache(lambda text: step_named(text, scenario))
        self.respelt: dict[str, str] = {}
        """The file's names that were taken for like ones of the shop."""

    def work_of(self, entry: Entry) -> Work:
        lines = _lines_of(entry)
        if any(len(line) > 1 for line in lines):
            return self._by_rows(entry, lines)
        records = remainder(entry.records, [line.left for line in entry.lines])
        if not self._scenario.work_centres:
            return Work(records)
        per_line = [steps for record in records if (steps := self._by_columns(record))]
        if not per_line and len({fold(each["route"]) for each in records if "route" in each}) > 1:
            open_lines = (r for r, line in zip(records, entry.lines, strict=True) if line.left)
            per_line = [self._by_route(record) for record in open_lines if "route" in record]
        if not per_line and "route" not in records[0]:
            timed = (each for each in records if each.get("hours") and "centre" in each)
            per_line = [
                (step,) for record in timed if (step := self._step(record, record["hours"]))
            ]
        return Work(records, reduce(routes.merged_steps, per_line) if per_line else ())

    def name_of(self, text: str) -> str | None:
        name = self._named(text)
        if name and fold(name) != fold(text):
            self.respelt[text] = name
        return name

    def _by_rows(self, entry: Entry, lines: list[list[_Operation]]) -> Work:
        places = [self._present(line) for line in lines]
        records = []
        for line, place in zip(lines, places, strict=True):
            for index, (record, state) in enumerate(line):
                kept = {n: v for n, v in record.items() if not index or n not in _OF_THE_LINE}
                if "hours" in record or "hours_left" in record:
                    kept["hours"] = _hours_left(record, state) if index >= (place or 0) else 0.0
                records.append(kept)
        head, first_row = entry.records[0], records[0]
        heads_only = not head.keys() & {"centre", "step_number"}
        inherited = (
            name for name in head if name != "hours" and (heads_only or name not in _OF_THE_LINE)
        )
        records[0] = {name: head[name] for name in inherited} | first_row
        for line, start in zip(lines, accumulate(map(len, lines), initial=0), strict=False):
            # Only one of a line's rows may have its figures, and not the first in sequence.
            for record, _ in line:
                records[start] = {n: record[n] for n in _OF_THE_LINE if n in record} | records[
                    start
                ]
        if not self._scenario.work_centres or not any("centre" in each for each in records):
            return Work(records)
        done: list[tuple[Step, ...]] = []
        ahead: list[tuple[Step, ...]] = []
        for line, place in zip(lines, places, strict=True):
            before, rest = line[: place or 0], line[place or 0 :]
            past = (
                self._step(each, each["hours"]) if each.get("hours") else self._wait(each)
                for each, _ in before
            )
            coming = (
                self._step(each, _hours_left(each, state)) for each, state in rest if state.left
            )
            done.append(tuple(filter(None, past)))
            ahead.append(tuple(filter(None, coming)))
        first, then = reduce(routes.merged_steps, done), reduce(routes.merged_steps, ahead)
        if not then:
            raise InputError(tr("has no step left to do"))
        stated = any(place is not None for place in places)
        running = any(
            _is_running(line, place or 0) for line, place in zip(lines, places, strict=True)
        )
        return Work(records, first + then, len(first) + 1 if stated or running else None, running)

    def _present(self, line: list[_Operation]) -> int | None:
        """From 0. A column for the present step outweighs the statuses of the operations."""
        said = [record.get("step", "") for record, _ in line]
        marks = [bool(text and yes_or_no(text)) for text in said]
        if marks.count(True) == 1 and not (marks[0] and said[0] == "1"):
            return marks.index(True)
        if named := next((text for text in said if text and yes_or_no(text) is not False), None):
            return self._place_named(named, [record for record, _ in line])
        return (
            next((place for place, (_, state) in enumerate(line) if state.left), len(line)) or None
        )

    def _place_named(self, said: str, records: Sequence[Record]) -> int:
        number, name = first_reading(said), self._named(said) or said
        for place, record in enumerate(records):
            centre = record.get("centre", "")
            if number is not None and record.get("step_number") == number:
                return place
            if centre and key_of(self._named(centre) or centre) == key_of(name):
                return place
        if number in range(1, len(records) + 1):
            return int(number or 1) - 1
        raise InputError(tr("step: the order has no step “{text}”", text=said))

    def _step(self, record: Record, hours: float) -> Step | None:
        text = record.get("centre", "")
        if text == NO_STEP or not (text or hours):
            return None
        if wait := self._wait(record):
            return wait
        if not text:
            raise InputError(tr("has hours without a work centre"))
        centre = self._scenario.work_centres[
            self._scenario.centre_index(self.name_of(text) or text, field=tr("work centre"))
        ]
        if "hours" not in record and "hours_left" not in record:
            raise InputError(tr("gives no hours for “{centre}”", centre=text))
        return Step(at=centre.name, hours=round(hours, 8)) if hours else None

    def _wait(self, record: Record) -> Step | None:
        """A wait takes the row's days, or else its hours, or else what it takes in the routes."""
        text, scenario = record.get("centre", ""), self._scenario
        name = tr("Wait") if text == WAIT else self.name_of(text) if text else None
        if name is None and record.get("wait") and not record.get("hours") and text != NO_STEP:
            name = text or tr("Wait")
        if name is None or find_centre(scenario, name):
            return None
        days = record.get("wait") or record.get("hours", 0) / scenario.time.hours_a_day
        return self._usual_wait(name, days)

    def _usual_wait(self, name: str, days: float) -> Step:
        known = (
            step for route in self._scenario.routes for step in route.steps if step.wait == name
        )
        usual = next(known, None)
        return Step(
            wait=name, days=days or (usual.days if usual else 0), cv=usual.cv if usual else 0
        )

    def _by_route(self, record: Record) -> tuple[Step, ...]:
        scenario, product = self._scenario, record.get("product", "")
        items = [(product, record.get("quantity", 1))] if scenario.find_product(product) else []
        size, hours, any_class = record.get("size"), record.get("hours"), scenario.classes[0].name
        return make_inquiry(
            scenario, any_class, route=record["route"], items=items, size=size, hours=hours
        ).steps

    def _by_columns(self, record: Record) -> tuple[Step, ...]:
        times = record.get("step_times", ())
        if (
            not (total := sum(each.amount for each in times if not each.is_wait))
            or not record["hours"]
        ):
            return ()
        steps = [
            self._usual_wait(each.name, each.amount)
            if each.is_wait
            else Step(at=each.name, hours=each.amount)
            for each in times
        ]
        return routes.scaled_work(steps, record["hours"] / total)


def _lines_of(entry: Entry) -> list[list[_Operation]]:
    """The rows of operations, by line of the order and in the sequence of work."""
    if len(entry.records) == 1:
        return []
    lines: dict[object, list[_Operation]] = {}
    key: object = None
    for record, state in zip(entry.records, entry.lines, strict=True):
        key = (
            record.get("line")
            if "step_number" in record and "line" in record
            else record.get("product", key)
        )
        if state.state != "cancelled" and record.keys() & {"centre", "step_number"}:
            lines.setdefault(key, []).append((record, state))
    for line in lines.values():
        if all("step_number" in record for record, _ in line):
            line.sort(key=lambda each: each[0]["step_number"])
    several = any(
        len({(r.get("centre"), r.get("step_number")) for r, _ in line}) > 1
        for line in lines.values()
    )
    return list(lines.values()) if several else []


def _hours_left(record: Record, state: LineState) -> float:
    return float(record.get("hours_left", record.get("hours", 0.0) * state.left))


def _is_running(line: list[_Operation], place: int) -> bool:
    """A status that all the rows have is the order's, and says nothing about one step."""
    for name in STATUS_FIELDS:
        statuses = [record.get(name, "") for record, _ in line]
        if place < len(line) and len(set(statuses)) > 1 and is_running(statuses[place]):
            return True
    return False
