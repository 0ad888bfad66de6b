"""What a game shows: both scores, why they differ, the dearest mistakes, and habits.

It reads only the record, so a saved game tells the same story in every version.
"""

from dataclasses import dataclass
from itertools import accumulate
from statistics import median
from typing import Literal, Self

from salesdesk.training.gap import Gap
from salesdesk.training.record import Decision, GameRecord, Ledger
from salesdesk.training.workshop import Workshop, margin_of

Slip = Literal[
    "too_early",
    "too_late",
    "took_poor_work",
    "refused_good_work",
    "asked_too_little",
    "asked_too_much",
    "below_minimum",
    "refused_key_account",
]
HabitName = Slip | Literal["too_early_when_busy", "shorter_than_route", "one_lead_time"]

# Less than this share of an order's margin is no mistake.
_TRIFLE = 0.005
_BUSY_JOBS = 3
_LEAST_FOR_HABIT = 2
_LEAST_FOR_ONE_LEAD_TIME = 5
_MOST_COSTLIEST = 3


@dataclass(frozen=True)
class Score:
    margin: float
    won: int
    delivered: int
    late: int
    given_up: float

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        return cls(
            margin=margin_of(ledger.orders),
            won=sum(each.reply == "ordered" for each in ledger.decisions),
            delivered=sum(bool(order.finished_at) for order in ledger.orders),
            late=sum(bool(order.days_late) for order in ledger.orders),
            given_up=sum(each.given_up for each in ledger.decisions),
        )


@dataclass(frozen=True)
class Habit:
    name: HabitName
    times: int
    cost: float
    lead_time: float = 0.0
    """For `one_lead_time`, the usual answer."""


def slip_of(record: GameRecord, decision: Decision) -> Slip | None:
    """What kind of mistake the decision was, if it was one."""
    terms, advised = decision.terms, decision.advised
    inquiry = record.sample.customers[decision.customer].inquiry
    if decision.given_up <= _TRIFLE * abs(inquiry.revenue):
        customer_class = record.lesson.shop.customer_class(inquiry.class_name)
        if decision.move == "decline" and advised and customer_class.always_quote:
            return "refused_key_account"
        # A date that the shop's on-time minimums forbid can promise more money than the advice.
        return "below_minimum" if terms and terms.breaks_minimum and terms != advised else None
    if terms is None:
        return "refused_good_work"
    if advised is None:
        return "took_poor_work"
    if decision.move == "quote":
        return "too_early" if terms.lead_time < advised.lead_time else "too_late"
    return "asked_too_little" if terms.surcharge < advised.surcharge else "asked_too_much"


def route_days(record: GameRecord, decision: Decision) -> float:
    """What the order's steps take on average, without any queue. 0 for a plain job."""
    asked = record.sample.customers[decision.customer].inquiry
    return 0.0 if asked.is_one_job else record.lesson.shop.longest_path(asked.steps)


class Debrief:
    def __init__(self, record: GameRecord) -> None:
        self.record = record
        self.you, self.desk = Score.of(record.you), Score.of(record.desk)
        self.extra_work = record.you.work_left - record.desk.work_left
        """Working days more than the desk had in its book after the last inquiry."""
        self.handover = record.desk.work_left_cost - record.you.work_left_cost
        """Added to the trainee's margin. Without it, filling the shop at the end would be free."""
        self.score = self.you.margin + self.handover
        self.lead = self.score - self.desk.margin
        self.gap = Gap.of(record, self.lead)
        self._slips = [(slip_of(record, each), each) for each in record.you.decisions]
        self.sound = sum(slip is None for slip, _ in self._slips)

    @property
    def costliest(self) -> list[Decision]:
        slips = (each for slip, each in self._slips if slip)
        return sorted(slips, key=lambda each: -each.given_up)[:_MOST_COSTLIEST]

    @property
    def habits(self) -> list[Habit]:
        """The dearest first."""
        found = []
        for slip in dict.fromkeys(slip for slip, _ in self._slips if slip):
            made = [each for made_slip, each in self._slips if made_slip == slip]
            name = self._why_too_early(made) if slip == "too_early" else slip
            if len(made) >= _LEAST_FOR_HABIT:
                found.append(Habit(name, len(made), sum(each.given_up for each in made)))
        return sorted(found, key=lambda habit: -habit.cost) + self._one_lead_time()

    def margin_over_time(self, ledger: Ledger) -> tuple[list[float], list[float]]:
        """The corners of a staircase, in working days and money: a step for each delivery."""
        workshop = Workshop(self.record.lesson, self.record.sample)
        days = [workshop.day_of(o.finished_at) for o in ledger.orders if o.finished_at]
        totals = accumulate((margin_of([o]) for o in ledger.orders if o.finished_at), initial=0.0)
        corners = [0.0, *(day for day in days for _ in range(2)), self.record.day]
        return corners, [total for total in totals for _ in range(2)]

    def _why_too_early(self, made: list[Decision]) -> HabitName:
        record = self.record
        impossible = [d for d in made if d.terms and d.terms.lead_time < route_days(record, d)]
        if 2 * len(impossible) >= len(made):
            return "shorter_than_route"
        busy = [d for d in made if d.work_ahead >= _BUSY_JOBS * record.lesson.shop.processing.mean]
        return "too_early_when_busy" if 3 * len(busy) >= 2 * len(made) else "too_early"

    def _one_lead_time(self) -> list[Habit]:
        quotes = [
            (slip, each.terms.lead_time)
            for slip, each in self._slips
            if each.move == "quote" and each.terms
        ]
        if len(quotes) < _LEAST_FOR_ONE_LEAD_TIME:
            return []
        shop, usual = self.record.lesson.shop, median(days for _, days in quotes)
        # The same date, such as tomorrow, is up to a day nearer in the evening than in the morning.
        spread = 0.75 if shop.time.whole_days else 0.1 * max(usual, shop.processing.mean)
        alike = [slip for slip, days in quotes if abs(days - usual) <= spread]
        mistaken = sum(slip is not None for slip in alike)
        if len(alike) < 0.8 * len(quotes) or 2 * mistaken < len(alike):
            return []
        return [Habit("one_lead_time", len(alike), 0.0, usual)]
