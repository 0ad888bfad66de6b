"""The orders at risk, each with a realistic date to tell the customer."""

from PySide6.QtWidgets import QWidget

from salesdesk.quoting.new_dates import NewDate, plan_new_dates
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import ReadingDialog
from salesdesk.ui.common.formats import chance, percent
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button, column, holder, label
from salesdesk.ui.desk.change_dialog import ChangeDialog
from salesdesk.ui.quoting.wording import order_name


class RiskDialog(ReadingDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("Orders at risk"))
        self._session, self._runner = session, Runner(self)
        self._listed: list[NewDate] = []
        headings = [tr("Order"), tr("Promised"), tr("On time"), tr("Realistic date")]
        self.table = Table(tr("Orders at risk"), headings, (2,))
        self.table.activated.connect(self._change)
        self.change_button = button(tr("Change its date…"), self._change, "primary")
        meaning = tr(
            "These have less than a {limit} chance of being on time. The realistic date is met "
            "nine times in ten, in the place in line that the order gets with it.",
            limit=percent(session.state.settings.at_risk_below),
        )
        self.lay_out(holder(column(label(meaning, wrap=True), self.table)), self.change_button)
        self.resize(700, 400)
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        situation, limit = self._session.situation(), self._session.state.settings.at_risk_below
        self._runner.start(
            lambda _: plan_new_dates(situation, limit), self._show, self._session.show_failure
        )

    def _show(self, listed: list[NewDate]) -> None:
        self._listed, promise = listed, self._session.formats.promise
        self.table.set_rows(
            (
                order_name(each.order),
                promise(each.order.due),
                chance(each.on_time),
                promise(each.proposed),
            )
            for each in listed
        )
        self.table.selectRow(0)
        self.change_button.setEnabled(bool(listed))

    def _change(self) -> None:
        for chosen in self._listed[self.table.currentRow() :][:1]:
            ChangeDialog(self, self._session, chosen.order, chosen.proposed).open()
