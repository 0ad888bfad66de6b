"""What to ask for a faster date or a change, and what to say to the customer's offer."""

from typing import NamedTuple

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.change import Change
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.rush_fee import round_amount
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, chance
from salesdesk.ui.quoting.wording import formats_of

# A date with less of a chance is not for sale.
HOPELESS = 0.05


class FeeAdvice(NamedTuple):
    headline: str
    text: str


def is_promisable(offer: Offer) -> bool:
    return offer.keeps_minimums and offer.on_time_probability >= HOPELESS


def fee_advice(
    formats: Formats,
    fee: float,
    priced: Negotiation | Change,
    *,
    on_time: float,
    safe: bool,
    key_account: bool,
    basis: str = "",
) -> FeeAdvice:
    """`basis` says where a fee comes from that is not the surcharge, rounded up."""
    surcharge, lowest = map(formats.rounded_up, (priced.surcharge, priced.min_surcharge))
    amounts = {"fee": fee, "surcharge": surcharge, "lowest": lowest}
    said = {name: formats.money(amount) for name, amount in amounts.items()}
    if on_time < HOPELESS:
        return FeeAdvice(tr("It cannot be done by then"), tr("No rush fee would change that."))
    if not fee:
        headline, sentences = tr("Accept at the usual price"), [tr("The shop loses nothing by it.")]
        if not safe:
            sentences = [tr("A rush fee would not make it any safer.")]
        elif basis:
            sentences = [basis]
        elif surcharge and isinstance(priced, Negotiation) and not priced.is_rush:
            sentences = [tr("That is no sooner than the usual quote.")]
        elif surcharge:
            sentences = [tr("The surcharge, {surcharge}, is too little to ask for.", **said)]
    else:
        headline = tr("Ask {fee} more", **said)
        sentences = ["" if safe else tr("If you promise it anyway, ask {fee} more.", **said), basis]
        if lowest and key_account:
            sentences.append(tr("Under {lowest}, keeping this key account costs money.", **said))
        elif lowest:
            sentences.append(tr("Go no lower than {lowest}: under that, let the order go.", **said))
        elif safe:
            sentences.append(tr("Even the usual price beats losing the order."))
    text = " ".join(filter(None, sentences))
    return FeeAdvice(headline if safe else tr("Not safe to promise"), text)


def basis_of_fee(advice: Advice, terms: Negotiation, fee: float) -> str:
    scenario = advice.situation.scenario
    if advice.quoted_fee(terms) is not None:
        return tr("That is what their quote says.")
    if not fee or fee <= round_amount(scenario, terms.surcharge):
        return ""
    if any(fee == quoted for _, quoted in advice.quoted):
        return tr("Their quote already asks that for a slower date.")
    if fee == scenario.min_rush_fee:
        return tr("That is the shop's least rush fee.")
    return tr("That covers the date's cost if they would have ordered anyway.")


def surcharge_lines(advice: Advice, terms: Negotiation) -> list[tuple[str, str]]:
    """What the deadline costs against the usual quote, line by line, and then the sum."""
    formats, offer, usual = formats_of(advice.situation), terms.offer, terms.usual
    if usual is None:
        lines = {
            tr("Delay to other orders"): offer.displacement_cost,
            tr("Lateness risk"): offer.late_cost,
            tr("Later work crowded out"): offer.congestion_cost,
            tr("Its margin"): -offer.revenue,
        }
    else:
        sure = tr("Saved: the usual date wins only {chance}")
        lines = {
            tr("Delay to other orders"): offer.displacement_cost,
            tr("Lateness risk"): offer.late_cost,
            tr("The usual date's delays and risk"): -usual.displacement_cost - usual.late_cost,
            tr("More later work crowded out"): offer.congestion_cost - usual.congestion_cost,
            sure.format(chance=chance(usual.acceptance_probability)): terms.z1 - usual.worth,
        }
    shown = [
        (text, formats.money(sum_)) for text, sum_ in lines.items() if round(sum_, formats.decimals)
    ]
    total = tr("Surcharge") if terms.z1 >= terms.z2 else tr("Surcharge, never below zero")
    return [*shown, (total, formats.money(formats.rounded_up(terms.surcharge)))] if shown else []


def reply_to_offer(
    advice: Advice, terms: Negotiation | None, offered: float | None, instead: Negotiation | None
) -> tuple[str, bool]:
    """The sentence, and whether it is a warning. `instead` is a safe date to propose."""
    formats = formats_of(advice.situation)
    said = {"amount": formats.money(offered or 0.0)}
    if instead:
        said["day"] = formats.promise(advice.promise(instead.offer))
        said["chance"] = chance(advice.on_time_forecast(instead.offer))
    if offered is None:
        first = tr("The first safe date is {day} ({chance} on time).")
        return first.format(**said) if instead else "", False
    verdict = terms.verdict(offered) if terms else None
    if terms and verdict == "take" and advice.quoted and offered < advice.rush_fee(terms):
        verdict = "concede"
    sentence = {
        None: "",
        "take": tr("Take it."),
        "concede": tr("Take it only if they will go no higher."),
        "refuse": tr("Do not take it: the shop would be worse off."),
    }[verdict]
    if terms and terms.offer.on_time_probability < HOPELESS:
        sentence, verdict = tr("Do not take it: the date cannot be met."), "refuse"
    elif terms and verdict != "refuse" and not terms.offer.keeps_minimums:
        covers = tr("It covers the cost, but the date is not safe.")
        sentence = covers if verdict == "take" else tr("The date is not safe.")
    reach = (
        tr("The earliest date that {amount} pays for is {day} ({chance} on time).", **said)
        if instead
        else tr("{amount} pays for no safe date in full.", **said)
    )
    return f"{sentence} {reach}".strip(), verdict == "refuse"
