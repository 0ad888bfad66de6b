"""What to ask for a faster date or a change, and what to say to the customer's offer."""

from typing import NamedTuple

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.change import Change
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, chance
from salesdesk.ui.quoting.wording import formats_of


class FeeAdvice(NamedTuple):
    headline: str
    text: str


def fee_advice(
    formats: Formats, fee: float, priced: Negotiation | Change, *, safe: bool, key_account: bool
) -> FeeAdvice:
    """The rush fee, with the surcharge that it comes from beside it."""
    surcharge, lowest = map(formats.rounded_up, (priced.surcharge, priced.min_surcharge))
    amounts = {"fee": fee, "surcharge": surcharge, "lowest": lowest}
    said = {name: formats.money(amount) for name, amount in amounts.items()}
    if not fee:
        headline, sentences = tr("Accept at the usual price"), [tr("The shop loses nothing by it.")]
        if not safe:
            sentences = [tr("A rush fee would not make it any safer.")]
        elif surcharge and isinstance(priced, Negotiation) and not priced.is_rush:
            sentences = [tr("That is no sooner than the usual quote.")]
        elif surcharge:
            sentences = [tr("The surcharge, {surcharge}, is too little to ask for.", **said)]
    else:
        headline = tr("Ask {fee} more", **said)
        sentences = [
            "" if safe else tr("If you promise it anyway, ask {fee} more.", **said),
            tr("It costs the shop {surcharge} (the surcharge).", **said),
        ]
        if not lowest:
            sentences.append(tr("Even the usual price beats losing the order."))
        elif key_account:
            sentences.append(tr("Under {lowest}, keeping this key account costs money.", **said))
        else:
            sentences.append(tr("Go no lower than {lowest}: under that, let the order go.", **said))
    text = " ".join(filter(None, sentences))
    return FeeAdvice(headline if safe else tr("Not safe to promise"), text)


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
    sentence = {
        None: "",
        "take": tr("Take it."),
        "concede": tr("Take it only if they will go no higher."),
        "refuse": tr("Do not take it: the shop would be worse off."),
    }[verdict]
    if terms and verdict != "refuse" and not terms.offer.keeps_minimums:
        covers = tr("It covers the cost, but the date is not safe.")
        sentence = covers if verdict == "take" else tr("The date is not safe.")
    reach = (
        tr("The earliest safe date that {amount} pays for is {day} ({chance} on time).", **said)
        if instead
        else tr("{amount} pays for no safe date in full.", **said)
    )
    return f"{sentence} {reach}".strip(), verdict == "refuse"
