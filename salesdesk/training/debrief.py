"""What a game shows: both scores, why they differ, the dearest mistakes, and habits.

It reads only the record, so a saved game tells the same story in every version.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, pairwise
from statistics import median_low
from typing import Literal, Self

from salesdesk.training.gap import ScoreGap
from salesdesk.training.mistakes import Mistake, mistake_of, route_days
from salesdesk.training.record import Decision, GameRecord, Player, Terms
from salesdesk.training.workshop import Workshop

HabitName = Literal[
    Mistake,
    "too_early_when_busy",
    "shorter_than_route",
    "would_not_overtake",
    "one_lead_time",
    "one_date_for_all_quantities",
]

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
    def of(cls, player: Player, now: datetime | None = None) -> Self:
        """During a game, `now` keeps secret the orders that are still to come."""
        to_come = sum(order.booked_at > now for order in player.orders) if now else 0
        return cls(
            margin=sum(_margins(player)),
            won=sum(each.reply == "ordered" for each in player.decisions) - to_come,
            delivered=sum(bool(order.finished_at) for order in player.orders),
            late=sum(bool(order.days_late) for order in player.orders),
            given_up=sum(each.given_up for each in player.decisions),
        )


def _margins(player: Player) -> Iterator[float]:
    """Of each delivered order, with its rush fee, and less its late days and its overtime."""
    for order in (each for each in player.orders if each.days_late is not None):
        overtime = sum(s.cost for _, s in player.overtime if s.order == order.reference)
        late = order.inquiry.late_cost * (order.days_late or 0.0)
        yield order.inquiry.revenue + order.surcharge - late - overtime


@dataclass(frozen=True)
class Habit:
    name: HabitName
    times: int
    cost: float
    lead_time: float = 0.0
    """For `one_lead_time`, the usual answer."""


def said_lead_time(record: GameRecord, customer: int, terms: Terms) -> float:
    """As a rep would say it: tomorrow is 1, at any time of day."""
    time = record.lesson.shop.time
    if not time.whole_days:
        return terms.lead_time
    called = time.after(record.lesson.opening, record.sample.customers[customer].arrives)
    return time.working_dates_until(called, terms.due)


class Debrief:
    def __init__(self, record: GameRecord) -> None:
        self.record = record
        self.you, self.desk = Score.of(record.you), Score.of(record.desk)
        self.extra_work = record.you.work_left - record.desk.work_left
        """Working days more than the desk had in its book after the last inquiry."""
        self.handover = record.desk.work_left_cost - record.you.work_left_cost
        """Added to the trainee's margin. Without it, filling the shop at the end would be free."""
        self.score = self.you.margin + self.handover
        decimals = record.lesson.shop.money_decimals
        self.shown_score = round(self.you.margin, decimals) + round(self.handover, decimals)
        """The sum of its parts as they are shown."""
        self.lead = self.score - self.desk.margin
        self.gap = ScoreGap.of(record, self.lead)
        self._mistakes = [(mistake_of(record, each), each) for each in record.you.decisions]
        self.sound = sum(mistake is None for mistake, _ in self._mistakes)

    @property
    def costliest(self) -> list[Decision]:
        mistakes = (each for mistake, each in self._mistakes if mistake)
        return sorted(mistakes, key=lambda each: -each.given_up)[:_MOST_COSTLIEST]

    @property
    def habits(self) -> list[Habit]:
        """The dearest first."""
        found = []
        for mistake in dict.fromkeys(mistake for mistake, _ in self._mistakes if mistake):
            made = [each for made_mistake, each in self._mistakes if made_mistake == mistake]
            name = self._why_too_early(made) if mistake == "too_early" else mistake
            if mistake == "too_late" and 2 * sum(map(self._could_overtake, made)) > len(made):
                name = "would_not_overtake"
            if len(made) >= _LEAST_FOR_HABIT:
                found.append(Habit(name, len(made), sum(each.given_up for each in made)))
        found.sort(key=lambda habit: -habit.cost)
        return found + (self._one_date_for_all_quantities() or self._one_lead_time())

    def margin_over_time(self, player: Player) -> tuple[list[float], list[float]]:
        """The corners of a staircase, in working days and money: a step for each delivery."""
        workshop = Workshop(self.record.lesson, self.record.sample)
        days = [workshop.day_of(o.finished_at) for o in player.orders if o.finished_at]
        totals = accumulate(_margins(player), initial=0.0)
        corners = [0.0, *(day for day in days for _ in range(2)), self.record.day]
        return corners, [total for total in totals for _ in range(2)]

    def _why_too_early(self, made: list[Decision]) -> HabitName:
        record = self.record
        impossible = [d for d in made if d.terms and d.terms.lead_time < route_days(record, d)]
        if 2 * len(impossible) >= len(made):
            return "shorter_than_route"
        busy = [d for d in made if d.work_ahead >= _BUSY_JOBS * record.lesson.shop.processing.mean]
        return "too_early_when_busy" if 3 * len(busy) >= 2 * len(made) else "too_early"

    def _could_overtake(self, decision: Decision) -> bool:
        """No place in line helps a job that waits for its material, or that has no queue."""
        asked, shop = (
            self.record.sample.customers[decision.customer].inquiry,
            self.record.lesson.shop,
        )
        return asked.is_one_job and decision.work_ahead > shop.processing.mean

    def _one_date_for_all_quantities(self) -> list[Habit]:
        customers, callers = self.record.sample.customers, set()
        for (mistake, one), (next_mistake, other) in pairwise(self._mistakes):
            asked = customers[one.customer]
            is_same_call = asked.quantities and asked.arrives == customers[other.customer].arrives
            is_same_date = one.terms and other.terms and one.terms.due == other.terms.due
            if is_same_call and is_same_date and (mistake or next_mistake):
                callers.add(asked.arrives)
        is_habit = len(callers) >= _LEAST_FOR_HABIT
        return [Habit("one_date_for_all_quantities", len(callers), 0.0)] if is_habit else []

    def _one_lead_time(self) -> list[Habit]:
        quotes = [
            (mistake, said_lead_time(self.record, each.customer, each.terms))
            for mistake, each in self._mistakes
            if each.move == "quote" and each.terms
        ]
        if len(quotes) < _LEAST_FOR_ONE_LEAD_TIME:
            return []
        shop, usual = self.record.lesson.shop, median_low(days for _, days in quotes)
        spread = 0 if shop.time.whole_days else 0.1 * max(usual, shop.processing.mean)
        alike = [mistake for mistake, days in quotes if abs(days - usual) <= spread]
        mistaken = sum(mistake is not None for mistake in alike)
        if len(alike) < 0.8 * len(quotes) or 2 * mistaken < len(alike):
            return []
        return [Habit("one_lead_time", len(alike), 0.0, usual)]
