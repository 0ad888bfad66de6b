"""The book as a list: where each order is, how it stands, and finding one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal

from salesdesk.floor.shop_floor import earliest_start
from salesdesk.model.lines import Line
from salesdesk.model.order_search import known_as, search_words, searchable
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting.risk import forecast
from salesdesk.quoting.situation import Situation

Risk = Literal["late", "at_risk", "on_track", "held", "unknown"]
State = Literal["running", "queued", "waiting", "held", "on_hold", "not_released"]
Subset = Literal["all", "at_risk", "due_soon"] | State

DUE_SOON = timedelta(days=7)


@dataclass(frozen=True)
class ListedOrder:
    order: Order
    part: str
    hours: float
    deadline: datetime
    risk: Risk
    words: str
    """What a search looks in."""
    state: State
    finish: Promise | None = None
    """When it should be delivered, on average. None until there is a forecast."""
    on_time: float | None = None
    stopped: bool = False
    """Its machine is down."""

    @property
    def in_trouble(self) -> bool:
        return self.risk in ("late", "at_risk")


@dataclass(frozen=True)
class OrderSearch:
    text: str = ""
    subset: Subset = "all"
    centre: str | None = None
    """Where the order is now."""
    class_name: str | None = None


def part_text(lines: Iterable[Line]) -> str:
    return ", ".join(f"{line.quantity:.10g} × {line.product}" for line in lines)


def state_of(situation: Situation, order: Order) -> State:
    if order.status == "held":
        return "held"
    if order.hold:
        return "on_hold"
    if (release := earliest_start(situation.scenario, order)) and release > situation.now:
        return "not_released"
    return "waiting" if order.present.step.wait else "running" if order.running else "queued"


def list_without_forecast(situation: Situation) -> list[ListedOrder]:
    """What is known at once, while the forecast is still being sampled. By due date."""
    rows = []
    for order in situation.book.orders:
        asked, deadline = order.inquiry, situation.time.deadline(order.due)
        overdue = situation.now > max(deadline, order.due.at)
        risk: Risk = "held" if order.status == "held" else "late" if overdue else "unknown"
        facts = part_text(asked.lines), asked.hours, deadline, risk, known_as(order)
        stopped = any(
            situation.book.is_stopped(each, situation.scenario, situation.now)
            for each in order.current
        )
        rows.append(ListedOrder(order, *facts, state_of(situation, order), stopped=stopped))
    return sorted(rows, key=lambda row: row.deadline)


def list_orders(situation: Situation, at_risk_below: float) -> list[ListedOrder]:
    """Open orders and held slots, by due date."""
    forecasts = {each.order.reference: each for each in forecast(situation)}

    def completed(row: ListedOrder) -> ListedOrder:
        found, risk = forecasts[row.order.reference], row.risk
        if risk == "unknown":
            risk = "at_risk" if found.on_time < at_risk_below else "on_track"
        finish = situation.time.promise_after(situation.now, found.finish)
        return replace(row, risk=risk, finish=finish, on_time=found.on_time)

    return [completed(row) for row in list_without_forecast(situation)]


def find_orders(
    rows: Iterable[ListedOrder], search: OrderSearch, now: datetime
) -> list[ListedOrder]:
    """Those that hold every word of the text, whatever the case and accents."""
    words = search_words(search.text)
    return [
        row
        for row in rows
        if all(word in row.words for word in words)
        and search.centre in (None, *(each.step.at for each in row.order.current))
        and search.class_name in (None, row.order.inquiry.class_name)
        and _in_subset(row, search.subset, now)
    ]


def natural_order(text: str) -> tuple[str, ...]:
    """A sort key that puts SO-9 before SO-10."""
    return tuple(
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", searchable(text))
    )


def _in_subset(row: ListedOrder, subset: Subset, now: datetime) -> bool:
    if subset == "at_risk":
        return row.in_trouble
    if subset == "due_soon":
        return row.state != "held" and row.deadline <= now + DUE_SOON
    return subset in ("all", row.state)
