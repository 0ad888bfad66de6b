"""The customers that the desk knows: their class, their transit and who is a key account."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from salesdesk.desk.customers import find_customer, set_customer
from salesdesk.desk.edit import Edit
from salesdesk.desk.queries import find_customers
from salesdesk.model.checks import LONGEST_TEXT, refuse
from salesdesk.model.history import Customer
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.fields import Choice, OptionalNumber
from salesdesk.ui.common.formats import trimmed, working_days
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button, column, form, label, row
from salesdesk.ui.shop.field_rows import typed_name

_MOST_LISTED = 300


class CustomersView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._reader = session, Runner(self)
        self.customers: list[Customer] = []
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search customers"))
        headings = [tr("Customer"), tr("Class"), tr("Transit"), tr("Key account")]
        self.table = Table(tr("Customers"), headings)
        self._change = button(tr("Change…"), self._change_selected)
        self._note = label(role="muted", wrap=True)
        add = button(tr("Add…"), lambda: CustomerDialog(self, session, None).open())
        self.setLayout(column(row((self.search, 1), self._change, add), self.table, self._note))
        self.search.textChanged.connect(self.refresh)
        self.table.activated.connect(self._change_selected)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            desk, text = self._session.desk, self.search.text()
            self._reader.start(
                lambda _: desk.read(find_customers, text, _MOST_LISTED + 1),
                self._show,
                lambda error: self._note.setText(str(error)),
            )

    def _show(self, found: list[Customer]) -> None:
        self.customers = found[:_MOST_LISTED]
        usual = tr("the usual") if self._session.scenario.usual_transit else ""
        self.table.set_rows(
            (
                each.name,
                each.class_name,
                usual if each.transit_days is None else _transit_text(each.transit_days),
                tr("yes") if each.always_quote else "",
            )
            for each in self.customers
        )
        if found and self.table.currentRow() < 0:
            with QSignalBlocker(self.table):
                self.table.setCurrentCell(0, 0)
        self._change.setEnabled(bool(found))
        note = tr("The desk remembers everyone whom you quote. A key account always gets a date.")
        if len(found) > _MOST_LISTED:
            note = tr("These are the first {n}. Search to find the others.", n=_MOST_LISTED)
        self._note.setText(note)

    def _change_selected(self) -> None:
        if 0 <= (index := self.table.currentRow()) < len(self.customers):
            CustomerDialog(self, self._session, self.customers[index]).open()


class CustomerDialog(ActionDialog):
    def __init__(self, parent: QWidget, session: Session, customer: Customer | None) -> None:
        super().__init__(parent, session, tr("Customer"), tr("Save"))
        self._is_new, shop = customer is None, session.state.scenario
        shown = customer or Customer("", "")
        self.name = QLineEdit(shown.name, maxLength=LONGEST_TEXT)
        self.name.setEnabled(self._is_new)
        self.customer_class = Choice([(each.name, each.name) for each in shop.classes])
        self.customer_class.show_value(shown.class_name)
        self.transit = OptionalNumber(tr("Days in transit"))
        self.transit.setPlaceholderText(tr("the shop's usual; 0 if they collect"))
        self.transit.setText("" if shown.transit_days is None else trimmed(shown.transit_days))
        self.always_quote = QCheckBox(tr("Key account: always give them a date"))
        self.always_quote.setChecked(shown.always_quote)
        fields = form(
            (tr("Name"), self.name),
            (tr("Class"), self.customer_class),
            (tr("Transit days"), self.transit),
        )
        self.lay_out(fields, self.always_quote)

    def submit(self) -> None:
        is_new = self._is_new
        customer = Customer(
            typed_name(self.name),
            self.customer_class.value,
            self.transit.value(),
            self.always_quote.isChecked(),
        )

        def save(edit: Edit) -> None:
            if is_new and find_customer(edit.records, customer.name):
                raise refuse(customer.name, tr("is in the list already; change it there"))
            set_customer(edit, customer)

        self.act(save)


def _transit_text(days: float) -> str:
    return working_days(days) if days else tr("collects")
