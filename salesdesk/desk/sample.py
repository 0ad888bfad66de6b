"""The made-up shop that a first launch opens."""

from datetime import date, datetime
from pathlib import Path

from msgspec.structs import replace

from salesdesk.desk.desk import Clock, Desk, real_clock
from salesdesk.desk.edit import Edit
from salesdesk.desk.state import Settings
from salesdesk.model.hours import local_zone_name
from salesdesk.model.orders import OrderBook
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import load_bundled
from salesdesk.model.starting_book import starting_book
from salesdesk.support.folders import data_folder
from salesdesk.support.i18n import tr


def sample_path() -> Path:
    return data_folder().resolve() / "sample.desk"


def open_sample(clock: Clock = real_clock, rep: str = "") -> Desk:
    path = sample_path()
    if path.exists():
        return Desk.open(path, clock, rep)
    scenario = load_bundled("sample")
    if scenario.calendar:
        years = range(clock().year, clock().year + 3)
        closed = tuple(date(year, *day) for year in years for day in ((1, 1), (12, 25)))
        calendar = replace(scenario.calendar, timezone=local_zone_name(), closed=closed)
        scenario = replace(scenario, calendar=calendar)
    settings = Settings(
        sample=True,
        address=tr("1 Example Road\nSampletown"),
        terms=tr("This is a made-up shop. Prices exclude tax and carriage."),
    )
    book = _dated_book(scenario, clock())
    return Desk.create(path, scenario, clock, rep, book=book, settings=settings)


def renew_sample(edit: Edit) -> None:
    """Swap the open orders for the sample's own, dated from today."""
    sample = load_bundled("sample")
    fresh = _dated_book(replace(sample, calendar=edit.scenario.calendar), edit.now)
    for order in edit.orders:
        if order.status == "open":
            edit.retire(replace(order, status="cancelled"))
    edit.orders += [replace(order, reference=edit.new_reference()) for order in fresh.orders]
    edit.summary = tr("Renewed the sample's orders")


def _dated_book(scenario: Scenario, now: datetime) -> OrderBook:
    """The scenario's orders, each due at the end of a working day like a real promise."""
    first, *others = scenario.orders
    time = scenario.time
    # The running order grows by what is left of today, so the shop is as tight at any hour.
    rest_of_day = time.days_between(now, time.promise_after(now, first.due_in).at) - first.due_in
    first = replace(first, size=round(first.size + rest_of_day / scenario.processing.mean, 1))
    scenario = replace(scenario, orders=(first, *others))
    orders = zip(starting_book(scenario, now).orders, scenario.orders, strict=True)
    dated = (replace(o, due=scenario.time.promise_after(now, plan.due_in)) for o, plan in orders)
    return OrderBook(tuple(dated))
