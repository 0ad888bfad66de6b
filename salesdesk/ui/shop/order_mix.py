"""What a class orders: how many hours of work, and on which routes."""

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QWidget

from salesdesk.model.checks import refuse
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.loads import usual_hours
from salesdesk.model.rescaling import scaled
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.edit_table import EditTable
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.widgets import row


class RouteShares(EditTable):
    """One row for each of the shop's routes. Only the shares can be typed."""

    def __init__(self) -> None:
        super().__init__(tr("Mix of routes"), [tr("Route"), tr("% of inquiries")], named=True)
        self.setToolTip("")
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)

    def show_shares(self, shares: dict[str, float]) -> None:
        self.show_rows((name, 100 * share) for name, share in shares.items())
        with QSignalBlocker(self):
            self.setRowCount(len(shares))
            for index in range(len(shares)):
                if name := self.item(index, 0):
                    name.setFlags(Qt.ItemFlag.ItemIsEnabled)

    def shares(self) -> dict[str, float]:
        typed = zip(self.names(), self.numbers(), strict=True)
        return {name: round(share / 100, 12) for name, (share,) in typed}

    def _changed(self) -> None:
        with QSignalBlocker(self):
            for cell in (self.item(index, 1) for index in range(self.rowCount())):
                if cell and not cell.text().strip():
                    cell.setText("0")
        self.edited.emit()

    def remove_current_row(self) -> None:
        if cell := self.item(self.currentRow(), 1):
            cell.setText("0")


class OrderMix(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sizes = EditTable(tr("Order sizes"), [tr("Hours of work"), tr("% of inquiries")])
        self.routes = RouteShares()
        self._hours = 1.0
        self._sizes_shown: dict[float, float] = {}
        self._shares_shown: dict[str, float] = {}
        self.setLayout(row(self.sizes, self.routes, spacing=12))
        for table in (self.sizes, self.routes):
            table.setMinimumHeight(5 * table.verticalHeader().defaultSectionSize() + 6)
            table.edited.connect(self.edited)

    def show_class(self, shop: Scenario, customer_class: CustomerClass) -> None:
        self._show_sizes(shop, customer_class)
        mix = {route.name: share for route, share in shop.route_mix(customer_class.name)}
        self.routes.show_shares({route.name: mix.get(route.name, 0.0) for route in shop.routes})
        self._shares_shown = self.routes.shares()
        self.routes.setVisible(len(shop.routes) > 1)

    def follow_hours(self, shop: Scenario, customer_class: CustomerClass) -> None:
        """Another mix of routes has other hours."""
        if usual_hours(shop, customer_class.name) != self._hours:
            self._show_sizes(shop, customer_class)

    def applied_to(self, customer_class: CustomerClass) -> CustomerClass:
        sizes = tuple(
            (self._sizes_shown.get(hours) or scaled(hours, 1 / self._hours), round(share / 100, 12))
            for hours, share in self.sizes.numbers()
        )
        shares, routes = self.routes.shares(), customer_class.routes
        if shares != self._shares_shown:
            _check_total(tr("Routes"), list(shares.values()))
            routes = tuple((name, share) for name, share in shares.items() if share)
            self._shares_shown = {}
        _check_total(tr("Hours of work"), [share for _, share in sizes])
        return replace(customer_class, sizes=sizes, routes=routes)

    def _show_sizes(self, shop: Scenario, customer_class: CustomerClass) -> None:
        self._hours = hours = usual_hours(shop, customer_class.name)
        self._sizes_shown = {size * hours: size for size, _ in customer_class.sizes}
        self.sizes.show_rows((size * hours, 100 * share) for size, share in customer_class.sizes)


def _check_total(field: str, shares: list[float]) -> None:
    """In percent, as they are typed. The model's own message counts up to 1."""
    if shares and abs(sum(shares) - 1) > 0.015:
        raise refuse(
            field, tr("the shares add up to {total}, not 100%", total=percent(sum(shares)))
        )
