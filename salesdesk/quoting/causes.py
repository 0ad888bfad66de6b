"""Where an offer's lead time goes: the waits, the queues and the work that make its date."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from math import inf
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
    spent_on: Literal["release", "wait", "delay", "queue", "people", "work", "transit"]
    name: str
    """Of the wait, the work centre or the crew. Empty in a shop of one machine."""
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
    scenario, found, reached = situation.scenario, [], 0.0
    release = release_time(scenario, advice.inquiry, advice.promise(offer))
    if release and release > situation.now:
        reached = situation.time.days_between(situation.now, release)
        found.append(Cause("release", "", reached, release))
    staffed = _queues_with_people_to_spare(advice, offer, reached) if scenario.scarce_crews else {}
    for span in deciding_spans(advice.inquiry.steps, spans):
        step, days = advice.inquiry.steps[span.step - 1], span.end - span.start
        if step.wait:
            found.append(Cause("transit" if step.transit else "wait", step.wait, days, step.until))
        else:
            found += [Cause("delay", step.at, delay)] if (delay := scenario.delay_of(step)) else []
            queue, crew = span.start - reached - delay, scenario.crew_of(scenario.centre(step.at))
            queue = max(queue, 0.0) if delay else queue
            for_people = (
                min(max(queue + delay - staffed.get(span.step, inf), 0.0), queue) if crew else 0
            )
            found.append(Cause("queue", step.at, queue - for_people))
            found += [Cause("people", crew.name, for_people)] if crew and for_people else []
            found.append(Cause("work", step.at, days))
        reached = span.end
    longest = sorted(found, key=lambda cause: -cause.days)[:most]
    return [
        cause
        for cause in found
        if any(cause is each for each in longest) and cause.days >= _LEAST_SHARE * reached
    ] or longest[:1]


def _queues_with_people_to_spare(advice: Advice, offer: Offer, begins: float) -> dict[int, float]:
    """By step, how long it would queue if only machines were scarce."""
    spans = advice.with_people_to_spare.quoter.timings(offer)[-1].spans
    ends, before = {span.step - 1: span.end for span in spans}, predecessors(advice.inquiry.steps)
    return {
        span.step: span.start - max([begins, 0.0, *(ends[n] for n in before[span.step - 1])])
        for span in spans
    }
