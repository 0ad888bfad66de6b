"""What the training game says about a call."""

from collections.abc import Sequence
from datetime import datetime

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.order_book import OrderBook
from salesdesk.model.routes import Step
from salesdesk.model.step_graph import branches
from salesdesk.quoting.order_list import part_text
from salesdesk.support.i18n import tr, trn
from salesdesk.training.customers import Caller
from salesdesk.training.debrief import said_lead_time
from salesdesk.training.lesson import Mode
from salesdesk.training.record import Decision, GameRecord, Terms
from salesdesk.ui.common.formats import Formats, days, trimmed, working_days

_MOST_NAMED = 3


def modes() -> dict[Mode, tuple[str, str]]:
    """The name and the meaning of each."""
    return {
        "coached": (tr("Coached"), tr("You see the advice while you choose.")),
        "feedback": (tr("Feedback"), tr("You see the advice after each answer.")),
        "exam": (tr("Exam"), tr("You see no advice until the debrief.")),
    }


def formats_of(record: GameRecord) -> Formats:
    return Formats(record.lesson.shop, record.lesson.opening)


def patience(customer_class: CustomerClass) -> str:
    keenest = float(customer_class.acceptance.probability(0.0))
    most, half = (
        working_days(lead_time_at(customer_class.acceptance, share * keenest))
        for share in (0.9, 0.5)
    )
    text = tr("Of customers in this class, 9 in 10 will wait {most}. Only half will wait {half}.")
    return text.format(most=most, half=half)


def route(steps: Sequence[Step]) -> str:
    """Material 7 days → Mills 8 h"""
    names = [f"{s.name} {days(s.days) if s.wait else hours(s.hours)}".strip() for s in steps]
    return tr("; beside that ").join(" → ".join(names[i] for i in each) for each in branches(steps))


def hours(count: float) -> str:
    return tr("{hours} h", hours=trimmed(count, 1))


def stops(formats: Formats, book: OrderBook, now: datetime) -> str:
    """What stands still now, or is planned to."""
    sentences = []
    for stop in (each for each in book.stops if each.until > now):
        what = tr("The shop")
        if stop.centre:
            named = tr("Machine {number} of {centre}") if stop.machine else "{centre}"
            what = named.format(number=stop.machine, centre=stop.centre)
        text = tr("{what} is stopped until {until}.")
        if stop.since > now:
            text = tr("{what} will be stopped from {since} until {until}.")
        since, until = formats.moment(stop.since), formats.moment(stop.until)
        sentences.append(text.format(what=what, since=since, until=until))
    return " ".join(sentences[:_MOST_NAMED])


def caller(record: GameRecord, number: int) -> str:
    customer = record.sample.customers[number]
    what = trn("{n} piece", "{n} pieces", round(customer.quantity)) * bool(customer.quantities)
    return f"{number + 1}. {customer.inquiry.customer} ({what or customer.inquiry.class_name})"


def request(customer: Caller, customer_class: CustomerClass) -> str:
    """What sets this caller apart: their quantities, and that they will answer later."""
    sentences = []
    if customer.quantities:
        text = tr("{part}, in {quantities} pieces. Now for {quantity}.")
        quantities = " / ".join(map(trimmed, customer.quantities))
        part, quantity = customer.inquiry.lines[0].product, trimmed(customer.quantity)
        sentences.append(text.format(part=part, quantities=quantities, quantity=quantity))
    if customer.answers_after and customer_class.answer_days:
        text = tr("They take about {time} to answer, and your lead time counts from their order.")
        sentences.append(text.format(time=working_days(customer_class.answer_days)))
    return " ".join(sentences)


def answer(record: GameRecord, decision: Decision, terms: Terms | None) -> str:
    """`terms` are the decision's own, or the advised ones."""
    if terms is None:
        return tr("Say no")
    text, extra = (
        date_or_lead_time(record, decision, terms),
        formats_of(record).money(terms.surcharge),
    )
    text = tr("{day} at {extra} extra", day=text, extra=extra) if terms.surcharge else text
    return tr("{answer}, with overtime", answer=text) if terms.overtime else text


def date_or_lead_time(record: GameRecord, decision: Decision, terms: Terms) -> str:
    if _answers_later(record, decision):
        return working_days(said_lead_time(record, decision.customer, terms))
    return formats_of(record).promise(terms.due)


def _answers_later(record: GameRecord, decision: Decision) -> bool:
    is_first = decision.move in ("quote", "decline")
    return is_first and record.sample.customers[decision.customer].answers_after > 0


def orders_come_in(record: GameRecord, since: float) -> str:
    """Those that were placed after that day."""
    formats, placed = formats_of(record), {order.reference: order for order in record.you.orders}
    quoted = {
        each.customer
        for each in record.you.decisions
        if each.reply == "ordered" and _answers_later(record, each)
    }
    customers = (record.sample.customers[number] for number in sorted(quoted))
    orders = [placed[each.reference] for each in customers if since < each.ordered_on <= record.day]
    text = tr("{name} has ordered {what}, due {day}.")
    return " ".join(
        text.format(
            name=order.inquiry.customer,
            what=part_text(order.inquiry.lines) or hours(order.inquiry.hours),
            day=formats.promise(order.due),
        )
        for order in orders[-_MOST_NAMED:]
    )


def reply(record: GameRecord, decision: Decision) -> str:
    formats, terms = formats_of(record), decision.terms
    name = record.sample.customers[decision.customer].inquiry.customer
    if terms is None:
        return tr("You said no to {name}.", name=name)
    said = answer(record, decision, terms)
    if _answers_later(record, decision) and not decision.continues:
        return tr("{name} notes {time}, and will let you know.", name=name, time=said)
    if decision.reply == "ordered":
        return tr("{name} orders for {terms}.", name=name, terms=said)
    if decision.reply == "countered":
        return tr("{name} cannot wait that long, and names a deadline.", name=name)
    if decision.reply == "last_offer":
        amount = formats.money(decision.offered or 0.0)
        return tr("{name} will pay {amount} extra, and no more.", name=name, amount=amount)
    if decision.move == "ask":
        return tr("{name} finds that far too much, and hangs up.", name=name)
    return tr("{name} cannot wait that long, and goes elsewhere.", name=name)
