"""The desk's sentences, in a rep's words."""

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.advice import Advice, Delay
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats, chance, days, percent, trimmed


def formats_of(situation: Situation) -> Formats:
    return Formats(situation.scenario, situation.now)


def order_name(order: Order) -> str:
    return f"{order.reference} {order.inquiry.customer}".strip()


def place_in_line(position: int) -> str:
    return tr("first in line") if position == 1 else tr("place {n} in line", n=position)


def why(advice: Advice, offer: Offer) -> str:
    """Whom the offer overtakes, and what that costs."""
    delays = advice.delays(offer)
    if not delays:
        if offer.position == 1:
            return tr("The shop is free, so it starts first and delays nobody.")
        return tr("It joins the end of the line and delays nobody.")
    worst = max(delays, key=lambda delay: delay.cost)
    formats = formats_of(advice.situation)
    noticeable = round(offer.displacement_cost, formats.decimals)
    cost = formats.money(offer.displacement_cost) if noticeable else tr("next to nothing")
    return trn(
        "It goes ahead of {order}, at an expected cost of {cost}.",
        "It goes ahead of {n} orders, at an expected cost of {cost}.",
        len(delays),
        order=_short(order_name(worst.order)),
        cost=cost,
    ) + (_hardest_hit(worst) if len(delays) > 1 else "")


def why_decline(advice: Advice) -> str:
    money = formats_of(advice.situation).money
    match advice.decline_reason:
        case "no_margin":
            return tr("The order brings no margin, so no date can make it pay.")
        case "floor":
            return tr(
                "Every date that this customer might take is either under the {floor} on-time "
                "floor or would push another order under its own.",
                floor=percent(advice.customer_class.min_on_time),
            )
        case "congestion":
            return tr(
                "The shop is busy. The time that this order takes would earn about {cost} from "
                "later inquiries, and it brings {revenue}.",
                cost=money(advice.quoter.congestion_cost),
                revenue=money(advice.inquiry.revenue),
            )
    return tr(
        "At every date that this customer might take, lateness, delays to others and the work "
        "that it crowds out cost more than its {revenue}.",
        revenue=money(advice.inquiry.revenue),
    )


def floor_warning(advice: Advice, offer: Offer) -> str:
    scenario, delays = advice.situation.scenario, advice.delays(offer)
    return floors_crossed(scenario, advice.inquiry, offer.on_time_probability, delays)


def floors_crossed(
    scenario: Scenario, inquiry: Inquiry, on_time: float, delays: list[Delay]
) -> str:
    floors = {
        customer_class.name: customer_class.min_on_time for customer_class in scenario.classes
    }
    warnings, floor = [], floors.get(inquiry.class_name, 0.0)
    # The best exact quote sits on the floor, and dips under it as the clock moves.
    if on_time < floor - 0.005:
        warnings.append(tr("This is under the {floor} on-time floor.", floor=percent(floor)))
    if harmed := [delay for delay in delays if delay.harmed]:
        worst = max(harmed, key=lambda delay: delay.on_time_before - delay.on_time_after)
        warnings.append(
            trn(
                "It pushes {order} under its floor.",
                "It pushes {n} orders under their floors, {order} most of all.",
                len(harmed),
                order=_short(order_name(worst.order)),
            )
        )
    return " ".join(warnings)


def chance_change(before: float, after: float) -> str:
    shown = chance(before), chance(after)
    return shown[1] if shown[0] == shown[1] else f"{shown[0]} → {shown[1]}"


def describe_row(row: Forecast, situation: Situation) -> list[str]:
    """Everything about one row of the timeline, a line a fact."""
    formats, order, asked = formats_of(situation), row.order, row.order.inquiry

    def when(days_ahead: float) -> str:
        return formats.moment(situation.time.after(situation.now, days_ahead))

    lines = [
        tr("The offer") if row.is_offer else order_name(order),
        tr(
            "{customer_class}, size {size}, margin {revenue}",
            customer_class=asked.class_name,
            size=trimmed(asked.size),
            revenue=formats.money(asked.revenue + order.surcharge),
        ),
        *(f"{trimmed(line.quantity)} × {line.product}" for line in asked.lines[:6]),
        tr("Due {day}", day=formats.promise(order.due, long=True)),
        tr("Expected to finish {when}", when=when(row.finish)),
        tr("8 times in 10 from {a} to {b}", a=when(row.finish_early), b=when(row.finish_late)),
        tr(
            "On time: {chance}",
            chance=chance_change(row.on_time_before or row.on_time, row.on_time),
        ),
    ]
    if row.on_time_before is not None:
        lines.append(tr("The offer's delay costs {cost}", cost=formats.money(row.delay_cost)))
    if order.started_at:
        lines.append(
            tr(
                "Running for {time}",
                time=days(situation.book.days_under_way(order, situation.time, situation.now)),
            )
        )
    if row.overrun:
        lines.append(tr("It has overrun every usual time, so what remains is a guess."))
    if order.held_until:
        lines.append(tr("A held slot, until {when}", when=formats.moment(order.held_until)))
    return lines


def _hardest_hit(delay: Delay) -> str:
    if chance(delay.on_time_before) == chance(delay.on_time_after):
        return ""
    return " " + tr(
        "Hardest hit is {order}: {change} on time.",
        order=_short(order_name(delay.order)),
        change=chance_change(delay.on_time_before, delay.on_time_after),
    )


def _short(name: str) -> str:
    return name if len(name) <= 32 else name[:31] + "…"
