"""An inquiry's lines as they are typed or pasted, and what they mean."""

import csv
import io
import math
import re
from calendar import monthrange
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from salesdesk.model.checks import MOST_DELIVERIES, check_count, refuse
from salesdesk.model.lines import RfqLine, WantedDelivery
from salesdesk.model.order_search import searchable
from salesdesk.model.routes import ProductStep
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.fields import parse_hours, parse_number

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
# The first that fits names a pasted column. A total is no price a piece.
_PASTED_HEADINGS = {
    "": r"total|amount|extended|^(line|item|pos\w*)? ?(no\.?|#)?$",
    "unit_margin": r"margin",
    "unit_price": r"price",
    "setup_hours": r"set.?up",
    "hours_each": r"hours|each|cycle|run",
    "quantity": r"qty|quantity|pieces|pcs",
    "lots": r"^lots?$",
    "route": r"rout",
    "deliveries": r"deliver|wanted|due|date|need|required",
    "part": r"part|product|item|article|description|drawing",
}
_BETWEEN_DELIVERIES = re.compile(r";|,\s+(?=\d[\d.,]*\s*(?:by|on|@))")
_DELIVERY = re.compile(
    r"(?P<count>\d[\d.,]*)\s*"
    r"(?:by|on|@|every\s*(?P<every>\d{1,2})?\s*(?P<unit>week|month)s?\s+from)\s*(?P<day>.+)",
    re.IGNORECASE,
)


@dataclass
class TypedLine:
    cells: dict[str, str] = field(default_factory=dict)
    steps: tuple[ProductStep, ...] = ()
    """Its own, which take the place of a route and hours."""

    def __bool__(self) -> bool:
        return any(map(str.strip, self.cells.values()))

    def read(self, time: WorkingTime, now: datetime) -> RfqLine:
        """Raises `InputError`."""
        cells = {key: text.strip() for key, text in self.cells.items() if text.strip()}

        def number(key: str) -> float | None:
            return parse_number(HEADINGS[key], cells[key]) if key in cells else None

        def hours(key: str) -> float | None:
            if self.steps or key not in cells:
                return None
            return parse_hours(HEADINGS[key], cells[key], time.hours_a_day, least=0.0)

        quantity, lots = number("quantity"), number("lots")
        if lots is not None and not lots.is_integer():
            raise refuse(HEADINGS["lots"], tr("must be a whole number"))
        deliveries = read_deliveries(cells.get("deliveries", ""), quantity, time, now)
        if quantity is None:
            quantity = sum(each.quantity for each in deliveries) or 1.0
        return RfqLine(
            part=cells.get("part", ""),
            quantity=quantity,
            unit_price=number("unit_price"),
            unit_margin=number("unit_margin"),
            steps=self.steps,
            route="" if self.steps else cells.get("route", ""),
            setup_hours=hours("setup_hours"),
            hours_each=hours("hours_each"),
            lots=1 if lots is None else int(lots),
            deliveries=deliveries,
        )


def wanted_day(text: str, time: WorkingTime, now: datetime) -> date:
    when = parse_when(text.strip(), time.local(now).date())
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
        count = parse_number(HEADINGS["deliveries"], match["count"]) if match else left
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


def pasted_lines(text: str, first_column: int) -> list[TypedLine]:
    """Cells copied from a spreadsheet: under their own headings, or else in the table's columns.

    Rows of one part that each have a date are its deliveries.
    """
    try:
        rows = [row for row in csv.reader(io.StringIO(text), "excel-tab") if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(tr("That cannot be read as cells: {cause}", cause=error)) from None
    keys = [_column_named(cell) for cell in rows[0]] if rows else []
    if {"part", "quantity"} <= set(keys):
        del rows[0]
    else:
        keys = list(HEADINGS)[first_column:]
    lines: list[TypedLine] = []
    for row in rows:
        # Of two columns for one thing, such as a part's number and its name, the first counts.
        pairs = reversed(list(zip(keys, row, strict=False)))
        cells = {key: " ".join(cell.split()) for key, cell in pairs if key and cell.strip()}
        last = lines[-1].cells if lines else {}
        if _is_dated(cells) and _is_dated(last) and _same_part(cells, last):
            last["deliveries"] = f"{_as_delivery(last)}; {_as_delivery(cells)}"
            last.pop("quantity", None)
        else:
            lines.append(TypedLine(cells))
    return lines


def _column_named(heading: str) -> str:
    words = searchable(heading)
    return next((key for key, pattern in _PASTED_HEADINGS.items() if re.search(pattern, words)), "")


def _is_dated(cells: dict[str, str]) -> bool:
    return "deliveries" in cells and ("quantity" in cells) != (" by " in cells["deliveries"])


def _same_part(one: dict[str, str], other: dict[str, str]) -> bool:
    return all(
        one.get(key) == other.get(key) for key in HEADINGS.keys() - {"quantity", "deliveries"}
    )


def _as_delivery(cells: dict[str, str]) -> str:
    return " by ".join(cells[key] for key in ("quantity", "deliveries") if key in cells)


def _later(day: date, count: int, unit: str) -> date:
    if unit == "week":
        return day + timedelta(weeks=count)
    years, month = divmod(day.month - 1 + count, 12)
    return date(
        day.year + years, month + 1, min(day.day, monthrange(day.year + years, month + 1)[1])
    )
