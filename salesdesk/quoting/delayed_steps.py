"""Which steps of a book have their delay still before them, and how much of it has passed."""

import math
from collections import Counter
from datetime import datetime
from typing import NamedTuple

from salesdesk.floor.shop_floor import earliest_start
from salesdesk.model.delays import is_delayed, still_lying
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario import Scenario


class DelayProgress(NamedTuple):
    days: float = 0.0
    over: float = 0.0
    """The chance that the delay has ended, though nothing shows it."""


def lying_steps(
    scenario: Scenario, book: OrderBook, now: datetime
) -> dict[tuple[int, int], DelayProgress]:
    """By the order's place in the book and the step's id."""
    if not scenario.has_delays:
        return {}
    found: dict[tuple[int, int], DelayProgress] = {}
    running = Counter(each.step.at for _, each in book.running)
    for place, order in enumerate(book.orders):
        start = earliest_start(scenario, order) or order.booked_at
        for each in (e for e in order.operations if not e.state.done and is_delayed(scenario, e)):
            centre, work = scenario.centre(each.step.at), scenario.days_of(each.step)
            if each.running:
                # Its start was taken for granted. Once it is overdue, it may never have started.
                elapsed = book.days_under_way(each, scenario, now)
                lying = still_lying(centre, lain := centre.delay_days + elapsed, work)
                if elapsed > work and lying > 0.5:
                    found[place, each.id] = DelayProgress(lain, 1 - lying)
            elif order.status == "open" and each in order.current:
                since = max(order.ready_at(each), start)
                lain = max(scenario.time.ordinary.days_between(since, now), 0.0)
                is_full = running[centre.name] >= centre.machines
                queues = is_full or scenario.crew_of(centre) in scenario.scarce_crews
                lying = still_lying(centre, lain, math.inf if queues else work)
                found[place, each.id] = DelayProgress(lain, 1 - lying)
            else:
                found[place, each.id] = DelayProgress()
    return found
