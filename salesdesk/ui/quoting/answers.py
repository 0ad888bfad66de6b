"""The slow part of what the quoting widgets show. Any thread may call.

`Advice` keeps what it works out, so after these calls the widgets can ask it without waiting.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from salesdesk.model.checks import MOST_MONEY
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.causes import causes
from salesdesk.quoting.deadlines import Deadline
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.risk import Forecast, forecast, forecast_with
from salesdesk.quoting.situation import Situation
from salesdesk.ui.quoting.fee_wording import is_promisable

# What the rep asked for, such as the next date: from the deal so far to the new one.
Move = Callable[[Advice, Deal | None], Deal | None]


@dataclass(frozen=True)
class BoardFigures:
    standing: list[Forecast]
    days_of_work: float
    rows: list[Forecast]
    """With the offer, if there is one."""
    deal: Deal | None = None
    offer: Offer | None = None
    """The deal as it stands now."""
    way_out: Deal | None = None
    """Where there is no deal and the advice is to decline: the date to name all the same."""


class Bargain(NamedTuple):
    terms: Negotiation | None
    instead: Negotiation | None
    """The earliest safe date that their offer pays for. With no offer, set if theirs is unsafe."""


def work_out(
    situation: Situation,
    standing: list[Forecast] | None,
    advice: Advice | None,
    deal: Deal | None,
    moves: Sequence[Move],
) -> BoardFigures:
    """Without moves, the deal keeps its date and only its figures are new."""
    standing = forecast(situation) if standing is None else standing
    if advice is None:
        return BoardFigures(standing, situation.days_of_work, standing)
    for move in moves:
        deal = move(advice, deal)
    offer = deal.offer if deal else None
    if deal and not moves:
        offer = advice.offer_for_date(deal.due, negotiated=deal.deadline is not None)
        deal = replace(deal, later=advice.later_deals(offer))
    prepare(advice, offer)
    rows = forecast_with(advice, offer) if offer else standing
    way_out = None if deal or advice.best else safe_deal(advice)
    return BoardFigures(standing, situation.days_of_work, rows, deal, offer, way_out)


def prepare(advice: Advice, offer: Offer | None) -> None:
    """Work out all that `OfferCard` and `wording` ask about the offer, or about declining."""
    if not advice.is_sampled:
        return
    if advice.decline_reason or offer is None:
        causes(advice, advice.best_or_safe)
        advice.total(advice.best_or_safe)
    if offer:
        advice.delays(offer)
        for own, _, _ in advice.deliveries(offer):
            if own.wanted_in is not None:
                own.near(own.wanted_in)
        causes(advice, offer)


def bargain(advice: Advice, deadline: Deadline | None, offered: float | None) -> Bargain:
    terms = None if deadline is None else advice.terms_to_suggest(deadline)
    prepare(advice, terms.offer if terms else advice.best)
    if offered is None and (terms is None or is_promisable(terms.offer)):
        return Bargain(terms, None)
    return Bargain(terms, advice.earliest_for(MOST_MONEY if offered is None else offered))


def best_deal(advice: Advice, _: Deal | None = None) -> Deal | None:
    return advice.deal(advice.best) if advice.best else None


def safe_deal(advice: Advice, _: Deal | None = None) -> Deal:
    return advice.deal((advice.best and advice.first_safe) or advice.best_or_safe)


def stepped_deal(direction: int, advice: Advice, deal: Deal | None) -> Deal:
    lead_time = deal.offer.lead_time if deal else None
    return advice.deal(advice.near(advice.step_from(lead_time, direction)))
