"""The book as a list: where each order is, how it stands, and finding one."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal

from salesdesk.model.checks import fold
from salesdesk.model.inquiry import Inquiry, hours_of
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting.risk import forecast
from salesdesk.quoting.situation import Situation

Risk = Literal["late", "at_risk", "on_track", "held", "unknown"]
State = Literal["running", "queued", "waiting", "held"]
Subset = Literal["all", "at_risk", "due_soon", "running", "queued", "waiting", "held"]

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
    finish: Promise | None = None
    """When it should be delivered, on average. None until there is a forecast."""
    on_time: float | None = None
    stopped: bool = False
    """Its machine is down."""

    @property
    def state(self) -> State:
        if self.order.status == "held":
            return "held"
        return "waiting" if self.order.in_wait else "running" if self.order.running else "queued"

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


def part_text(inquiry: Inquiry) -> str:
    return ", ".join(f"{line.quantity:.10g} × {line.product}" for line in inquiry.lines)


def list_without_forecast(situation: Situation) -> list[ListedOrder]:
    """What is known at once, while the forecast is still being sampled. By due date."""
    rows = []
    for order in situation.book.orders:
        asked, deadline = order.inquiry, situation.time.deadline(order.due)
        step = order.present_step.name if order.present_step else ""
        names = [order.reference, order.quote or "", asked.customer, step]
        words = _searchable(" ".join(names + [line.product for line in asked.lines]))
        overdue = situation.now > max(deadline, order.due.at)
        risk: Risk = "held" if order.status == "held" else "late" if overdue else "unknown"
        hours = hours_of(situation.scenario, asked)
        part, stopped = part_text(asked), situation.book.is_stopped(order, situation.now)
        rows.append(ListedOrder(order, part, hours, deadline, risk, words, stopped=stopped))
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
    words = _searchable(search.text).removeprefix("#").split()
    return [
        row
        for row in rows
        if all(word in row.words for word in words)
        and search.centre in (None, row.order.centre)
        and search.class_name in (None, row.order.inquiry.class_name)
        and _in_subset(row, search.subset, now)
    ]


def natural_order(text: str) -> tuple[str, ...]:
    """A sort key that puts SO-9 before SO-10."""
    return tuple(
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", _searchable(text))
    )


def _in_subset(row: ListedOrder, subset: Subset, now: datetime) -> bool:
    if subset == "at_risk":
        return row.in_trouble
    if subset == "due_soon":
        return row.state != "held" and row.deadline <= now + DUE_SOON
    return subset in ("all", row.state)


def _searchable(text: str) -> str:
    if text.isascii():
        return fold(text)
    return "".join(
        c for c in unicodedata.normalize("NFKD", fold(text)) if not unicodedata.combining(c)
    )
