"""Why the trainee's score differs from the desk's.

Only the customers' answers are called luck, because only they average out whatever the trainee
does. A breakdown is chance too, but it costs most where the promises were tight.
"""

from dataclasses import dataclass
from typing import Self

from salesdesk.training import haggling
from salesdesk.training.record import Decision, GameRecord, Player


@dataclass(frozen=True)
class ScoreGap:
    """Each part is the trainee's less the desk's. Together they make the trainee's lead."""

    decisions: float
    """What was given up against the advice, on what could be known at the time."""
    delays: float
    """The cost of lateness beyond what was forecast when the orders were taken."""
    luck: float
    """What customers' answers brought, beyond what could be expected of them."""
    knock_on: float
    """The rest: chiefly that earlier answers left another book for the later calls."""

    @classmethod
    def of(cls, record: GameRecord, lead: float) -> Self:
        you, desk = record.you, record.desk
        decisions = -sum(each.given_up for each in you.decisions)
        delays = _unforeseen_lateness(desk) - _unforeseen_lateness(you)
        yours, desks = (sum(_luck(record, d) for d in each.decisions) for each in (you, desk))
        luck = yours - desks
        return cls(decisions, delays, luck, lead - decisions - delays - luck)


def _unforeseen_lateness(player: Player) -> float:
    """The forecast for the starting book is left out: it is the same in both shops."""
    taken = [each.terms for each in player.decisions if each.terms and each.reply == "ordered"]
    paid = sum(order.inquiry.late_cost * (order.days_late or 0.0) for order in player.orders)
    return paid - sum(terms.late_cost + terms.displacement_cost for terms in taken)


def _luck(record: GameRecord, decision: Decision) -> float:
    terms, customer = decision.terms, record.sample.customers[decision.customer]
    if terms is None or decision.move == "take":
        return 0.0
    got = terms.worth + terms.surcharge if decision.reply == "ordered" else 0.0
    if decision.move == "quote":
        return got - customer.share * terms.acceptance * terms.worth
    if decision.offered is not None:
        got = max(terms.worth + decision.offered, 0.0)
    highest = record.lesson.most_extra * customer.inquiry.revenue
    return got - haggling.worth_of_asking(terms.surcharge, terms.worth, highest)
