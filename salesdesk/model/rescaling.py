"""Stretching a shop's figures, for a what-if or for a working day of another length."""

from msgspec.structs import replace

from salesdesk.model.hours import Calendar
from salesdesk.model.processing import EmpiricalTime, Processing, UniformTime
from salesdesk.model.routes import Route
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import working_time


def scaled(value: float, factor: float) -> float:
    """Without the binary dust that would show in a form or a file."""
    return value if factor == 1 else float(f"{value * factor:.12g}")


def scaled_times(job: Processing, factor: float) -> Processing:
    if isinstance(job, UniformTime):
        return UniformTime(scaled(job.low, factor), scaled(job.high, factor))
    if isinstance(job, EmpiricalTime):
        return EmpiricalTime(tuple(scaled(time, factor) for time in job.samples))
    return replace(job, mean=scaled(job.mean, factor))


def scaled_routes(routes: tuple[Route, ...], factor: float) -> tuple[Route, ...]:
    """The work takes `factor` times as long. Waits stay."""
    return tuple(
        Route(
            route.name,
            tuple(replace(s, days=scaled(s.days, factor)) if s.at else s for s in route.steps),
        )
        for route in routes
    )


def with_calendar(scenario: Scenario, calendar: Calendar | None) -> Scenario:
    """Other hours, with as many hours in a job and as many inquiries in a week as before."""
    old = scenario.calendar
    if not (old and calendar) and not scenario.work_centres:
        # The paper's shops count in days, whatever a day is.
        return replace(scenario, calendar=calendar)
    fewer_days = (old.days_a_week if old else 7) / (calendar.days_a_week if calendar else 7)
    shorter_day = scenario.time.hours_a_day / working_time(calendar).hours_a_day
    return replace(
        scenario,
        calendar=calendar,
        processing=scaled_times(scenario.processing, shorter_day),
        routes=scaled_routes(scenario.routes, shorter_day),
        classes=tuple(
            replace(customer_class, arrival_rate=scaled(customer_class.arrival_rate, fewer_days))
            for customer_class in scenario.classes
        ),
    )
