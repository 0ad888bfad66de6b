"""What the desk remembers of a customer."""

from salesdesk.desk.edit import Edit
from salesdesk.desk.store.records import CUSTOMERS, Records
from salesdesk.model.checks import MOST_DAYS, check_range, check_text, fold
from salesdesk.model.history import Customer
from salesdesk.support.i18n import tr


def find_customer(records: Records, name: str) -> Customer | None:
    check_text("customer", name)
    return records.get(CUSTOMERS, fold(name))


def set_customer(edit: Edit, customer: Customer) -> None:
    check_text("customer", customer.name, required=True)
    check_range("transit", customer.transit_days or 0.0, 0, MOST_DAYS)
    edit.scenario.customer_class(customer.class_name)
    edit.records.put(CUSTOMERS, fold(customer.name), customer)
    edit.summary = tr("Changed the customer {name}", name=customer.name)
