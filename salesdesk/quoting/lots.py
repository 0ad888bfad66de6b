"""Whether a line would be done sooner as several lots, which spread over machines and overlap."""

from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.model.checks import MOST_STEPS
from salesdesk.model.routes import work_hours
from salesdesk.model.step_graph import in_lots
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.causes import deciding_line
from salesdesk.support.progress import Progress, unwatched

_LOTS_TRIED = 2, 3, 4
# In working days. Each further lot costs its set-ups, so it must gain about a day too.
_WORTH_SAYING = 0.9
# As a share of the margin, unless more customers make up for it.
_MOST_COST = 0.05


class BetterInLots(NamedTuple):
    line: int
    """Among the whole inquiry's, from 0."""
    lots: int
    days_gained: float


def better_in_lots(advice: Advice, progress: Progress = unwatched) -> BetterInLots | None:
    """For the line that decides the first date, if lots make that sooner at little cost."""
    asked, offer = advice.inquiry, advice.best or advice.earliest_safe
    if offer is None or advice.meets_wanted(offer) or not asked.lines or asked.is_one_job:
        return None
    line = deciding_line(advice, offer)
    chosen = [i for i, step in enumerate(asked.steps) if step.line == line and not step.transit]
    if bool(line) != (len(asked.lines) > 1) or any(asked.steps[i].pieces for i in chosen):
        return None
    index = max(line - 1, 0)
    shipped = advice.whole.deliveries[0].quantities if advice.whole.deliveries else None
    place = [i for i, count in enumerate(shipped) if count][index] if shipped else index

    found, best, quantity = None, offer, asked.lines[index].quantity
    for lots in _LOTS_TRIED:
        progress(0.0)
        if lots > quantity or len(advice.whole.steps) + lots * len(chosen) > MOST_STEPS:
            break
        steps = in_lots(asked.steps, chosen, quantity, lots)
        growth = work_hours(steps) / asked.hours
        split = replace(asked, steps=steps, late_cost=asked.late_cost * growth)
        other = Advice(advice.situation, split).best
        if not other or other.lead_time > best.lead_time - _WORTH_SAYING:
            break
        is_cheap = other.worth >= offer.worth - _MOST_COST * abs(asked.revenue)
        if is_cheap or other.expected_gain >= best.expected_gain:
            found, best = BetterInLots(place, lots, offer.lead_time - other.lead_time), other
    return found
