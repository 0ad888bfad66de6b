"""An inquiry's lines as they are typed, and what they mean."""

import math
import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any

from salesdesk.model.checks import MOST_DELIVERIES, check_count, refuse
from salesdesk.model.clock_times import split_clock
from salesdesk.model.lines import WantedDelivery
from salesdesk.model.rfq import WITH_BREAKS, LineWithBreaks
from salesdesk.model.routes import ProductStep
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.fields import parse_hours, parse_number
from salesdesk.ui.common.formats import numeric_day, trimmed

HEADINGS = {
    "part": tr("Part"),
    "quantity": tr("Quantity"),
    "unit_price": tr("Price each"),
    "unit_margin": tr("Margin each"),
    "route": tr("Route"),
    "setup_hours": tr("Set-up"),
    "hours_each": tr("Hours each"),
    "lots": tr("Lots"),
    "deliveries": tr("Deliveries"),
}
_BETWEEN_DELIVERIES = re.compile(r";|,\s+(?=\d[\d.,]*\s*(?:by|on|@))")
_DELIVERY = re.compile(
    r"(?P<count>\d[\d., ]*?)\s*"
    r"(?:by|on|@|every\s*(?P<every>[1-9]\d?)?\s*(?P<unit>week|month)s?\s+from)\s*(?P<day>.+)",
    re.IGNORECASE,
)


@dataclass
class TypedLine:
    cells: dict[str, str] = field(default_factory=dict)
    steps: tuple[ProductStep, ...] = ()
    """Its own, which take the place of a route and hours."""
    margins_follow: bool = False
    """The desk filled them in, so a discount comes out of them."""

    def __bool__(self) -> bool:
        return any(map(str.strip, self.cells.values()))

    @classmethod
    def of(cls, line: LineWithBreaks) -> "TypedLine":
        cells = {"part": line.part, "route": line.route}
        for one, several in WITH_BREAKS.items():
            cells[one] = as_typed(getattr(line, several) or [getattr(line, one)])
        for key in ("setup_hours", "hours_each"):
            cells[key] = as_typed([getattr(line, key)])
        cells["lots"] = str(line.lots) * (line.lots > 1)
        batches = (f"{as_typed([d.quantity])} by {numeric_day(d.wanted)}" for d in line.deliveries)
        return cls(cells | {"deliveries": "; ".join(batches)}, line.steps, True)

    def set_cell(self, key: str, text: str) -> None:
        if key == "unit_price" and self.margins_follow:
            # Figures that do not pair off are named when the line is read.
            with suppress(InputError, ValueError):
                old, new = _numbers(key, self.cells.get(key, "")), _numbers(key, text)
                margins = _numbers("unit_margin", self.cells.get("unit_margin", ""))
                costs = [price - margin for price, margin in zip(old, margins, strict=True)]
                costs = (costs + costs[-1:] * len(new))[: len(new)]
                shifted = (price - cost for price, cost in zip(new, costs, strict=True))
                self.cells["unit_margin"] = as_typed(shifted)
        self.margins_follow &= key != "unit_margin"
        self.steps = () if key == "route" and text else self.steps
        self.cells[key] = text

    def read(self, time: WorkingTime, now: datetime) -> LineWithBreaks:
        """Raises `InputError`."""
        cells = {key: text.strip() for key, text in self.cells.items() if text.strip()}

        def numbers(key: str) -> tuple[float, ...]:
            return _numbers(key, cells.get(key, ""))

        def hours(key: str) -> float | None:
            if self.steps or key not in cells:
                return None
            return parse_hours(HEADINGS[key], cells[key], time.hours_a_day, least=0.0)

        stated: dict[str, Any] = {}
        for one, several in WITH_BREAKS.items():
            if values := numbers(one):
                stated |= {several: values} if values[1:] else {one: values[0]}
        quantity, lots = next(iter(numbers("quantity")), None), numbers("lots") or (1.0,)
        if lots[1:] or not lots[0].is_integer():
            raise refuse(HEADINGS["lots"], tr("must be a whole number"))
        deliveries = read_deliveries(cells.get("deliveries", ""), quantity, time, now)
        if quantity is None:
            stated["quantity"] = sum(each.quantity for each in deliveries) or 1.0
        return LineWithBreaks(
            part=cells.get("part", ""),
            **stated,
            steps=self.steps,
            route="" if self.steps else cells.get("route", ""),
            setup_hours=hours("setup_hours"),
            hours_each=hours("hours_each"),
            lots=int(lots[0]),
            deliveries=deliveries,
        )


def as_typed(figures: Iterable[float | None]) -> str:
    return "/".join(trimmed(each, 6) for each in figures if each is not None)


def wanted_day(text: str, time: WorkingTime, now: datetime) -> date:
    when = parse_when(split_clock(text.strip())[0], time.local(now).date())
    return when if isinstance(when, date) else time.day_of(time.promise_after(now, when))


def read_deliveries(
    text: str, quantity: float | None, time: WorkingTime, now: datetime
) -> tuple[WantedDelivery, ...]:
    """“20 by 3 Feb; 40 by 7 Apr”, “10 every 2 weeks from 3 Feb”, or a date for all that is left."""
    found: list[WantedDelivery] = []
    for part in filter(str.strip, _BETWEEN_DELIVERIES.split(text)):
        match = _DELIVERY.fullmatch(part.strip())
        try:
            day = wanted_day(match["day"] if match else part, time, now)
        except InputError:
            cause = tr("“{text}” is not like “20 by 3 Feb” or “10 every 2 weeks from 3 Feb”")
            raise refuse(HEADINGS["deliveries"], cause.format(text=part.strip())) from None
        left = (quantity or 1.0) - sum(each.quantity for each in found)
        count = _number(HEADINGS["deliveries"], match["count"]) if match else left
        if count <= 0:
            raise refuse(HEADINGS["deliveries"], tr("“{text}” has no pieces", text=part.strip()))
        if not (match and match["unit"]):
            found.append(WantedDelivery(count, day))
            continue
        if quantity is None:
            raise refuse(
                HEADINGS["quantity"], tr("is needed to tell how many deliveries there are")
            )
        repeats, every = math.ceil(left / count - 1e-9), int(match["every"] or 1)
        check_count("deliveries", repeats, MOST_DELIVERIES)
        for n in range(repeats):
            later = _later(day, n * every, match["unit"].lower())
            found.append(WantedDelivery(min(count, left - n * count), later))
    return tuple(found)


def _numbers(key: str, text: str) -> tuple[float, ...]:
    return tuple(parse_break(HEADINGS[key], each) for each in filter(str.strip, text.split("/")))


def parse_break(field: str, text: str) -> float:
    """One of the figures between slashes."""
    try:
        return _number(field, text)
    except InputError as error:
        raise InputError(tr("{error}. Write several as 10/50/100", error=error)) from None


def _number(field: str, text: str) -> float:
    """A spreadsheet may group thousands by spaces."""
    return parse_number(field, re.sub(r"(?<=\d) (?=\d{3}\b)", "", text))


def _later(day: date, count: int, unit: str) -> date:
    if unit == "week":
        return day + timedelta(weeks=count)
    years, month = divmod(day.month - 1 + count, 12)
    return date(
        day.year + years, month + 1, min(day.day, monthrange(day.year + years, month + 1)[1])
    )
