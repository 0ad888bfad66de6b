"""A scenario from answers that need no statistics."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from salesdesk.model.acceptance import LinearCurve
from salesdesk.model.centres import Crew, WorkCentre
from salesdesk.model.checks import refuse
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.hours import Calendar
from salesdesk.model.processing import GammaTime
from salesdesk.model.scenario import Scenario
from salesdesk.shop_setup.routes_from_answers import CentreAnswers, WaitAnswers, route_mix
from salesdesk.support.i18n import tr

Sizes = tuple[tuple[float, float], ...]

# Each averages 1, so that the typical order's hours and margin stay the mean.
ALIKE: Sizes = ((1.0, 1.0),)
HALF_TO_DOUBLE: Sizes = ((0.5, 0.4), (1.0, 0.4), (2.0, 0.2))
QUARTER_TO_FOURFOLD: Sizes = ((0.25, 0.4), (1.0, 0.5), (4.0, 0.1))


@dataclass(frozen=True)
class ClassAnswers:
    name: str
    inquiries_a_week: float
    margin: float
    late_day_cost: float
    nearly_all_order_at: float
    nobody_orders_past: float
    margin_share: float | None = None
    won_of_ten: float = 10.0
    answer_days: float = 0.0

    def __post_init__(self) -> None:
        if (
            min(self.inquiries_a_week, self.margin, self.late_day_cost, self.nearly_all_order_at)
            < 0
        ):
            raise refuse(self.name, tr("no figure can be negative"))
        if not 0 < self.won_of_ten <= 10:
            raise refuse(self.name, tr("of ten quotes, more than 0 and at most 10 are won"))
        if self.nobody_orders_past <= self.nearly_all_order_at:
            cause = tr("the longest wait must be more days than the one that nearly all accept")
            raise refuse(self.name, cause)


@dataclass(frozen=True)
class FloorAnswers:
    """What an order goes through."""

    centres: Sequence[CentreAnswers]
    material: WaitAnswers | None = None
    outside: Sequence[WaitAnswers] = ()
    transit: float = 0.0
    people: float = 0.0
    """Who run all the machines. 0 is enough for all."""
    delay_days: float = 0.0
    """How long a job lies before each step."""

    @property
    def step_hours(self) -> float:
        """Of the step in which a typical hour of work falls. The stated spread is that step's."""
        work = [each.hours * each.share for each in self.centres]
        mean = sum(w * each.hours for w, each in zip(work, self.centres, strict=True)) / sum(work)
        return float(f"{mean:.6g}")

    def days_beyond_one(self, hours_a_day: float) -> float:
        """How much longer than a day the longest route takes in an empty shop."""
        waits = sum(w.usual for w in (self.material, *self.outside) if w)
        work = sum(each.hours / hours_a_day + self.delay_days for each in self.centres)
        return max(self.transit + waits + work - 1, 0.0)

    @property
    def is_one_machine(self) -> bool:
        centres = [each.centre for each in self.centres]
        waits = self.material or self.outside or self.transit or self.delay_days
        alone = WorkCentre(centres[0].name, operators=centres[0].operators)
        return not waits and centres == [alone] and not 0 < self.people < alone.operators


def margin_of(name: str, price: float, costs: float) -> float:
    if costs < 0:
        raise refuse(name, tr("costs below 0 would put the margin above the price"))
    if costs >= price:
        raise refuse(name, tr("the costs leave no margin; they must be less than the price"))
    return price - costs


def one_machine_shop(
    *,
    name: str,
    currency: str,
    calendar: Calendar,
    job_hours: float,
    job_cv: float,
    classes: list[ClassAnswers],
    on_time: float,
    sizes: Sizes = ALIKE,
) -> Scenario:
    """The paper's shop of one machine. `with_floor` adds the rest."""
    if not classes:
        raise refuse(tr("Customers"), tr("describe at least one class"))
    return Scenario(
        name=name,
        currency=currency,
        processing=GammaTime(job_hours / calendar.hours_a_day, job_cv),
        classes=tuple(
            CustomerClass(
                name=each.name,
                arrival_rate=each.inquiries_a_week / calendar.days_a_week,
                revenue=each.margin,
                late_cost=each.late_day_cost,
                acceptance=LinearCurve(each.nearly_all_order_at, each.nobody_orders_past),
                sizes=sizes,
                min_on_time=on_time,
                margin_share=each.margin_share,
                win_rate=round(each.won_of_ten / 10, 12),
                answer_days=each.answer_days,
            )
            for each in classes
        ),
        calendar=calendar,
    )


def with_floor(scenario: Scenario, floor: FloorAnswers) -> Scenario:
    """Every class gets the same mix of routes. One machine with no waits changes nothing."""
    mix = route_mix(floor.centres, floor.material, floor.outside, scenario.time.hours_a_day)
    if floor.is_one_machine:
        return scenario
    shares = tuple((route.name, share) for route, share in mix if share)
    crews = (Crew(tr("Operators"), floor.people),) if floor.people else ()
    crew = crews[0].name if crews else ""
    return replace(
        scenario,
        work_centres=tuple(
            replace(each.centre, crew=crew, delay_days=floor.delay_days) for each in floor.centres
        ),
        crews=crews,
        routes=tuple(route for route, _ in mix),
        classes=tuple(replace(each, routes=shares) for each in scenario.classes),
        usual_transit=floor.transit,
    )
