"""Which of an order's deliveries on the desk each of those in the file is."""

from collections.abc import Sequence
from datetime import date
from itertools import product
from typing import NamedTuple

from salesdesk.exchange import Entry, facts_of
from salesdesk.model.checks import fold
from salesdesk.model.orders import Order


class KnownDelivery(NamedTuple):
    order: Order
    day: date
    """As the file last had it, or else the desk's."""
    is_current: bool
    """It is open, on the desk or in the file's last version. Others match only by their day."""


def paired(parts: Sequence[Entry], known: Sequence[KnownDelivery]) -> dict[int, Order]:
    """By the part's place. The same day counts most, then the same lines, then the nearest day."""
    facts, pairs = [facts_of(part) for part in parts], []
    days = [min(each.days, default=date.max) for each in facts]
    kept = {each.day for each in known if each.is_current}.intersection(days)
    for place, (order, day, is_current) in product(range(len(parts)), known):
        ours = {(fold(line.product), line.quantity) for line in order.inquiry.lines}
        names = [{name for name, _ in each} for each in (ours, facts[place].products)]
        is_other = all(names) and names[0].isdisjoint(names[1])
        # One that has gone and one that is added, on either side of others, are not one that moved.
        first, last = sorted((day, days[place]))
        may_have_moved = (
            is_current and not is_other and not any(first < each < last for each in kept)
        )
        if day == days[place] or may_have_moved:
            cost = (
                is_other,
                first != last,
                not is_current,
                ours != facts[place].products,
                last - first,
            )
            pairs.append((cost, place, order))
    found: dict[int, Order] = {}
    for _, place, order in sorted(pairs, key=lambda pair: pair[0]):
        if place not in found and not any(order is each for each in found.values()):
            found[place] = order
    return found
