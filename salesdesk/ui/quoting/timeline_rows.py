"""The rows of the timeline: one an order, which opens to show its deliveries and branches."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from salesdesk.model.order_book import by_order
from salesdesk.model.step_graph import branches, is_chain
from salesdesk.quoting.risk import Forecast


class TimelineRow(NamedTuple):
    forecast: Forecast
    depth: int = 0
    """0 for an order, 1 for a further delivery, 2 for a branch."""
    steps: frozenset[int] | None = None
    """The numbers of a branch's steps."""
    deliveries: Sequence[Forecast] = ()
    """All that an order's row stands for, if it can be opened."""
    is_open: bool = False


def timeline_rows(forecasts: Sequence[Forecast], opened: Container[str]) -> list[TimelineRow]:
    """`opened` holds order numbers. An order stands where its next delivery does."""
    by_reference = {each.order.reference: each for each in forecasts}
    rows = []
    for orders in by_order(each.order for each in forecasts):
        deliveries = [by_reference[order.reference] for order in orders]
        opens = len(orders) > 1 or not is_chain(orders[0].inquiry.steps)
        is_open = opens and orders[0].number in opened
        rows.append(TimelineRow(deliveries[0], deliveries=deliveries * opens, is_open=is_open))
        for each in deliveries if is_open else ():
            rows += [TimelineRow(each, 1)] * (each is not deliveries[0])
            rows += [TimelineRow(each, 2, steps) for steps in _branches_left(each)]
    return rows


def _branches_left(forecast: Forecast) -> list[frozenset[int]]:
    steps, unfinished = forecast.order.inquiry.steps, {span.step for span in forecast.spans}
    chains = (frozenset(index + 1 for index in chain) for chain in branches(steps))
    return [] if is_chain(steps) else [chain for chain in chains if chain & unfinished]
