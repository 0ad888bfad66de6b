"""A date that holds even if the order comes on the quote's last day."""

from dataclasses import replace
from datetime import datetime

from msgspec.structs import replace as edited

from salesdesk.model.rfq import Rfq
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal


def firm_deal(advice: Advice, deal: Deal, rfq: Rfq, ordered_by: datetime) -> tuple[Advice, Deal]:
    """The deal's own date if that is still safe, and otherwise the first one after it that is."""
    situation = advice.situation
    inquiry = advice.whole.with_material_ready(rfq.ready_for(situation.scenario, ordered_by))
    firm = Advice(situation, edited(inquiry, ordered_by=ordered_by))
    named = firm.offer_for_date(deal.due)
    offer = firm.firm_from(named)
    if offer is not named:
        # A rush fee was for the date that they will not get.
        return firm, replace(firm.deal(offer), advised=offer)
    return firm, replace(
        firm.deal(offer, deal.surcharge, deal.deadline), due=deal.due, advised=offer
    )
