"""Work centres, and the steps of work and waiting that take an order through them."""

from collections.abc import Sequence
from datetime import datetime
from difflib import SequenceMatcher

from msgspec.structs import replace

from salesdesk.model.checks import (
    MOST_DAYS,
    MOST_HOURS,
    MOST_MACHINES,
    MOST_STEPS,
    Frozen,
    check_count,
    check_range,
    check_text,
    fold,
    refuse,
)
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.model.working_time import check_year
from salesdesk.support.i18n import tr


class WorkCentre(Frozen, frozen=True):
    name: str
    machines: int = 1
    hours_a_day: float | None = None
    """By default the shop's."""

    def __post_init__(self) -> None:
        check_text("name", self.name, required=True)
        check_range("machines", max(min(self.machines, 1e300), -1e300), 1, MOST_MACHINES)
        if self.hours_a_day is not None:
            check_range("hours_a_day", self.hours_a_day, 0.25, 24)


class BaseStep(Frozen, frozen=True, kw_only=True):
    """Work `at` a centre, or a `wait` that takes no machine. `cv` is a wait's spread."""

    at: str = ""
    wait: str = ""
    days: float = 0.0
    cv: float = 0.0

    def __post_init__(self) -> None:
        check_text("at", self.at)
        check_text("wait", self.wait)
        if self.at and self.wait:
            raise refuse("wait", tr("a step is either work “at” a centre or a “wait”, not both"))
        check_range("days", self.days, 0, MOST_DAYS)
        check_range("cv", self.cv, 0, HIGHEST_CV)
        if self.cv and not self.wait:
            raise refuse("cv", tr("is only for a wait; work varies as the shop's job times do"))

    @property
    def name(self) -> str:
        return self.wait or self.at


class RouteStep(BaseStep, frozen=True, kw_only=True):
    """For work, `days` is what an order of size 1 takes at the shop's hours a day."""

    def __post_init__(self) -> None:
        BaseStep.__post_init__(self)
        if not self.name.strip():
            raise refuse("at", tr("is missing; name a work centre, or give “wait” a name"))
        if self.at and not self.days:
            raise refuse("days", tr("work at “{centre}” must take some time", centre=self.at))


class ProductStep(BaseStep, frozen=True, kw_only=True):
    setup_hours: float = 0.0
    hours_each: float = 0.0

    def __post_init__(self) -> None:
        BaseStep.__post_init__(self)
        check_range("setup_hours", self.setup_hours, 0, MOST_HOURS)
        check_range("hours_each", self.hours_each, 0, MOST_HOURS)
        _check_unit(self, "hours_each", self.setup_hours + self.hours_each)


class Step(BaseStep, frozen=True, kw_only=True):
    """One step of one order: `hours` of work, or a wait. Without centres, work has no `at`."""

    hours: float = 0.0
    until: datetime | None = None
    """A wait lasts at least until then, as for material with a date."""
    transit: bool = False
    """The last wait, on the way to the customer. The order ships when it begins."""

    def __post_init__(self) -> None:
        BaseStep.__post_init__(self)
        check_range("hours", self.hours, 0, 100 * MOST_HOURS)
        _check_unit(self, "hours", self.hours)
        if not self.wait and (self.until or self.transit):
            raise refuse("until" if self.until else "transit", tr("is only for a wait"))
        if self.until:
            check_year(self.until.year)


class Route(Frozen, frozen=True):
    name: str
    steps: tuple[RouteStep, ...]

    def __post_init__(self) -> None:
        check_text("name", self.name, required=True)
        check_steps(self.steps, tr("the route “{name}”", name=self.name))

    @property
    def work_days(self) -> float:
        return sum(step.days for step in self.steps if step.at)

    def steps_for(self, size: float, hours_a_day: float) -> tuple[Step, ...]:
        return tuple(
            Step(at=step.at, hours=_tidy(size * step.days * hours_a_day))
            if step.at
            else Step(wait=step.wait, days=step.days, cv=step.cv)
            for step in self.steps
        )


def check_steps(steps: Sequence[BaseStep], owner: str) -> None:
    check_count("steps", len(steps), MOST_STEPS)
    if not steps:
        raise refuse("steps", tr("{owner} is empty; give it at least one step", owner=owner))
    if all(step.wait for step in steps):
        raise refuse("steps", tr("{owner} has only waits; give it a step of work", owner=owner))


def work_hours(steps: Sequence[Step]) -> float:
    return sum(step.hours for step in steps)


def scaled_work(steps: Sequence[Step], factor: float) -> tuple[Step, ...]:
    """Waits do not depend on an order's size."""
    return tuple(replace(step, hours=_tidy(step.hours * factor)) for step in steps)


def product_steps(steps: Sequence[ProductStep], quantity: float) -> tuple[Step, ...]:
    return tuple(
        Step(
            at=step.at,
            wait=step.wait,
            days=step.days,
            cv=step.cv,
            hours=_tidy(step.setup_hours + quantity * step.hours_each),
        )
        for step in steps
    )


def merged_steps(first: Sequence[Step], second: Sequence[Step]) -> tuple[Step, ...]:
    """One route for two lines, in each line's own order. Work adds up; waits overlap."""
    names = [[(bool(step.wait), fold(step.name)) for step in line] for line in (first, second)]
    merged: list[Step] = []
    for change, a, a_end, b, b_end in SequenceMatcher(
        None, names[0], names[1], autojunk=False
    ).get_opcodes():
        if change == "equal":
            merged += map(_combined, first[a:a_end], second[b:b_end])
        else:
            # At the start, the lines wait for their material before any work is done.
            apart = [*first[a:a_end], *second[b:b_end]]
            leading = [line[0] for line in (first[a:a_end], second[b:b_end]) if line and not merged]
            waits = [step for step in leading if step.wait]
            merged += [*waits, *(step for step in apart if not any(step is w for w in waits))]
    return tuple(merged)


def with_material(steps: Sequence[Step], ready: datetime) -> tuple[Step, ...]:
    """The date replaces a leading wait, or else goes in front."""
    leading = steps[0].wait
    return (Step(wait=leading or tr("Material"), until=ready), *steps[bool(leading) :])


def with_transit(steps: Sequence[Step], days: float) -> tuple[Step, ...]:
    check_range("transit", days, 0, MOST_DAYS)
    in_shop = tuple(step for step in steps if not step.transit)
    return (*in_shop, Step(wait=tr("Transit"), days=days, transit=True)) if days else in_shop


def _combined(one: Step, other: Step) -> Step:
    if not one.wait:
        return replace(one, hours=_tidy(one.hours + other.hours))
    dates = [step.until for step in (one, other) if step.until]
    return replace(max(one, other, key=lambda step: step.days), until=max(dates, default=None))


def _check_unit(step: BaseStep, field: str, hours: float) -> None:
    if step.wait and hours:
        raise refuse(field, tr("a wait is given in days, not in hours"))
    if not step.wait and (step.days or not hours):
        raise refuse(field, tr("work at “{centre}” must take some hours", centre=step.at))


def _tidy(hours: float) -> float:
    return float(f"{hours:.12g}")
