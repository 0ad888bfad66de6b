"""Changing the shop's parameters and the desk's settings, and keeping named documents."""

from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.edit import Edit
from salesdesk.desk.state import Settings
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, SCENARIO_KEY, Records, documents
from salesdesk.floor.opening_hours import with_new_hours
from salesdesk.model.checks import check_text, fold
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.product import Product
from salesdesk.model.rerouting import moved_inquiry
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

T = TypeVar("T")
Classed = TypeVar("Classed", Order, Quote)

# When an hours factor or a delay was last changed.
CORRECTED_KEY, MOMENT = "corrected_at", documents(datetime)


def set_scenario(
    edit: Edit,
    scenario: Scenario,
    based_on: Scenario,
    renamed: dict[str, str] | None = None,
    moved_centres: dict[str, str] | None = None,
    moved_routes: dict[str, str] | None = None,
) -> None:
    """Store parameters that have been solved. `renamed` maps old class names to new ones.

    `moved_centres` says where the work of a centre goes that is renamed or removed, and
    `moved_routes` the same for routes. Orders on a route keep their own steps.
    """
    if edit.scenario != based_on:
        raise InputError(tr("The shop was changed meanwhile, by an undo or by another rep."))
    old, edit.scenario = edit.scenario, replace(scenario, orders=())
    edit.records.put(state.SCENARIO, SCENARIO_KEY, edit.scenario)
    edit.orders = list(with_new_hours(old, scenario, edit.book, edit.now).orders)
    if _floor_figures(old) != _floor_figures(scenario):
        edit.records.put(MOMENT, CORRECTED_KEY, edit.now)
    respelled = {
        customer_class.name: found.name
        for customer_class in old.classes
        if (found := scenario.find_class(customer_class.name)) and found.name != customer_class.name
    }
    if names := respelled | (renamed or {}):
        _rename_classes(edit, names)
    if _machines(old) != _machines(scenario) or moved_centres:
        _move_work(edit, old, moved_centres or {})
    if moved_routes:
        _rename_routes(edit, old, moved_routes)
    if moved_centres or moved_routes:
        renamed_rfqs = {
            quote.number: replace(quote, rfq=rfq)
            for quote in edit.records.all(QUOTES, QUOTES.table.c.body.contains('"rfq":'))
            if quote.rfq
            and (rfq := quote.rfq.renamed(moved_centres or {}, moved_routes or {})) != quote.rfq
        }
        edit.records.put_many(QUOTES, renamed_rfqs)
    edit.summary = tr("Changed the shop's parameters")


def keep_product(edit: Edit, product: Product) -> None:
    """In place of any of that name."""
    listed = {fold(each.name): each for each in (*edit.scenario.products, product)}
    set_scenario(edit, replace(edit.scenario, products=tuple(listed.values())), edit.scenario)
    edit.summary = tr("Kept {name} as a product", name=product.name)


def set_settings(edit: Edit, settings: Settings) -> None:
    edit.records.put(state.SETTINGS, state.SETTINGS_KEY, settings)
    edit.summary = tr("Changed the desk's settings")


def keep_document(edit: Edit, folder: str, name: str, value: object | None, summary: str) -> None:
    """Keep any frozen data under a name, such as a what-if variant. None deletes it."""
    check_text("name", name, required=True)
    edit.records.put(documents(object), f"{folder}/{name}", value)
    edit.action_type, edit.summary = "fixed", summary


def read_documents(records: Records, folder: str, record_type: type[T]) -> dict[str, T]:
    record_table, prefix = documents(record_type), f"{folder}/"
    table = record_table.table
    query = table.select().where(table.c.key.startswith(prefix, autoescape=True))
    rows = records.connection.execute(query.order_by(table.c.key))
    return {row.key.removeprefix(prefix): record_table.decode(row.body) for row in rows}


def _floor_figures(scenario: Scenario) -> set[tuple[float, float]]:
    return {(1.0, 0.0), *((c.hours_factor, c.delay_days) for c in scenario.work_centres)}


def _machines(scenario: Scenario) -> list[tuple[str, int]]:
    return [(centre.name, centre.machines) for centre in scenario.work_centres]


def _move_work(edit: Edit, old: Scenario, moved: dict[str, str]) -> None:
    scenario = edit.scenario
    spelling = {fold(centre.name): centre.name for centre in scenario.work_centres}
    kept = {c.name: spelling[fold(c.name)] for c in old.work_centres if fold(c.name) in spelling}
    names = kept | moved
    _change_inquiries(edit, lambda inquiry: moved_inquiry(scenario, inquiry, names), past=False)
    # Stops and history follow a centre to a new name, but not into one that took over its work.
    own = {name: new for name, new in names.items() if name in kept or new not in kept.values()}
    if any(name != new for name, new in own.items()):
        _change_inquiries(edit, lambda inquiry: _with_centres_renamed(inquiry, own), past=True)
    machines = {centre.name: centre.machines for centre in scenario.work_centres}
    edit.stops = [
        replace(stop, centre=own.get(stop.centre, ""))
        for stop in edit.stops
        if not stop.centre or stop.machine <= machines.get(own.get(stop.centre, ""), -1)
    ]


def _with_centres_renamed(inquiry: Inquiry, names: dict[str, str]) -> Inquiry:
    steps = (replace(step, at=names.get(step.at, step.at)) for step in inquiry.steps)
    return replace(inquiry, steps=tuple(steps))


def _rename_routes(edit: Edit, old: Scenario, moved: dict[str, str]) -> None:
    # An order of a removed route has its own steps, which are not those of the successor.
    kept = {route.name for route in old.routes} - moved.keys()
    names = {name: "" if new in kept else new for name, new in moved.items()}
    for past in (False, True):
        _change_inquiries(edit, lambda i: replace(i, route=names.get(i.route, i.route)), past=past)


def _change_inquiries(edit: Edit, change: Callable[[Inquiry], Inquiry], *, past: bool) -> None:
    """Those of the open orders and quotes, or else of all the others."""

    def changed(record: Classed) -> Classed:
        return replace(record, inquiry=change(record.inquiry))

    records, is_open = edit.records, QUOTES.table.c.status == "open"
    if past:
        orders = records.all(ORDERS, ORDERS.table.c.status.in_(["finished", "cancelled"]))
        records.put_many(ORDERS, {o.reference: changed(o) for o in orders if changed(o) != o})
    else:
        edit.orders = [changed(order) for order in edit.orders]
    quotes = records.all(QUOTES, ~is_open if past else is_open)
    records.put_many(QUOTES, {q.number: new for q in quotes if (new := changed(q)) != q})


def _rename_classes(edit: Edit, names: dict[str, str]) -> None:
    def moved(record: Classed) -> Classed:
        name = names.get(record.inquiry.class_name, record.inquiry.class_name)
        return replace(record, inquiry=replace(record.inquiry, class_name=name))

    records = edit.records
    edit.orders = [moved(order) for order in edit.orders]
    past = records.all(ORDERS, ORDERS.table.c.status.in_(["finished", "cancelled"]))
    records.put_many(ORDERS, {order.reference: moved(order) for order in past})
    quotes = records.all(QUOTES, QUOTES.table.c.class_name.in_(list(names)))
    records.put_many(QUOTES, {quote.number: moved(quote) for quote in quotes})
    customers = {
        fold(customer.name): replace(customer, class_name=names[customer.class_name])
        for customer in records.all(CUSTOMERS)
        if customer.class_name in names
    }
    records.put_many(CUSTOMERS, customers)
