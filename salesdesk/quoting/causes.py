"""Where an offer's lead time goes: the waits, the queues and the work that make its date."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from salesdesk.model.inquiry import steps_of
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.offer import Offer

# A cause that takes less than this share of the time through the shop is not worth saying.
_LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Cause:
    spent_on: Literal["wait", "queue", "work", "transit"]
    name: str
    """Of the wait or the work centre. Empty for the machine of a shop that has just one."""
    days: float
    until: datetime | None = None
    """Where a date ends the wait."""


def causes(advice: Advice, offer: Offer, most: int = 4) -> list[Cause]:
    """The longest stretches, in the order in which they come."""
    spans = advice.quoter.timings(offer)[-1].spans
    found, reached = [], 0.0
    for step, span in zip(steps_of(advice.situation.scenario, advice.inquiry), spans, strict=True):
        days = span.end - span.start
        if step.wait:
            found.append(Cause("transit" if step.transit else "wait", step.wait, days, step.until))
        else:
            found += [Cause("queue", step.at, span.start - reached), Cause("work", step.at, days)]
        reached = span.end
    longest = sorted(found, key=lambda cause: -cause.days)[:most]
    return [
        cause
        for cause in found
        if any(cause is each for each in longest) and cause.days >= _LEAST_SHARE * reached
    ] or longest[:1]
