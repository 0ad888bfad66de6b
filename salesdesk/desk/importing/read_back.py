"""What an import has understood, added up so that the user can check it against their own."""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from salesdesk.exchange import FileType, ImportPlan, Item
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.order_list import part_text
from salesdesk.support.i18n import tr, trn

_MOST_CENTRES = 8


class Wording(NamedTuple):
    """How the window or the command line writes each."""

    number: Callable[[float], str]
    money: Callable[[float], str]
    day: Callable[[date], str]


class Totals(NamedTuple):
    orders: int
    """Open ones, or quotes, or a log's jobs. An order's deliveries count as one."""
    records: int
    hours: float
    """Of orders, those that are left."""
    hours_by_centre: dict[str, float]
    """Under no name where there are no centres."""
    value: float | None
    """Of those that have a price."""
    first: date | None
    """Of the due dates, or of the days of the quotes or the work."""
    last: date | None


def totals_of(plan: ImportPlan[Any], time: WorkingTime) -> Totals:
    records, file_type = [item.record for item in plan.items], plan.reading.file_type
    if file_type == "production":
        names, prices = {each.job for each in records}, []
        work = ((each.centre, each.hours) for each in records)
        moments = [each.started_at for each in records if each.started_at]
    else:
        names = {each.number for each in records}
        prices = [each.inquiry.price for each in records if each.inquiry.price is not None]
        orders = records if file_type == "orders" else ()
        left = (op.uncounted for each in orders for op in each.operations if not op.state.done)
        work = ((step.at, step.hours) for step in left if not step.wait)
        moments = [each.at for each in records if file_type == "quotes" and not each.undated]
    days = [time.local(edge(moments)).date() for edge in (min, max) if moments]
    days = days or [time.day_of(each.due) for each in records if file_type == "orders"]
    hours = defaultdict[str, float](float)
    for centre, amount in work:
        hours[centre] += amount
    return Totals(
        len(names),
        len(records),
        round(sum(hours.values()), 6),
        {centre: round(amount, 6) for centre, amount in hours.items()},
        round(sum(prices), 2) if prices else None,
        min(days, default=None),
        max(days, default=None),
    )


def totals_text(totals: Totals, file_type: FileType, words: Wording) -> str:
    count = words.number(totals.orders)
    names = {
        "orders": trn("{count} open order", "{count} open orders", totals.orders, count=count),
        "quotes": trn("{count} quote", "{count} quotes", totals.orders, count=count),
        "production": trn("{count} job", "{count} jobs", totals.orders, count=count),
    }
    parts = [names[file_type]]
    if file_type == "orders" and totals.records > totals.orders:
        parts[0] += tr(" in {count} deliveries", count=words.number(totals.records))
    if file_type != "quotes":
        largest = sorted(totals.hours_by_centre.items(), key=lambda each: -each[1])
        centres = [f"{name} {words.number(hours)}" for name, hours in largest if name]
        centres[_MOST_CENTRES:] = ["…"] if centres[_MOST_CENTRES:] else []
        parts.append(tr("{hours} hours", hours=words.number(totals.hours)))
        parts[-1] += f" ({', '.join(centres)})" if centres else ""
    if file_type != "production":
        value = totals.value
        parts.append(
            tr("no prices") if value is None else tr("value {value}", value=words.money(value))
        )
    if totals.first and totals.last:
        span = tr("due {first} to {last}") if file_type == "orders" else tr("{first} to {last}")
        first, last = words.day(totals.first), words.day(totals.last)
        if first == last:
            span = tr("due {first}") if file_type == "orders" else "{first}"
        parts.append(span.format(first=first, last=last))
    return " · ".join(parts)


def examples(plan: ImportPlan[Any]) -> list[tuple[Item[Any], list[int]]]:
    """Three items with their rows: the first, the one with the most rows, and the last."""
    counts = Counter(plan.further_lines.values())
    longest = max(plan.items, key=lambda item: counts[item.row], default=None)
    likely = [*plan.items[:1], *filter(None, [longest]), *plan.items[:-4:-1]]
    chosen = list({item.row: item for item in likely}.values())[:3]
    return [
        (item, [item.row, *(row for row, of in plan.further_lines.items() if of == item.row)])
        for item in sorted(chosen, key=lambda item: item.row)
    ]


def spelled_out(record: Order | Quote | LoggedWork, time: WorkingTime, words: Wording) -> str:
    if isinstance(record, LoggedWork):
        what = ", ".join(filter(None, (record.job, record.activity)))
        return tr("{what}: {hours} hours", what=what, hours=words.number(record.hours))
    asked = record.inquiry
    name = record.reference if isinstance(record, Order) else record.number
    parts = [
        tr("{name} for {customer}", name=name, customer=asked.customer) if asked.customer else name
    ]
    if isinstance(record, Order):
        parts[0] += tr(", due {day}", day=words.day(time.day_of(record.due)))
        left = [each.uncounted for each in record.operations if not each.state.done]
        parts.append(", ".join(_step_text(step, words) for step in left))
    elif record.lead_time is not None:
        parts.append(
            tr(
                "lead time {n}, {outcome}",
                n=words.number(record.lead_time),
                outcome=record.status,
            )
        )
    parts.append(part_text(asked.lines))
    parts.append("" if asked.price is None else words.money(asked.price))
    return " · ".join(filter(None, parts))


def _step_text(step: Step, words: Wording) -> str:
    if step.until and not step.days:
        return tr("{name} until {day}", name=step.name, day=words.day(step.until.date()))
    amount = (
        tr("{n} d", n=words.number(step.days))
        if step.wait
        else tr("{n} h", n=words.number(step.hours))
    )
    return f"{step.name} {amount}".strip()
