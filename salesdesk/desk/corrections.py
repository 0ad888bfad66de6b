"""Keeping the book true: cancellations, changes, holds, new dates and outside orders."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.overtime import call_off_overtime
from salesdesk.desk.recheck import MATERIAL_SHARE
from salesdesk.desk.store.records import QUOTES
from salesdesk.model.checks import MOST_MONEY, check_range, check_text, check_year
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Hold, Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting.change import Change, price_replacement
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn


def cancel(
    edit: Edit, reference: str, *, all_deliveries: bool = False, overtime_too: bool = False
) -> None:
    """With `all_deliveries`, those that have not shipped."""
    asked = edit.order(reference)
    if overtime_too:
        call_off_overtime(edit, asked.number)
    unshipped = [order for order in edit.deliveries(reference) if not order.shipped_at]
    for order in unshipped if all_deliveries else [asked]:
        edit.retire(replace(order, status="cancelled"))
    edit.summary = tr(
        "Cancelled {order}", order=asked.number if all_deliveries else asked.reference
    )


def change(edit: Edit, priced: Change, surcharge: float = 0.0) -> Order:
    """Give an order a new date, size or steps, provided that its price still holds."""
    check_range("surcharge", surcharge, 0, MOST_MONEY)
    order, wanted = edit.order(priced.before.reference), priced.after
    moved = InputError(tr("The book has changed since this was priced. Check the new price."))
    if (order.due, order.inquiry) != (priced.before.due, priced.before.inquiry):
        raise moved
    # The order may have moved on since, so only what was changed is taken over.
    after = order.with_steps(wanted.identified_steps)
    after = replace(after, inquiry=wanted.inquiry).redated(wanted.due)
    current = edit.compute_outside_lock(
        lambda situation: price_replacement(situation, order, after), inquiry=after.inquiry
    )
    if current.surcharge - priced.surcharge > MATERIAL_SHARE * abs(wanted.inquiry.revenue):
        raise moved
    changed = replace(current.after, surcharge=order.surcharge + surcharge)
    edit.update(changed)
    if surcharge and order.quote and (quote := edit.records.get(QUOTES, order.quote)):
        edit.records.put(QUOTES, quote.number, replace(quote, surcharge=changed.surcharge))
    is_same = (changed.inquiry.hours, changed.due) == (order.inquiry.hours, order.due)
    said = tr("Changed {order}") if is_same else tr("Changed {order} to {hours:.4g} h, due {day}")
    edit.summary = said.format(
        order=order.reference,
        hours=changed.inquiry.hours,
        day=edit.scenario.time.day_of(changed.due),
    )
    return changed


def add_order(
    edit: Edit, inquiry: Inquiry, due: Promise, reference: str = "", step: int = 1
) -> Order:
    """Add an order that was promised elsewhere. Later deliveries are due when they are wanted."""
    check_year(due.at.year)
    days = (each.wanted for each in inquiry.deliveries[1:] if each.wanted)
    dues = [due, *map(edit.scenario.time.promise_for, days)]
    order, *later = edit.new_orders(edit.free_reference(reference), inquiry, dues)
    for each in (order := order.at_step(step), *later):
        edit.add(each)
    edit.remember(inquiry)
    edit.summary = tr("Added {order}, promised elsewhere", order=order.reference)
    return order


def set_due_dates(edit: Edit, dates: Sequence[tuple[Order, Promise]]) -> None:
    """Promise new dates, all or none. Each order is as the rep saw it."""
    for seen, due in dates:
        order = edit.order(seen.reference)
        check_year(due.at.year)
        if order.due != seen.due:
            message = tr("Order {order} was given another date meanwhile. Nothing was changed.")
            raise InputError(message.format(order=order.reference))
        edit.update(order.redated(due))
    edit.summary = trn("Gave {n} order a new date", "Gave {n} orders new dates", len(dates))


def put_on_hold(edit: Edit, reference: str, until: datetime, reason: str = "") -> Order:
    """All that has not shipped of it. Work comes off its machines; waits that have begun go on."""
    check_text("reason", reason)
    check_year(until.year)
    if until <= edit.now:
        raise InputError(tr("The hold must be expected to end in the future."))
    asked, *_ = deliveries = edit.deliveries(reference)
    if not (unshipped := [order for order in deliveries if not order.shipped_at]):
        raise InputError(tr("Order {order} has shipped already.", order=asked.reference))
    for order in unshipped:
        for each in (each for each in order.current if each.running):
            order = order.taken_off(each, edit.book.days_under_way(each, edit.scenario, edit.now))
        edit.update(replace(order, hold=Hold(until, reason)))
    edit.summary = tr("Put {order} on hold", order=asked.number)
    return edit.order(asked.reference)


def lift_hold(edit: Edit, reference: str) -> Order:
    asked, *_ = deliveries = edit.deliveries(reference)
    if not (on_hold := [order for order in deliveries if order.hold]):
        raise InputError(tr("Order {order} is not on hold.", order=asked.reference))
    for order in on_hold:
        edit.update(replace(order, hold=None))
    edit.summary = tr("Lifted the hold on {order}", order=asked.number)
    return edit.order(asked.reference)
