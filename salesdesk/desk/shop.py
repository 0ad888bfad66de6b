"""Changing the shop's parameters and the desk's settings, and keeping named documents."""

from typing import TypeVar

from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.edit import Edit
from salesdesk.desk.state import Settings
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, Records, documents
from salesdesk.model.checks import check_text, fold
from salesdesk.model.history import Quote
from salesdesk.model.orders import Order
from salesdesk.model.rerouting import moved_inquiry
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

T = TypeVar("T")
Classed = TypeVar("Classed", Order, Quote)


def set_scenario(
    edit: Edit,
    scenario: Scenario,
    based_on: Scenario,
    renamed: dict[str, str] | None = None,
    moved_centres: dict[str, str] | None = None,
) -> None:
    """Store parameters that have been solved. `renamed` maps old class names to new ones.

    `moved_centres` says where the work of a centre goes that is renamed or removed.
    """
    if edit.scenario != based_on:
        raise InputError(tr("The shop was changed meanwhile, by an undo or by another rep."))
    old, edit.scenario = edit.scenario, replace(scenario, orders=())
    edit.records.put(state.SCENARIO, state.SCENARIO_KEY, edit.scenario)
    respelled = {
        customer_class.name: found.name
        for customer_class in old.classes
        if (found := scenario.find_class(customer_class.name)) and found.name != customer_class.name
    }
    if names := respelled | (renamed or {}):
        _rename_classes(edit, names)
    if old.work_centres != scenario.work_centres:
        _move_work(edit, old, moved_centres or {})
    edit.summary = tr("Changed the shop's parameters")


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


def _move_work(edit: Edit, old: Scenario, moved: dict[str, str]) -> None:
    scenario = edit.scenario
    spelling = {fold(centre.name): centre.name for centre in scenario.work_centres}
    kept = {c.name: spelling[fold(c.name)] for c in old.work_centres if fold(c.name) in spelling}
    names = kept | moved
    edit.orders = [
        replace(order, inquiry=moved_inquiry(scenario, order.inquiry, names))
        for order in edit.orders
    ]
    saved = edit.records.all(QUOTES, QUOTES.table.c.status == "open")
    edit.records.put_many(
        QUOTES,
        {q.number: replace(q, inquiry=moved_inquiry(scenario, q.inquiry, names)) for q in saved},
    )
    # A stop follows its centre to a new name, but not into another centre that took over the work.
    own = {name: new for name, new in names.items() if name in kept or new not in kept.values()}
    edit.pauses = [
        replace(pause, centre=own.get(pause.centre, ""))
        for pause in edit.pauses
        if not pause.centre or pause.centre in own
    ]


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
