"""The variant's investments, each of which can be edited or taken out."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QWidget

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.investments import Investment
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.widgets import button, clear, column, icon_button, label, row
from salesdesk.ui.what_if.investment_dialog import InvestmentDialog
from salesdesk.ui.what_if.investment_wording import describe_costs, describe_investment


class InvestmentList(QWidget):
    changed = Signal(object)
    """With all the investments."""

    def __init__(self, shop: Scenario) -> None:
        super().__init__()
        self._shop = shop
        self._investments: tuple[Investment, ...] = ()
        self._entries = column(spacing=6)
        self.add_button = button(tr("Machine, person, shift, wait…"), lambda: self.edit(None))
        self.setLayout(column(self._entries, self.add_button, spacing=6))

    def show_investments(self, shop: Scenario, investments: tuple[Investment, ...]) -> None:
        if (shop, investments) == (self._shop, self._investments):
            return
        self._shop, self._investments = shop, investments
        clear(self._entries)
        for index in range(len(investments)):
            self._entries.addLayout(self._entry(index))

    def edit(self, index: int | None) -> InvestmentDialog:
        """None adds one."""
        known = self._investments
        before, after = (known, ()) if index is None else (known[:index], known[index + 1 :])
        shop = self._shop_with(before)
        dialog = InvestmentDialog(self, shop, None if index is None else known[index])
        dialog.chosen.connect(lambda new: self.changed.emit((*before, new, *after)))
        dialog.open()
        return dialog

    def remove(self, index: int) -> None:
        self.add_button.setFocus()
        self.changed.emit(self._investments[:index] + self._investments[index + 1 :])

    def _shop_with(self, investments: tuple[Investment, ...]) -> Scenario:
        shop = self._shop
        for investment in investments:
            # Its own entry says what is wrong with it.
            with suppress(InputError):
                shop = investment.made_in(shop)
        return shop

    def _entry(self, index: int) -> QBoxLayout:
        investment, money = self._investments[index], Formats(self._shop).money
        what = describe_investment(investment)
        try:
            investment.made_in(self._shop_with(self._investments[:index]))
            costs = describe_costs(investment.cost_once, investment.cost_a_year, money)
            detail = label(costs, "small", wrap=True)
        except InputError as error:
            detail = label(str(error), "risk", wrap=True)
        edit = button(tr("Edit"), partial(self.edit, index), "link")
        edit.setAccessibleName(tr("Edit {what}", what=what))
        remove = icon_button("close", tr("Take out {what}", what=what), partial(self.remove, index))
        return column(
            row((label(what, "accent", wrap=True), 1), remove, spacing=2),
            row((detail, 1), edit, spacing=2),
            spacing=0,
        )
