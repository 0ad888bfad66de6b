"""The steps of work and waiting that take an order through the shop."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from salesdesk.model.checks import (
    MOST_DAYS,
    MOST_HOURS,
    MOST_STEPS,
    Frozen,
    check_count,
    check_range,
    check_text,
    check_year,
    refuse,
)
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.support.i18n import tr


class BaseStep(Frozen, frozen=True, kw_only=True):
    """Work `at` a centre, or a `wait` that takes no machine. `cv` is a wait's spread."""

    at: str = ""
    wait: str = ""
    days: float = 0.0
    cv: float = 0.0
    after: tuple[int, ...] | None = None
    """The numbers of the steps that must end first, from 1. None for just the one before."""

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
    """The last wait, which follows all the others. The order ships when it begins."""
    setup_hours: float = 0.0
    """The part of `hours` that does not depend on the pieces."""
    line: int = 0
    """From 1, where the order has several and the step is for one of them."""
    delivery: int = 0
    """From 1, in an inquiry that has several. 0 is a step that each of them has."""
    pieces: float = 0.0
    """In its lot, where the line runs as several."""
    operation: float = 0.0
    """Its number in the file that it was imported from, such as 20."""
    id: int = 0
    """What an order knows it by, however its steps are edited. 0 where that is its number."""

    def __post_init__(self) -> None:
        BaseStep.__post_init__(self)
        check_range("hours", self.hours, 0, 100 * MOST_HOURS)
        _check_unit(self, "hours", self.hours)
        if self.setup_hours:
            check_range("setup_hours", self.setup_hours, 0, self.hours)
        if not self.wait and (self.until or self.transit):
            raise refuse("until" if self.until else "transit", tr("is only for a wait"))
        if self.until:
            check_year(self.until.year, "until")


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
            Step(at=step.at, hours=tidy(size * step.days * hours_a_day), after=step.after)
            if step.at
            else Step(wait=step.wait, days=step.days, cv=step.cv, after=step.after)
            for step in self.steps
        )

    def by_the_piece(self, setup_hours: float, hours_each: float) -> tuple[ProductStep, ...]:
        """Those hours, spread over its work in proportion."""
        return tuple(
            ProductStep(
                at=step.at,
                setup_hours=setup_hours * step.days / self.work_days,
                hours_each=hours_each * step.days / self.work_days,
                after=step.after,
            )
            if step.at
            else ProductStep(wait=step.wait, days=step.days, cv=step.cv, after=step.after)
            for step in self.steps
        )


def check_steps(steps: Sequence[BaseStep], owner: str) -> None:
    check_count("steps", len(steps), MOST_STEPS)
    if not steps:
        raise refuse("steps", tr("{owner} is empty; give it at least one step", owner=owner))
    if steps[-1].wait and all(step.wait for step in steps):
        raise refuse("steps", tr("{owner} has only waits; give it a step of work", owner=owner))
    for number, step in enumerate(steps, 1):
        for earlier in step.after or ():
            if earlier == number:
                cause = tr("step {n} of {owner} cannot come after itself")
            elif not 1 <= earlier <= len(steps):
                cause = tr("{owner} has no step {other}; its steps are 1 to {count}")
            elif earlier > number:
                cause = tr("step {n} of {owner} comes after step {other}, so list that one first")
            else:
                continue
            cause = cause.format(n=number, other=earlier, owner=owner, count=len(steps))
            raise refuse(f"steps[{number}].after", cause)


def work_hours(steps: Sequence[Step]) -> float:
    return sum(step.hours for step in steps)


def scaled_work(steps: Sequence[Step], factor: float) -> tuple[Step, ...]:
    """Waits do not depend on an order's size."""
    return tuple(with_hours(step, tidy(step.hours * factor)) for step in steps)


def with_hours(step: Step, hours: float) -> Step:
    """The set-up keeps its share."""
    setup = step.setup_hours and min(tidy(step.setup_hours * hours / step.hours), hours)
    return replace(step, hours=hours, setup_hours=setup)


def product_steps(steps: Sequence[ProductStep], quantity: float) -> tuple[Step, ...]:
    return tuple(
        Step(
            at=step.at,
            wait=step.wait,
            days=step.days,
            cv=step.cv,
            after=step.after,
            hours=tidy(step.setup_hours + quantity * step.hours_each),
            setup_hours=tidy(step.setup_hours),
        )
        for step in steps
    )


def piece_steps(steps: Sequence[Step], quantity: float) -> tuple[ProductStep, ...]:
    """The reverse of `product_steps`."""
    return tuple(
        ProductStep(
            at=step.at,
            wait=step.wait,
            days=step.days,
            cv=step.cv,
            after=step.after,
            setup_hours=step.setup_hours,
            hours_each=tidy((step.hours - step.setup_hours) / quantity),
        )
        for step in steps
    )


def with_transit(steps: Sequence[Step], days: float) -> tuple[Step, ...]:
    check_range("transit", days, 0, MOST_DAYS)
    in_shop = tuple(step for step in steps if not step.transit)
    return (*in_shop, Step(wait=tr("Transit"), days=days, transit=True)) if days else in_shop


def _check_unit(step: BaseStep, field: str, hours: float) -> None:
    if step.wait and hours:
        raise refuse(field, tr("a wait is given in days, not in hours"))
    if not step.wait and (step.days or not hours):
        raise refuse(field, tr("work at “{centre}” must take some hours", centre=step.at))


def tidy(hours: float) -> float:
    """Without the binary dust that would show in a form or a file."""
    return float(f"{hours:.12g}")
