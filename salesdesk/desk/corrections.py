"""Keeping the book true: finishes, cancellations, changes, outside orders and breakdowns."""

from datetime import datetime

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.recheck import MATERIAL_SHARE
from salesdesk.desk.store.records import ORDERS, QUOTES
from salesdesk.model.checks import MOST_MONEY, check_range, check_text
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order, Pause
from salesdesk.model.working_time import Promise, check_year
from salesdesk.quoting.change import Change, price_change
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def finish(edit: Edit, reference: str, at: datetime | None = None) -> Order:
    """Record a finish, now or after the fact. If it was running, the next order starts then."""
    order, time = edit.order(reference), edit.scenario.time
    at = _not_in_future(edit, at or edit.now)
    worked = None
    if order.started_at:
        if time.days_between(order.started_at, at) < 0:
            raise InputError(tr("Order {order} had not started by then.", order=reference))
        worked, edit.idle_since = edit.book.days_worked(time, at), at
    days_late = max(time.days_between(time.deadline(order.due), at), 0.0)
    done = replace(
        order, status="finished", finished_at=at, days_worked=worked, days_late=days_late
    )
    edit.retire(done)
    if order.quote and (quote := edit.records.get(QUOTES, order.quote)):
        edit.records.put(QUOTES, quote.number, replace(quote, delivered_at=at, days_late=days_late))
    edit.summary = tr("Finished {order}", order=reference)
    return done


def cancel(edit: Edit, reference: str) -> None:
    edit.retire(replace(edit.order(reference), status="cancelled"))
    edit.summary = tr("Cancelled {order}", order=reference)


def change(edit: Edit, priced: Change, surcharge: float = 0.0) -> Order:
    """Give an order a new date or size, provided that its price still holds."""
    check_range("surcharge", surcharge, 0, MOST_MONEY)
    order, wanted = edit.order(priced.before.reference), priced.after
    current = price_change(edit.situation(), order, wanted.due, wanted.inquiry.size)
    dearer = current.surcharge - priced.surcharge > MATERIAL_SHARE * abs(wanted.inquiry.revenue)
    if dearer or (order.due, order.inquiry) != (priced.before.due, priced.before.inquiry):
        raise InputError(tr("The book has changed since this was priced. Check the new price."))
    changed = replace(current.after, surcharge=order.surcharge + surcharge)
    edit.update(changed)
    if surcharge and order.quote and (quote := edit.records.get(QUOTES, order.quote)):
        edit.records.put(QUOTES, quote.number, replace(quote, surcharge=changed.surcharge))
    edit.summary = tr(
        "Changed {order} to size {size:g}, due {day}",
        order=order.reference,
        size=changed.inquiry.size,
        day=edit.scenario.time.day_of(changed.due),
    )
    return changed


def add_order(edit: Edit, inquiry: Inquiry, due: Promise, reference: str = "") -> Order:
    """Add an order that was promised elsewhere."""
    check_year(due.at.year)
    reference = reference.strip()
    check_text("reference", reference)
    if edit.records.get(ORDERS, reference) is not None:
        raise InputError(tr("There is an order {order} already.", order=reference))
    order = Order(
        reference=reference or edit.new_reference(), inquiry=inquiry, due=due, booked_at=edit.now
    )
    edit.orders.append(order)
    edit.remember(inquiry)
    edit.summary = tr("Added {order}, promised elsewhere", order=order.reference)
    return order


def set_running(edit: Edit, reference: str, since: datetime | None = None) -> None:
    """Say which order is really running. The one that was thought to be goes back to waiting."""
    order = edit.order(reference)
    started = edit.scenario.time.next_working(_not_in_future(edit, since or edit.now))
    if running := edit.book.running:
        edit.update(replace(running, started_at=None))
    edit.update(replace(order, started_at=started))
    edit.summary = tr("Marked {order} as running", order=reference)


def pause(edit: Edit, until: datetime, reason: str = "", since: datetime | None = None) -> None:
    """Stop the bottleneck until it is expected back. While paused, this moves that time."""
    check_text("reason", reason)
    check_year(until.year)
    if until <= edit.now:
        raise InputError(tr("The shop must be expected back at a time in the future."))
    since = _not_in_future(edit, since or edit.now)
    overlapped = [each for each in edit.pauses if each.until >= since]
    since = min([since, *(each.since for each in overlapped)])
    edit.pauses = [*(p for p in edit.pauses if p not in overlapped), Pause(since, until, reason)]
    edit.summary = tr("Paused the shop") + (f": {reason}" if reason else "")


def resume(edit: Edit) -> None:
    current = edit.book.pause_at(edit.now)
    if current is None:
        raise InputError(tr("The shop is not paused."))
    edit.pauses[edit.pauses.index(current)] = replace(current, until=edit.now)
    edit.summary = tr("Resumed work")


def _not_in_future(edit: Edit, moment: datetime) -> datetime:
    if moment > edit.now:
        raise InputError(tr("That time is in the future."))
    check_year(moment.year)
    return moment
