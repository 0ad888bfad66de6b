"""Everything that a desk knows of its past."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from salesdesk.model.history import LoggedWork, Quote, work_key
from salesdesk.model.orders import DoneStep, Order
from salesdesk.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class History:
    quotes: Sequence[Quote]
    work: Sequence[LoggedWork]
    finished: Sequence[Order]
    now: datetime
    open: Sequence[Order] = ()

    def __bool__(self) -> bool:
        return bool(self.quotes or self.work or self.finished)

    @cached_property
    def partly_logged(self) -> set[str]:
        """The orders that are still open, or of which the desk did not time every step."""
        imported = {work.job for work in self.work if work.finished_at is None}
        return {order.reference for order in self.open} | {
            order.reference
            for order in self.finished
            if order.reference not in imported
            and len(_timed_work(order)) < sum(not step.wait for step in order.inquiry.steps)
        }

    def by_class(self, scenario: Scenario) -> dict[str, list[Quote]]:
        """Quotes of a class that the shop no longer has are left out."""
        groups: dict[str, list[Quote]] = {
            customer_class.name: [] for customer_class in scenario.classes
        }
        for quote in self.quotes:
            groups.get(quote.inquiry.class_name, []).append(quote)
        return groups


def logged_work(scenario: Scenario, order: Order) -> Iterator[LoggedWork]:
    """The order's finished work as rows of a production log, where its times were recorded."""
    hours_a_day = {centre.name: centre.hours_a_day for centre in scenario.work_centres}
    for centre, done in _timed_work(order):
        if done.started_at and done.days_worked:
            hours = done.days_worked * (hours_a_day.get(centre) or scenario.time.hours_a_day)
            yield LoggedWork(
                key=work_key(order.reference, centre, done.started_at),
                job=order.reference,
                hours=round(hours, 8),
                activity=centre,
                centre=centre,
                started_at=done.started_at.replace(microsecond=0),
                finished_at=done.finished_at.replace(microsecond=0),
                size=order.inquiry.size,
            )


def _timed_work(order: Order) -> list[tuple[str, DoneStep]]:
    """With each step's centre."""
    centres = {each.id: each.step.at for each in order.operations if not each.step.wait}
    timed = (done for done in order.done if done.days_worked and done.step in centres)
    return [(centres[done.step], done) for done in timed]
