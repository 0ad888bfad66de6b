"""What the training game says of a decision, against the desk's advice."""

from salesdesk.floor.opening_hours import cost_of
from salesdesk.support.i18n import tr
from salesdesk.training.mistakes import is_within_a_day, mistake_of, route_days
from salesdesk.training.record import Decision, GameRecord
from salesdesk.ui.common.formats import chance, days, working_days
from salesdesk.ui.training.wording import answer, date_or_lead_time, formats_of

_HARDLY_ANY = 0.02


def feedback(record: GameRecord, customer: int) -> list[str]:
    """A whole call against the advice. After haggling, each line names the move that it judges."""
    first, *haggled = (each for each in record.you.decisions if each.customer == customer)
    if not haggled:
        return [verdict(record, first)]
    day = answer(record, first, first.terms)
    lines = [tr("Your first quote, {day}: {verdict}", day=day, verdict=verdict(record, first))]
    for each in [each for each in haggled if mistake_of(record, each)] or haggled[-1:]:
        lines.append(tr("On their deadline: {verdict}", verdict=verdict(record, each)))
    return lines


def verdict(record: GameRecord, decision: Decision) -> str:
    mistake = mistake_of(record, decision)
    if mistake is None:
        if decision.terms == decision.advised:
            return tr("The desk would have done the same.")
        if decision.given_up and decision.advised and is_within_a_day(record, decision):
            best = answer(record, decision, decision.advised)
            return tr("Good: that is within a day of the desk's answer, {best}.", best=best)
        return tr("That was as good as the desk's answer.")
    if mistake in ("below_minimum", "refused_key_account"):
        return why(record, decision)
    loss = formats_of(record).money(decision.given_up)
    text = tr("That gave up {loss} on average.")
    if (count := len(record.sample.customers[decision.customer].quantities)) > 1:
        text = tr("That gave up {loss} on average, as they want this quantity one time in {count}.")
    return f"{text.format(loss=loss, count=count)} {why(record, decision)}"


def why(record: GameRecord, decision: Decision) -> str:
    """What was wrong with a decision."""
    formats, mistake = formats_of(record), mistake_of(record, decision)
    yours, best = decision.terms or decision.advised, decision.advised or decision.terms
    if mistake is None or yours is None or best is None:
        return ""
    revenue = record.sample.customers[decision.customer].inquiry.revenue
    more_delay = yours.displacement_cost - best.displacement_cost
    crowds_out = yours.congestion_cost >= yours.late_cost + yours.displacement_cost
    if mistake == "too_early" and more_delay > yours.late_cost - best.late_cost:
        text = tr("{day} pushed other orders back, at a cost of {delay}. {best} would pay better.")
    elif mistake == "too_early" and (own := route_days(record, decision)):
        text = (
            tr("Its route alone takes about {route}, however empty the shop is.")
            if yours.lead_time < own
            else tr("Its route takes about {route}, and the queues on the way add to that.")
        ) + tr(" Your chance of keeping {day} was {on_time}; for {best} it was {best_on_time}.")
    elif mistake == "took_poor_work" and not crowds_out:
        text = tr("The order brings {brings}, but would cost about {lateness} in late deliveries.")
    elif mistake == "too_late" and yours.acceptance < _HARDLY_ANY:
        text = tr("Hardly anyone in this class accepts {day}, but {best_accept} accept {best}.")
    else:
        text = {
            "too_early": tr(
                "The shop had {work} of work. Your chance of keeping {day} was {on_time}; "
                "for {best} it was {best_on_time}."
            ),
            "too_late": tr(
                "In this class, {accept} accept {day}, but {best_accept} accept "
                "{best}. Your chance of keeping that was {best_on_time}."
            ),
            "took_poor_work": tr(
                "The order brings {brings}, but the shop already had {work} of work. Later "
                "customers would bring about {congestion} for the same shop time."
            ),
            "refused_good_work": tr("At {best}, the order was worth {best_worth} after all costs."),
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
            "missed_overtime": tr(
                "With overtime for {shifts}, {best} was {best_on_time} on time. The desk would "
                "have booked it, at {best_extra} extra."
            ),
            "refused_key_account": tr("A key account always gets a date. The desk's was {best}."),
        }[mistake]
    return text.format(
        day=date_or_lead_time(record, decision, yours),
        best=date_or_lead_time(record, decision, best),
        shifts=formats.money(cost_of(best.overtime)),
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
