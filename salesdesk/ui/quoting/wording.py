"""The desk's sentences, in a rep's words."""

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.advice import Advice, Delay
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats, chance, percent, shortened, working_days

# A smaller change in a chance says nothing, and in a sampled one may be noise.
_NOTICEABLE = 0.015
_HARDLY_ANYONE = 0.02


def formats_of(situation: Situation) -> Formats:
    return Formats(situation.scenario, situation.now)


def order_name(order: Order) -> str:
    return f"{order.reference} {order.inquiry.customer}".strip()


def place_in_line(position: int) -> str:
    return tr("first in line") if position == 1 else tr("place {n} in line", n=position)


def raw_chance_note(situation: Situation) -> str:
    """Empty once the shop has been simulated."""
    known = situation.solution.on_time_map is not None
    return "" if known else tr("Chances do not count later orders yet.")


def why(advice: Advice, offer: Offer) -> str:
    """Whom the offer overtakes or delays, and what that costs."""
    formats, delays = formats_of(advice.situation), advice.delays(offer)
    if advice.is_sampled:
        # With routes, any new order stirs many others a little.
        delays = [delay for delay in delays if is_noticeable(delay, formats)]
        if not delays:
            return tr("No other order would notice it.")
    if not delays:
        if offer.position == 1:
            return tr("The shop is free, so it starts first and delays nobody.")
        return tr("It joins the end of the line and delays nobody.")
    worst = max(delays, key=lambda delay: delay.cost)
    offer = advice.total(offer)
    costs = round(offer.displacement_cost, formats.decimals) > 0
    cost = formats.money(offer.displacement_cost) if costs else tr("next to nothing")
    said = {"order": shortened(order_name(worst.order)), "cost": cost}
    if advice.is_sampled:
        sentence = trn(
            "It delays {order}, at an expected cost of {cost}.",
            "It delays {n} orders, at an expected cost of {cost}.",
            len(delays),
            **said,
        )
    else:
        sentence = trn(
            "It goes ahead of {order}, at an expected cost of {cost}.",
            "It goes ahead of {n} orders, at an expected cost of {cost}.",
            len(delays),
            **said,
        )
    return sentence + (_hardest_hit(worst) if len(delays) > 1 else "")


def is_noticeable(delay: Delay, formats: Formats) -> bool:
    fell = _differ(delay.on_time_before, delay.on_time_after)
    return fell or delay.cost > formats.trifle


def key_account_note(advice: Advice, offer: Offer) -> str:
    """Empty unless anybody else would be declined."""
    if advice.key_account_cost is None:
        return ""
    formats, offer = formats_of(advice.situation), advice.total(offer)
    if round(offer.worth, formats.decimals) >= 0:
        return tr("A key account, so it gets a date where others would be declined.")
    return tr(
        "A key account is not declined. This order would cost the shop about {cost}.",
        cost=formats.money(-offer.worth),
    )


def what_would_pay(advice: Advice) -> tuple[str, str]:
    """Where the advice is to decline: a headline, and the date that goes with it."""
    formats, safe = formats_of(advice.situation), advice.best_or_safe
    extra, price = advice.shortfall(advice.total(safe).worth), advice.whole.price
    day = formats.promise(advice.promise(safe), long=bool(extra))
    said = {"day": day, "chance": chance(advice.on_time_forecast(safe))}
    if not extra:
        return tr("Not before {day}", day=day), tr(
            "It pays at that date, {chance} on time.", **said
        )
    headline = tr("Pays at {extra} more", extra=formats.money(extra))
    if price is not None:
        headline = tr("Pays from {price}", price=formats.money(formats.rounded_up(price + extra)))
    return headline, tr("For {day}, {chance} on time.", **said)


def why_decline(advice: Advice) -> str:
    money = formats_of(advice.situation).money
    safe, reason = advice.earliest_safe, advice.decline_reason
    if reason in ("floor", "too_slow") and safe and _hardly_waited_for(advice, safe):
        return tr(
            "It needs {days} to be safe, and customers of the class {name} hardly wait that long.",
            days=working_days(round(safe.lead_time, 1)),
            name=shortened(advice.customer_class.name),
        )
    match reason:
        case "no_margin":
            return tr("The order brings no margin, so no date can make it pay.")
        case "floor":
            return tr(
                "Every date that this customer might take is either under the {minimum} on-time "
                "minimum or would push another order under its own.",
                minimum=percent(advice.customer_class.min_on_time),
            )
        case "congestion":
            return tr(
                "The shop is busy. The time that this order takes would earn about {cost} from "
                "later inquiries, and it brings {revenue}.",
                cost=money((advice.total(safe) if safe else advice.quoter).congestion_cost),
                revenue=money(advice.whole.revenue),
            )
    return tr(
        "At every date that this customer might take, lateness, delays to others and the work "
        "that it crowds out cost more than its {revenue}.",
        revenue=money(advice.whole.revenue),
    )


def minimum_warning(advice: Advice, offer: Offer) -> str:
    scenario, delays = advice.situation.scenario, advice.delays(offer)
    worst = min(each.offer.on_time_probability for each in advice.deliveries(offer))
    return minimums_crossed(scenario, advice.inquiry, worst, delays)


def minimums_crossed(
    scenario: Scenario, inquiry: Inquiry, on_time: float, delays: list[Delay]
) -> str:
    minimums = {
        customer_class.name: customer_class.min_on_time for customer_class in scenario.classes
    }
    warnings, minimum = [], minimums.get(inquiry.class_name, 0.0)
    # The best exact quote sits on the minimum, and dips under it as the clock moves.
    if on_time < minimum - 0.005:
        warnings.append(
            tr("This is under the {minimum} on-time minimum.", minimum=percent(minimum))
        )
    if harmed := [delay for delay in delays if delay.harmed]:
        worst = max(harmed, key=lambda delay: delay.on_time_before - delay.on_time_after)
        warnings.append(
            trn(
                "It pushes {order} under its on-time minimum.",
                "It pushes {n} orders under their on-time minimums, {order} most of all.",
                len(harmed),
                order=shortened(order_name(worst.order)),
            )
        )
    return " ".join(warnings)


def chance_change(before: float, after: float) -> str:
    return f"{chance(before)} → {chance(after)}" if _differ(before, after) else chance(after)


def _hardly_waited_for(advice: Advice, offer: Offer) -> bool:
    return float(advice.customer_class.acceptance.probability(offer.lead_time)) < _HARDLY_ANYONE


def _differ(before: float, after: float) -> bool:
    return abs(before - after) >= _NOTICEABLE and chance(before) != chance(after)


def _hardest_hit(delay: Delay) -> str:
    if not _differ(delay.on_time_before, delay.on_time_after):
        return ""
    return " " + tr(
        "Hardest hit is {order}: {change} on time.",
        order=shortened(order_name(delay.order)),
        change=chance_change(delay.on_time_before, delay.on_time_after),
    )
