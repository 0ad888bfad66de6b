"""Where an offer's lead time goes: the waits, the queues and the work that make its date."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from salesdesk.model.deliveries import release_time
from salesdesk.model.routes import Step
from salesdesk.model.step_graph import predecessors
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.forecaster import Span
from salesdesk.quoting.offer import Offer

# A cause that takes less than this share of the time through the shop is not worth saying.
_LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Cause:
    spent_on: Literal["release", "wait", "queue", "work", "transit"]
    name: str
    """Of the wait or the work centre. Empty for the machine of a shop that has just one."""
    days: float
    until: datetime | None = None
    """Where a date ends the wait."""


def deciding_spans(steps: Sequence[Step], spans: Sequence[Span]) -> list[Span]:
    """The branch that ends last, and wherever branches join the one that came last."""
    before, by_index = predecessors(steps), {span.step - 1: span for span in spans}
    path: list[Span] = []
    while spans:
        path.append(max(spans, key=lambda span: (span.end, span.step)))
        spans = [by_index[index] for index in before[path[-1].step - 1] if index in by_index]
    return path[::-1]


def deciding_line(advice: Advice, offer: Offer) -> int:
    """From 1, or 0 where the inquiry has just one."""
    steps, spans = advice.inquiry.steps, advice.quoter.timings(offer)[-1].spans
    return max(steps[span.step - 1].line for span in deciding_spans(steps, spans))


def causes(advice: Advice, offer: Offer, most: int = 4) -> list[Cause]:
    """The longest stretches of the deciding branch, in the order in which they come."""
    spans, situation = advice.quoter.timings(offer)[-1].spans, advice.situation
    found, reached = [], 0.0
    release = release_time(situation.scenario, advice.inquiry, advice.promise(offer))
    if release and release > situation.now:
        reached = situation.time.days_between(situation.now, release)
        found.append(Cause("release", "", reached, release))
    for span in deciding_spans(advice.inquiry.steps, spans):
        step, days = advice.inquiry.steps[span.step - 1], span.end - span.start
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
