"""The made-up shops: the one that a first launch opens, and a machine shop."""

from collections import defaultdict
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from salesdesk.desk.clock import Clock, real_clock
from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.state import NEW_SETTINGS
from salesdesk.desk.store.location import FileLocation, Location
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.deliveries import delivery_reference
from salesdesk.model.hours import local_zone_name
from salesdesk.model.order_book import OrderBook
from salesdesk.model.rerouting import moved_inquiry
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import load_bundled
from salesdesk.support.folders import data_folder
from salesdesk.support.i18n import tr

ONE_MACHINE, MACHINE_SHOP = SAMPLES = "sample", "sample_machine_shop"


def sample_path(name: str = ONE_MACHINE) -> Path:
    return data_folder().resolve() / f"{name}.desk"


def sample_at(location: Location | None) -> str | None:
    """The name of the sample that is kept there, if one is."""
    path = location.path if isinstance(location, FileLocation) else None
    return next((name for name in SAMPLES if path == sample_path(name)), None)


def open_sample(clock: Clock = real_clock, rep: str = "", name: str = ONE_MACHINE) -> Desk:
    path = sample_path(name)
    if path.exists():
        return Desk.open(path, clock, rep)
    scenario = load_bundled(name)
    if scenario.calendar:
        calendar = replace(scenario.calendar, timezone=local_zone_name())
        scenario = replace(scenario, calendar=calendar)
    settings = replace(
        NEW_SETTINGS,
        sample=True,
        address=tr("1 Example Road\nSampletown"),
        terms=tr("This is a made-up shop. Prices exclude tax and carriage."),
    )
    book = _dated_book(scenario, clock())
    return Desk.create(path, scenario, clock, rep, book=book, settings=settings)


def renew_sample(edit: Edit) -> None:
    """Swap the open orders for the sample's own, dated from today."""
    # The desk may have been copied and its shop edited, so neither path nor name tells which it is.
    sample = max(map(load_bundled, SAMPLES), key=lambda s: len(_names(s) & _names(edit.scenario)))
    fresh = _dated_book(replace(sample, calendar=edit.scenario.calendar), edit.now)
    for order in edit.orders:
        if order.status == "open":
            edit.retire(replace(order, status="cancelled"))
    centres = _centres_now(sample, edit.scenario)
    numbers: defaultdict[str, str] = defaultdict(edit.new_reference)
    for order in fresh.orders:
        inquiry = moved_inquiry(edit.scenario, order.inquiry, centres)
        reference = delivery_reference(numbers[order.number], order.delivery)
        edit.orders.append(replace(order, reference=reference, inquiry=inquiry))
    edit.summary = tr("Renewed the sample's orders")


def _names(shop: Scenario) -> set[str]:
    return {shop.name, *(c.name for c in shop.classes), *(p.name for p in shop.products)}


def _centres_now(sample: Scenario, shop: Scenario) -> dict[str, str]:
    """For a centre that the user has renamed or removed, the one that stands in its place."""
    names = [centre.name for centre in shop.centres]
    return {
        centre.name: names[min(index, len(names) - 1)]
        for index, centre in enumerate(sample.work_centres)
        if centre.name not in names
    }


def _dated_book(scenario: Scenario, now: datetime) -> OrderBook:
    """The scenario's orders, each due at the end of a working day like a real promise."""
    if not scenario.work_centres:
        scenario = _with_rest_of_day(scenario, now)
    orders = zip(starting_book(scenario, now).orders, scenario.orders, strict=True)
    dated = (replace(o, due=scenario.time.promise_after(now, plan.due_in)) for o, plan in orders)
    return OrderBook(tuple(dated))


def _with_rest_of_day(scenario: Scenario, now: datetime) -> Scenario:
    """The running order grows by what is left of today, so the shop is as tight at any hour."""
    first, *others = scenario.orders
    time = scenario.time
    rest_of_day = time.days_between(now, time.promise_after(now, first.due_in).at) - first.due_in
    first = replace(first, size=round(first.size + rest_of_day / scenario.processing.mean, 1))
    return replace(scenario, orders=(first, *others))
