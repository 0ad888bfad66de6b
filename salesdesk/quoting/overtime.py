"""The search for the overtime that does what is wanted at the least cost."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace as edited

from salesdesk.model.centres import ExtraShift, Overtime, WorkCentre
from salesdesk.model.opening_hours import CentreShift, with_shifts
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import shift_rows, shift_times
from salesdesk.quoting.situation import Situation
from salesdesk.support.progress import Progress

Shifts = tuple[CentreShift, ...]

# So many shifts are considered. They are ranked on few futures, and the best are tried alone.
_MOST_SHIFTS, _SAMPLES_TO_RANK, _TRIED_ALONE = 24, 200, 3


class Verdict(NamedTuple):
    is_enough: bool
    worth: float
    """Ranks the shifts. It is money where the search is for the most profit."""


@dataclass(frozen=True)
class OvertimePlan:
    shifts: Shifts
    situation: Situation
    """With them."""
    relief: float
    """The expected late cost that they spare the orders in the book."""

    @property
    def cost(self) -> float:
        return cost_of(self.shifts)


def cost_of(shifts: Shifts) -> float:
    return sum(shift.cost for _, shift in shifts)


def late_cost_of_book(situation: Situation) -> float:
    return float(situation.forecaster.late_costs @ situation.forecaster.standing.lateness)


def possible_shifts(situation: Situation, until: datetime, own: Container[str] = ()) -> Shifts:
    """Those that begin by then at centres with work. Of many: at `own` centres, and early."""
    scenario, now, found = situation.scenario, situation.now, []
    for index, centre in enumerate(scenario.work_centres):
        if centre.overtime and (centre.name in own or situation.forecaster.work_left[index]):
            found += [
                each
                for rule in centre.overtime
                for day in _days_of(scenario, rule, now, until)
                if (each := _priced(scenario, centre, rule, day))
            ]
    found.sort(key=lambda each: (each.centre not in own, each.shift.date))
    return tuple(found[:_MOST_SHIFTS])


def with_overtime(situation: Situation, shifts: Shifts) -> Situation:
    return situation.in_shop(with_shifts(situation.scenario, shifts)) if shifts else situation


def best_overtime(
    situation: Situation,
    options: Shifts,
    judge: Callable[[Situation], Verdict],
    progress: Progress,
) -> OvertimePlan | None:
    """The cheapest that is enough. If none is needed for that, the one that gains most, if any."""
    rough = replace(situation, samples=min(situation.samples or _SAMPLES_TO_RANK, _SAMPLES_TO_RANK))

    @cache
    def verdict(shifts: Shifts, base: Situation = situation) -> Verdict:
        progress(0.0)
        return judge(with_overtime(base, shifts))

    def value(shifts: Shifts) -> tuple[bool, float]:
        return verdict(shifts).is_enough, verdict(shifts).worth * is_for_profit - cost_of(shifts)

    def trimmed(shifts: Shifts) -> Shifts:
        """From the least useful on: without it, or else on as few machines as will do."""
        for index in reversed(range(len(shifts) * verdict(shifts).is_enough)):
            head, tail = shifts[:index], shifts[index + 1 :]
            if value(head + tail) > value(shifts):
                shifts = head + tail
                continue
            fewer = _on_fewer_machines(situation.scenario, shifts[index])
            while fewer:
                middle = len(fewer) // 2
                if value(trial := (*head, fewer[middle], *tail)) >= value(shifts):
                    shifts, fewer = trial, fewer[:middle]
                else:
                    fewer = fewer[middle + 1 :]
        return shifts

    is_for_profit = verdict(()).is_enough
    if not options or not (is_for_profit or verdict(options).is_enough):
        return None
    gains = {each: verdict((each,), rough).worth - verdict((), rough).worth for each in options}
    ranked = sorted(options, key=lambda each: -gains[each] / max(each.shift.cost, 1e-9))
    count = 1
    while count < len(ranked) and (
        value(tuple(ranked[: count + 1])) > value(tuple(ranked[:count]))
        if is_for_profit
        else not verdict(tuple(ranked[:count])).is_enough
    ):
        count += 1
    alone = [(each,) for each in ranked if gains[each] > 0 and verdict((each,), rough).is_enough]
    tried = map(trimmed, [tuple(ranked[:count]), *alone[:_TRIED_ALONE]])
    if not (best := max([(), *tried], key=value)):
        return None
    after = with_overtime(situation, best)
    in_turn = tuple(sorted(best, key=lambda each: (each.shift.date, each.shift.minutes)))
    return OvertimePlan(in_turn, after, late_cost_of_book(situation) - late_cost_of_book(after))


def _days_of(scenario: Scenario, rule: Overtime, now: datetime, until: datetime) -> list[date]:
    starts, _, days = shift_rows(
        scenario.time.calendar, rule, range(now.year - 1, until.year + 2)
    ).T
    days, first = np.unique(days, return_index=True)
    within = (starts[first] >= now.timestamp()) & (starts[first] < until.timestamp())
    return [date.fromordinal(int(day)) for day in days[within][:_MOST_SHIFTS]]


def _priced(
    scenario: Scenario, centre: WorkCentre, rule: Overtime, day: date, machines: int = 0
) -> CentreShift | None:
    """Hours in which a machine is open anyway cost nothing. None if they all are."""
    machines = machines or centre.machines_on(rule)
    shift = ExtraShift(hours=rule.hours, machines=machines, date=day, order="?")
    hours = 0.0
    for start, end in shift_times(scenario.time, shift):
        for machine in range(1, machines + 1):
            clock = scenario.machine_time(centre.name, machine)
            hours += (end.timestamp() - start.timestamp()) / 3600
            hours -= clock.days_between(start, end) * clock.hours_a_day
    cost = round(hours * rule.cost_an_hour, 2)
    return CentreShift(centre.name, edited(shift, cost=cost)) if hours > 1e-6 else None


def _on_fewer_machines(scenario: Scenario, option: CentreShift) -> list[CentreShift]:
    centre, (_, shift) = scenario.centre(option.centre), option
    assert shift.date
    rule = next(
        rule
        for rule in centre.overtime
        if rule.hours == shift.hours and _priced(scenario, centre, rule, shift.date) == option
    )
    counts = range(1, centre.machines_on(shift))
    return [each for n in counts if (each := _priced(scenario, centre, rule, shift.date, n))]
