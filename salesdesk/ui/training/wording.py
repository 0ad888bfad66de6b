"""What the training game says about a call."""

from collections.abc import Sequence
from datetime import datetime

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.order_book import OrderBook
from salesdesk.model.routes import Step
from salesdesk.model.step_graph import branches
from salesdesk.support.i18n import tr
from salesdesk.training.debrief import route_days, slip_of
from salesdesk.training.lesson import Mode
from salesdesk.training.record import Decision, GameRecord, Terms
from salesdesk.ui.common.formats import Formats, chance, days, trimmed, working_days

_HARDLY_ANY = 0.02
_MOST_STOPS = 3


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
    return " ".join(sentences[:_MOST_STOPS])


def caller(record: GameRecord, decision: Decision) -> str:
    asked = record.sample.customers[decision.customer].inquiry
    return f"{decision.customer + 1}. {asked.customer} ({asked.class_name})"


def answer(formats: Formats, terms: Terms | None) -> str:
    if terms is None:
        return tr("Say no")
    day, extra = formats.promise(terms.due), formats.money(terms.surcharge)
    return tr("{day} at {extra} extra", day=day, extra=extra) if terms.surcharge else day


def reply(record: GameRecord, decision: Decision) -> str:
    formats, terms = formats_of(record), decision.terms
    name = record.sample.customers[decision.customer].inquiry.customer
    if terms is None:
        return tr("You said no to {name}.", name=name)
    if decision.reply == "ordered":
        return tr("{name} orders for {terms}.", name=name, terms=answer(formats, terms))
    if decision.reply == "countered":
        return tr("{name} cannot wait that long, and names a deadline.", name=name)
    if decision.reply == "last_offer":
        amount = formats.money(decision.offered or 0.0)
        return tr("{name} will pay {amount} extra, and no more.", name=name, amount=amount)
    if decision.move == "ask":
        return tr("{name} finds that far too much, and hangs up.", name=name)
    return tr("{name} cannot wait that long, and goes elsewhere.", name=name)


def feedback(record: GameRecord, customer: int) -> list[str]:
    """A whole call against the advice. After haggling, each line names the move that it judges."""
    first, *haggled = (each for each in record.you.decisions if each.customer == customer)
    if not haggled:
        return [_verdict(record, first)]
    day = answer(formats_of(record), first.terms)
    lines = [tr("Your first quote, {day}: {verdict}", day=day, verdict=_verdict(record, first))]
    for each in [each for each in haggled if slip_of(record, each)] or haggled[-1:]:
        lines.append(tr("On their deadline: {verdict}", verdict=_verdict(record, each)))
    return lines


def _verdict(record: GameRecord, decision: Decision) -> str:
    slip = slip_of(record, decision)
    if slip is None:
        if decision.terms == decision.advised:
            return tr("The desk would have done the same.")
        return tr("That was as good as the desk's answer.")
    if slip in ("below_minimum", "refused_key_account"):
        return why(record, decision)
    loss = formats_of(record).money(decision.given_up)
    return f"{tr('That gave up {loss} on average.', loss=loss)} {why(record, decision)}"


def why(record: GameRecord, decision: Decision) -> str:
    """What was wrong with a decision."""
    formats, slip = formats_of(record), slip_of(record, decision)
    yours, best = decision.terms or decision.advised, decision.advised or decision.terms
    if slip is None or yours is None or best is None:
        return ""
    revenue = record.sample.customers[decision.customer].inquiry.revenue
    more_delay = yours.displacement_cost - best.displacement_cost
    crowds_out = yours.congestion_cost >= yours.late_cost + yours.displacement_cost
    if slip == "too_early" and more_delay > yours.late_cost - best.late_cost:
        text = tr("{day} pushed other orders back, at a cost of {delay}. {best} would pay better.")
    elif slip == "too_early" and (own := route_days(record, decision)):
        text = (
            tr("Its route alone takes about {route}, however empty the shop is.")
            if yours.lead_time < own
            else tr("Its route takes about {route}, and the queues on the way add to that.")
        ) + tr(
            " Your chance of delivering by {day} was {on_time}; by {best} it was {best_on_time}."
        )
    elif slip == "took_poor_work" and not crowds_out:
        text = tr("The order brings {brings}, but would cost about {lateness} in late deliveries.")
    elif slip == "too_late" and yours.acceptance < _HARDLY_ANY:
        text = tr("Hardly anyone in this class waits until {day}, but {best_accept} accept {best}.")
    else:
        text = {
            "too_early": tr(
                "The shop had {work} of work. Your chance of delivering by {day} was {on_time}; "
                "by {best} it was {best_on_time}."
            ),
            "too_late": tr(
                "In this class, {accept} wait until {day}, but {best_accept} accept "
                "{best}. Your chance of delivering by then was {best_on_time}."
            ),
            "took_poor_work": tr(
                "The order brings {brings}, but the shop already had {work} of work. Later "
                "customers would bring about {congestion} for the same shop time."
            ),
            "refused_good_work": tr(
                "Promised for {best}, the order was worth {best_worth} after all costs."
            ),
            "asked_too_little": tr(
                "The desk would have asked {best_extra} extra for that date. You asked {extra}."
            ),
            "asked_too_much": tr(
                "Asking {extra} extra risked losing the order. The desk would ask {best_extra}."
            ),
            "below_minimum": tr(
                "{day} may pay, but it puts this order or another under its on-time minimum, "
                "so the desk would not promise it."
            ),
            "refused_key_account": tr("A key account always gets a date. The desk's was {best}."),
        }[slip]
    return text.format(
        day=formats.promise(yours.due),
        best=formats.promise(best.due),
        work=days(decision.work_ahead),
        route=working_days(route_days(record, decision)),
        on_time=chance(yours.on_time),
        best_on_time=chance(best.on_time),
        accept=chance(yours.acceptance),
        best_accept=chance(best.acceptance),
        brings=formats.money(revenue + yours.surcharge),
        delay=formats.money(yours.displacement_cost),
        lateness=formats.money(yours.late_cost + yours.displacement_cost),
        congestion=formats.money(yours.congestion_cost),
        best_worth=formats.money(best.worth + best.surcharge),
        extra=formats.money(yours.surcharge),
        best_extra=formats.money(best.surcharge),
    )
