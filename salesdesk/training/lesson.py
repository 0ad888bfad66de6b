"""A lesson: a shop, a book to start from, and how its customers are drawn. It is a data file."""

from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from salesdesk.floor.starting_book import with_book
from salesdesk.model.checks import (
    FIRST_YEAR,
    LAST_YEAR,
    MOST_DAYS,
    Frozen,
    check_count,
    check_range,
    check_text,
    fold,
    refuse,
)
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import format_of
from salesdesk.model.toml_file import read_toml, write_toml
from salesdesk.quoting.situation import Situation
from salesdesk.support.folders import RESOURCES
from salesdesk.support.i18n import tr

FORMAT = 3
MOST_INQUIRIES = 200
MOST_SEED = 999_999_999
_LONGEST_PASSAGE = 600
_SHORTEST_STOP = 0.001
_MOST_BREAKDOWNS = 50
_MOST_QUANTITIES, _MOST_PIECES = 4, 1e6
# A Monday. A game must not depend on the day on which it is played.
_USUAL_START = datetime(2027, 1, 11)

Mode = Literal["coached", "feedback", "exam"]


class Breakdown(Frozen, frozen=True):
    """In working days from the lesson's start."""

    after: float
    days: float
    centre: str = ""
    """Empty for the whole shop."""
    machine: int = 0
    """From 1, or 0 for all the machines of the centre."""
    planned: bool = False
    """Otherwise nobody knows of it until it happens."""

    def __post_init__(self) -> None:
        check_range("after", self.after, 0, MOST_DAYS)
        check_range("days", self.days, _SHORTEST_STOP, MOST_DAYS)
        if self.machine and not self.centre:
            raise refuse("centre", tr("is missing; name the work centre that the machine is in"))


class QuantityBreaks(Frozen, frozen=True):
    """A product of the shop, and the quantities for which a caller wants a date."""

    product: str
    quantities: tuple[float, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(set(self.quantities)) == len(self.quantities) <= _MOST_QUANTITIES:
            cause = tr("give from 1 to {most} different ones", most=_MOST_QUANTITIES)
            raise refuse("quantities", cause)
        for quantity in self.quantities:
            check_range("quantities", quantity, 1, _MOST_PIECES)


class Lesson(Frozen, frozen=True, kw_only=True):
    title: str
    briefing: str = ""
    takeaway: str = ""
    seed: int
    inquiries: int
    mode: Mode | None = None
    """Where it is set, the trainee can choose neither the mode nor the seed."""
    counter_share: float = 0.0
    """Of the customers who find a date too late, the share who name a deadline."""
    most_extra: float = 0.8
    """A customer's limit on a surcharge is uniform, up to this share of the order's margin."""
    start: datetime | None = None
    breakdowns: tuple[Breakdown, ...] = ()
    breaks: tuple[QuantityBreaks, ...] = ()
    """If there are any, each caller asks for one of them."""
    shop: Scenario

    def __post_init__(self) -> None:
        check_text("title", self.title, required=True)
        for field, text in (("briefing", self.briefing), ("takeaway", self.takeaway)):
            if len(text) > _LONGEST_PASSAGE:
                raise refuse(field, tr("is longer than {most} characters", most=_LONGEST_PASSAGE))
        for field, value, low, high in (
            ("seed", self.seed, 0, MOST_SEED),
            ("inquiries", self.inquiries, 1, MOST_INQUIRIES),
            ("start", (self.start or _USUAL_START).year, FIRST_YEAR + 1, LAST_YEAR - 50),
        ):
            if not low <= value <= high:
                raise refuse(field, tr("must be from {low} to {high}", low=low, high=high))
        check_range("counter_share", self.counter_share, 0, 1)
        check_range("most_extra", self.most_extra, 0, 10)
        self._check_breakdowns()
        for number, asked in enumerate(self.breaks, 1):
            if not self.shop.find_product(asked.product):
                cause = tr("the shop has no product “{name}”", name=asked.product)
                raise refuse(f"breaks[{number}].product", cause)
        rate = sum(customer_class.arrival_rate for customer_class in self.shop.classes)
        if rate * MOST_DAYS < 2 * self.inquiries:
            raise refuse("shop", tr("too few customers inquire; raise an arrival_rate"))

    @property
    def opening(self) -> datetime:
        time = self.shop.time
        return time.next_working(time.local(self.start or _USUAL_START))

    @property
    def file_format(self) -> int:
        """The earliest that holds it, so that an older salesdesk opens what it can."""
        has_new_stops = any(stop.centre or stop.planned for stop in self.breakdowns)
        return max(format_of(self.shop), 3 if self.breaks else 2 if has_new_stops else 1)

    def _check_breakdowns(self) -> None:
        check_count("breakdowns", len(self.breakdowns), _MOST_BREAKDOWNS)
        by_machine: dict[tuple[str, int], list[Breakdown]] = {}
        for number, stop in enumerate(self.breakdowns, 1):
            by_machine.setdefault((fold(stop.centre), stop.machine), []).append(stop)
            if stop.centre:
                index = self.shop.centre_index(stop.centre, field=f"breakdowns[{number}].centre")
                if not 0 <= stop.machine <= (count := self.shop.centres[index].machines):
                    cause = tr("must be from {low} to {high}", low=1, high=count)
                    raise refuse(f"breakdowns[{number}].machine", cause)
        for stops in by_machine.values():
            if any(b.after < a.after + a.days - _SHORTEST_STOP for a, b in pairwise(stops)):
                raise refuse("breakdowns", tr("each must begin after the one before has ended"))


def lesson_from(shop: Scenario, title: str) -> Lesson:
    """A lesson of the usual length, on the scenario's own orders."""
    return Lesson(title=title, seed=1, inquiries=20, counter_share=0.3, shop=shop)


def lesson_from_book(situation: Situation, title: str) -> Lesson:
    """A lesson that starts at that moment, from a copy of that book."""
    book, now, time = situation.book, situation.now, situation.time
    stops = []
    for stop in sorted(book.stops, key=lambda stop: stop.since):
        after, until = time.days_until(now, [max(stop.since, now), stop.until]).tolist()
        if until - after >= _SHORTEST_STOP:
            stops.append(Breakdown(after, until - after, stop.centre, stop.machine, after > 0))
    return replace(
        lesson_from(with_book(situation.scenario, book, now), title),
        start=time.moment(now.timestamp()),
        breakdowns=tuple(stops[:_MOST_BREAKDOWNS]),
    )


def bundled_lessons() -> list[Lesson]:
    return [load_lesson(path) for path in sorted((RESOURCES / "lessons").glob("*.toml"))]


def load_lesson(path: Path) -> Lesson:
    return read_toml(path, Lesson, FORMAT)


def save_lesson(lesson: Lesson, path: Path) -> None:
    write_toml(path, lesson, lesson.file_format)
