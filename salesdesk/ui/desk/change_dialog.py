"""Changing an order's date or size, priced like a negotiation."""

from PySide6.QtWidgets import QWidget

from salesdesk.desk import corrections
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting.change import Change, price_change
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.formats import chance, trimmed
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, form, label
from salesdesk.ui.quoting import wording
from salesdesk.ui.quoting.delay_table import DelayTable


class ChangeDialog(ActionDialog):
    def __init__(
        self, parent: QWidget, session: Session, order: Order, suggested: Promise | None = None
    ) -> None:
        super().__init__(parent, session, tr("Change date or size"), tr("Change"))
        self._reference, self._due = order.reference, suggested or order.due
        self._change: Change | None = None
        time = session.scenario.time
        self.due = DateField(time.local(session.now()).date())
        self.due.show_day(time.day_of(self._due))
        self._due_text = self.due.text()
        self.size_field = OptionalNumber(tr("Size, in usual jobs"))
        self.size_field.setPlaceholderText(trimmed(order.inquiry.size, 3))
        self.surcharge = OptionalNumber(tr("Surcharge agreed"))
        self.surcharge.setPlaceholderText(tr("none"))
        self.verdict, self.effect = label(role="title", wrap=True), label(wrap=True)
        self.warning, self.delays = Notice(), DelayTable()
        self.lay_out(
            ShortLabel(wording.order_name(order), "heading"),
            form((tr("Due"), self.due), (tr("Size, in usual jobs"), self.size_field)),
            self.verdict,
            self.effect,
            self.warning,
            (self.delays, 1),
            form((tr("Surcharge agreed"), self.surcharge)),
        )
        self.resize(520, 480)
        for signal in (self.due.edited, self.size_field.textEdited, session.changed):
            signal.connect(self._price)
        self._price()
        self.due.selectAll()

    def submit(self) -> None:
        change, surcharge = self._change or self._priced(), self.surcharge.value() or 0.0
        self.act(lambda edit: corrections.change(edit, change, surcharge))

    def _priced(self) -> Change:
        situation = self.session.situation()
        order = next((o for o in situation.book.orders if o.reference == self._reference), None)
        if order is None:
            raise InputError(
                tr("Order {reference} is not open any more.", reference=self._reference)
            )
        due = self._due
        if self.due.text() != self._due_text:
            due = self.due.promise(situation.time, situation.now)
            if situation.time.day_of(due) < situation.time.local(situation.now).date():
                raise InputError(tr("That date is in the past."))
        size = self.size_field.value()
        return price_change(situation, order, due, order.inquiry.size if size is None else size)

    def _price(self) -> None:
        formats = self.session.formats
        try:
            self._change = change = self._priced()
        except InputError as error:
            self._change = None
            self.verdict.clear()
            self.warning.say(None)
            self.effect.setText(str(error))
            self.delays.set_rows([])
            return
        ask, floor = formats.rounded_up(change.surcharge), formats.rounded_up(change.min_surcharge)
        asking = tr("Ask {amount} more", amount=formats.money(ask))
        self.verdict.setText(asking if ask else tr("No surcharge needed"))
        facts = [
            formats.promise(change.after.due, long=True),
            wording.place_in_line(change.position),
            tr("{chance} on time", chance=chance(change.on_time)),
        ]
        lines = [" · ".join(facts)]
        if floor:
            lines.append(tr("Go no lower than {floor}.", floor=formats.money(floor)))
        if change.after.inquiry.size != change.before.inquiry.size:
            margin = formats.money(change.after.inquiry.revenue)
            lines.append(
                tr("Price and margin follow the size. The margin becomes {margin}.", margin=margin)
            )
        self.effect.setText("\n".join(lines))
        crossed = wording.minimums_crossed(
            self.session.scenario, change.after.inquiry, change.on_time, change.delays
        )
        self.warning.say(crossed, alarm=True)
        self.delays.show_delays(change.delays, formats)
