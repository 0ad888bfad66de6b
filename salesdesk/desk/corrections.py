"""Keeping the book true: cancellations, changes, new dates and outside orders."""

from collections.abc import Sequence

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.recheck import MATERIAL_SHARE
from salesdesk.desk.store.records import QUOTES
from salesdesk.model.checks import MOST_MONEY, check_range
from salesdesk.model.inquiry import Inquiry, hours_of
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise, check_year
from salesdesk.quoting.change import Change, price_replacement
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn


def cancel(edit: Edit, reference: str) -> None:
    edit.retire(replace(edit.order(reference), status="cancelled"))
    edit.summary = tr("Cancelled {order}", order=reference)


def change(edit: Edit, priced: Change, surcharge: float = 0.0) -> Order:
    """Give an order a new date, size or steps, provided that its price still holds."""
    check_range("surcharge", surcharge, 0, MOST_MONEY)
    order, wanted = edit.order(priced.before.reference), priced.after
    moved = InputError(tr("The book has changed since this was priced. Check the new price."))
    if (order.due, order.inquiry) != (priced.before.due, priced.before.inquiry):
        raise moved
    # The order may have moved on since, so only what was changed is taken over.
    after = order.with_steps(wanted.inquiry.steps) if wanted.inquiry.steps else order
    after = replace(after, inquiry=wanted.inquiry, due=wanted.due)
    current = edit.worked_out(
        lambda situation: price_replacement(situation, order, after), inquiry=after.inquiry
    )
    if current.surcharge - priced.surcharge > MATERIAL_SHARE * abs(wanted.inquiry.revenue):
        raise moved
    changed = replace(current.after, surcharge=order.surcharge + surcharge)
    edit.update(changed)
    if surcharge and order.quote and (quote := edit.records.get(QUOTES, order.quote)):
        edit.records.put(QUOTES, quote.number, replace(quote, surcharge=changed.surcharge))
    edit.summary = tr(
        "Changed {order} to {hours:.4g} h, due {day}",
        order=order.reference,
        hours=hours_of(edit.scenario, changed.inquiry),
        day=edit.scenario.time.day_of(changed.due),
    )
    return changed


def add_order(
    edit: Edit, inquiry: Inquiry, due: Promise, reference: str = "", step: int = 1
) -> Order:
    """Add an order that was promised elsewhere."""
    check_year(due.at.year)
    order = Order(
        reference=edit.free_reference(reference),
        inquiry=inquiry,
        due=due,
        booked_at=edit.now,
        step=step,
    )
    edit.add(order)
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
        edit.update(replace(order, due=due))
    edit.summary = trn("Gave {n} order a new date", "Gave {n} orders new dates", len(dates))
