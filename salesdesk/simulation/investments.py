"""What an owner can buy or give up: machines, people, shifts, and shorter waits."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from msgspec.structs import replace

from salesdesk.model.centres import MOST_PEOPLE, ExtraShift, WorkCentre
from salesdesk.model.checks import (
    MOST_DAYS,
    MOST_MACHINES,
    MOST_MONEY,
    Frozen,
    check_range,
    check_text,
    fold,
    refuse,
)
from salesdesk.model.clock_times import DAY_MINUTES
from salesdesk.model.hours import WEEKDAYS, Calendar
from salesdesk.model.routes import BaseStep, Route
from salesdesk.model.scenario import Scenario
from salesdesk.model.shifts import parse_shifts, shift_text
from salesdesk.model.shop_changes import as_routed
from salesdesk.simulation.outcome import Estimate
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn

S = TypeVar("S", bound=BaseStep)

Resource = Literal["machines", "people", "shift", "hours", "wait", "transit"]


class Investment(Frozen, frozen=True):
    resource: Resource
    name: str
    """The work centre, crew or wait. Empty for the only machine of a shop, and for transit."""
    amount: float
    """Machines or people added (below 0, removed), hours added to a day, or working days saved."""
    cost_once: float = 0.0
    cost_a_year: float = 0.0
    """Either is below 0 for money that comes in or is saved."""
    machines: int = 0
    """On how many a shift is worked. 0 is all."""

    def __post_init__(self) -> None:
        check_text("name", self.name, required=self.resource in ("wait", "people"))
        check_range("machines", self.machines, 0, MOST_MACHINES)
        if self.resource == "machines":
            check_range("amount", self.amount, -MOST_MACHINES, MOST_MACHINES)
            if not self.amount or self.amount % 1:
                raise refuse("amount", tr("must be a whole number of machines, other than 0"))
        elif self.resource == "people":
            check_range("amount", self.amount, -MOST_PEOPLE, MOST_PEOPLE)
        else:
            check_range("amount", self.amount, 0.01, 24 if self.is_at_centre else MOST_DAYS)
        check_range("cost_once", self.cost_once, -MOST_MONEY, MOST_MONEY)
        check_range("cost_a_year", self.cost_a_year, -MOST_MONEY, MOST_MONEY)

    @property
    def is_at_centre(self) -> bool:
        return self.resource in ("machines", "shift", "hours")

    def made_in(self, shop: Scenario) -> Scenario:
        """The shop afterwards. Raises `InputError` where what it names is not there."""
        if self.resource == "transit":
            if not shop.usual_transit:
                raise InputError(tr("The shop no longer has a usual transit to shorten."))
            return replace(shop, usual_transit=_less(shop.usual_transit, self.amount))
        if self.resource == "wait":
            return self._with_shorter_wait(shop)
        if self.resource == "people":
            return self._with_more_people(shop)
        shop = as_routed(shop)
        centre = self._centre_in(shop)
        if self.resource == "machines":
            changed = _with_more_machines(centre, int(self.amount))
        elif (self.resource == "shift" or centre.extra_shifts or centre.overtime) and (
            shop.calendar and not centre.hours_a_day
        ):
            changed = _with_later_shift(shop.calendar, centre, self.amount, self.machines or None)
        elif 0 < self.machines < centre.machines and centre.hours_a_day:
            message = tr("“{name}” has its own hours a day, which are those of all its machines.")
            raise InputError(message.format(name=centre.name))
        else:
            changed = _with_more_hours(shop, centre, self.amount)
        centres = tuple(changed if each is centre else each for each in shop.work_centres)
        return replace(shop, work_centres=centres, orders=())

    def _centre_in(self, shop: Scenario) -> WorkCentre:
        if not self.name and len(shop.work_centres) == 1:
            return shop.work_centres[0]
        for centre in shop.work_centres:
            if fold(centre.name) == fold(self.name):
                return centre
        if not self.name:
            raise InputError(
                tr("This change is for a shop of one machine. Choose a work centre for it.")
            )
        raise InputError(tr("The shop no longer has the work centre “{name}”.", name=self.name))

    def _with_more_people(self, shop: Scenario) -> Scenario:
        if fold(self.name) not in (fold(crew.name) for crew in shop.crews):
            raise InputError(tr("The shop no longer has the crew “{name}”.", name=self.name))
        crews = (
            replace(c, people=c.people + self.amount) if fold(c.name) == fold(self.name) else c
            for c in shop.crews
        )
        return replace(shop, crews=tuple(crews))

    def _with_shorter_wait(self, shop: Scenario) -> Scenario:
        wanted = fold(self.name)
        if wanted not in map(fold, waits_of(shop)):
            raise InputError(tr("No route has the wait “{name}” any more.", name=self.name))

        def shortened(steps: tuple[S, ...]) -> tuple[S, ...]:
            return tuple(
                replace(s, days=_less(s.days, self.amount)) if fold(s.wait) == wanted else s
                for s in steps
            )

        return replace(
            shop,
            routes=tuple(Route(route.name, shortened(route.steps)) for route in shop.routes),
            products=tuple(replace(each, steps=shortened(each.steps)) for each in shop.products),
        )


@dataclass(frozen=True)
class Payback:
    cost_once: float
    net: Estimate
    """The gain in margin a year, less the cost a year."""

    @classmethod
    def of(cls, gain: Estimate, cost_once: float, cost_a_year: float) -> "Payback":
        return cls(cost_once, Estimate(gain.mean - cost_a_year, gain.half_width))

    @property
    def years(self) -> float:
        """Without interest. Infinite where it never pays back."""
        return self._years_at(self.net.mean)

    @property
    def soonest(self) -> float:
        return self._years_at(self.net.high)

    @property
    def latest(self) -> float:
        return self._years_at(self.net.low)

    def _years_at(self, net: float) -> float:
        return max(self.cost_once, 0.0) / net if net > 0 else math.inf


def waits_of(shop: Scenario) -> dict[str, float]:
    """The waits on the shop's routes, each with the most days that it takes on any."""
    names: dict[str, str] = {}
    longest: dict[str, float] = {}
    for step in (step for route in shop.routes for step in route.steps if step.wait):
        name = names.setdefault(fold(step.wait), step.wait)
        longest[name] = max(longest.get(name, 0.0), step.days)
    return longest


def _with_more_machines(centre: WorkCentre, more: int) -> WorkCentre:
    if not 1 <= centre.machines + more <= MOST_MACHINES:
        raise InputError(
            trn(
                "“{name}” has {n} machine, and a work centre must have from 1 to {most}.",
                "“{name}” has {n} machines, and a work centre must have from 1 to {most}.",
                centre.machines,
                name=centre.name,
                most=MOST_MACHINES,
            )
        )
    return centre.with_machines(centre.machines + more)


def _with_later_shift(
    calendar: Calendar, centre: WorkCentre, hours: float, machines: int | None
) -> WorkCentre:
    """On each working day, as soon after closing as its other shifts leave room."""
    days = defaultdict[str, list[Any]](list)
    for number, day in enumerate(WEEKDAYS):
        if not (worked := parse_shifts(day, getattr(calendar.hours, day))):
            continue
        start = worked[-1][1]
        for since, until in sorted(
            m for s in centre.extra_shifts if day in s.days for m in s.minutes
        ):
            start = max(start, until) if since < start + 60 * hours else start
        later, start = divmod(start, DAY_MINUTES)
        end = (start + max(round(60 * hours), 1)) % DAY_MINUTES
        days[shift_text(start, end)].append(WEEKDAYS[(number + later) % 7])
    added = (
        ExtraShift(hours=(text,), days=tuple(on), machines=machines) for text, on in days.items()
    )
    return replace(centre, extra_shifts=(*centre.extra_shifts, *added))


def _with_more_hours(shop: Scenario, centre: WorkCentre, more: float) -> WorkCentre:
    now = shop.hours_a_day_at(centre)
    if (hours := round(now + more, 9)) > 24:
        text = tr("“{name}” works {now:.3g} hours a day, so {more:g} more do not fit.")
        raise InputError(text.format(name=centre.name, now=now, more=more))
    return replace(centre, hours_a_day=hours)


def _less(days: float, saved: float) -> float:
    return max(round(days - saved, 9), 0.0)
