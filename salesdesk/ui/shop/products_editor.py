"""The products that a rep can type by name, each with a route or steps of its own."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QLabel

from salesdesk.model.product import Product
from salesdesk.model.routes import ProductStep
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import own_steps
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.edit_table import EditTable
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.widgets import column, form, holder, label
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.steps_editor import StepsEditor

# On a row's first cell: the name that the shop knows its product by, while another is being typed.
_KNOWN_AS = Qt.ItemDataRole.UserRole + 1
_HOURS_COLUMNS = 1, 2


class ProductsEditor(Editor):
    def __init__(self, shop: Scenario) -> None:
        super().__init__()
        self._shop = shop
        headings = [
            tr("Product"),
            tr("Set-up, hours"),
            tr("Hours a piece"),
            tr("Price a piece"),
            tr("Margin a piece"),
        ]
        self.table = EditTable(tr("Products"), headings, named=True)
        self.table.setMinimumHeight(5 * self.table.verticalHeader().defaultSectionSize())
        self.route: Choice[str | None] = Choice()
        """A route's name, "" for the class's, or None for steps of its own."""
        self.steps = StepsEditor(ProductStep)
        self._form = form((tr("Goes through"), self.route))
        self._details = holder(column(self._form, self.steps))
        self._details_edited = False
        self._typed_in: set[str] = set()
        note = tr(
            "A rep types product and quantity, and gets hours, price and margin. "
            "Type in the empty row to add one; Delete removes one."
        )
        self.setLayout(column(label(note, "muted", wrap=True), (self.table, 1), self._details))
        self.table.row_typed.connect(lambda index: self._typed_in.add(self._known_as(index)))
        self.table.edited.connect(self.edited)
        self.table.currentCellChanged.connect(self._moved)
        self.route.activated.connect(self._route_chosen)
        self.steps.edited.connect(self._steps_edited)

    def show_scenario(self, scenario: Scenario) -> None:
        self._shop, index = scenario, self.table.currentRow()
        self.table.show_rows(
            (each.name, each.setup_hours, each.hours_each, each.price, each.margin)
            for each in scenario.products
        )
        with QSignalBlocker(self.table):
            self.table.setCurrentCell(min(max(index, 0), len(scenario.products)), 0)
        self._note_products(dict(enumerate(scenario.products)))
        self._show_details()

    def follow(self, scenario: Scenario) -> None:
        # No other tab changes what the table shows, and it can be long.
        self._shop = scenario
        self._show_details()

    def applied_to(self, scenario: Scenario) -> Scenario:
        known = {product.name: product for product in scenario.products}
        products, read = [], {}
        for index in self.table.filled_rows():
            product = known.get(self._known_as(index))
            # Reading thousands of rows again would take a second.
            if product is None or product.name in self._typed_in or self._has_new_details(index):
                product = read[index] = self._product(index, product)
            products.append(product)
        self._shop = replace(scenario, products=tuple(products))
        self._note_products(read)
        self._name_details()
        return self._shop

    def _has_new_details(self, index: int) -> bool:
        return self._details_edited and index == self.table.currentRow()

    def _product(self, index: int, old: Product | None) -> Product:
        setup_hours, hours_each, price, margin = self.table.numbers_in(index)
        route, steps = (old.route, old.steps) if old else ("", ())
        try:
            if self._has_new_details(index):
                route = self.route.value or ""
                steps = self.steps.steps() if self.route.value is None else ()
            return Product(
                name=self.table.name_in(index),
                setup_hours=0.0 if steps else setup_hours,
                hours_each=0.0 if steps else hours_each,
                price=price,
                margin=margin,
                route=route,
                steps=steps,
            )
        except InputError as error:
            message = tr("Row {row}, {error}", row=index + 1, error=in_plain_words(error))
            raise InputError(message) from None

    def _known_as(self, index: int) -> str:
        cell = self.table.item(index, 0)
        return str((cell and cell.data(_KNOWN_AS)) or "")

    def _current(self) -> Product | None:
        return self._shop.find_product(self._known_as(self.table.currentRow()))

    def _note_products(self, by_row: dict[int, Product]) -> None:
        """A product with its own steps shows their sums, which cannot be typed over."""
        self._typed_in.clear()
        with QSignalBlocker(self.table):
            for index, product in by_row.items():
                if name := self.table.item(index, 0):
                    name.setData(_KNOWN_AS, product.name)
                for number, hours in zip(_HOURS_COLUMNS, _sums(product.steps), strict=True):
                    if cell := self.table.item(index, number):
                        flags, typable = cell.flags(), Qt.ItemFlag.ItemIsEditable
                        cell.setFlags(flags & ~typable if product.steps else flags | typable)
                        if product.steps:
                            cell.setText(trimmed(hours, 4))
                            cell.setToolTip(tr("The sum of its steps, below"))

    def _moved(self, index: int, _: int, before: int) -> None:
        if index != before:
            had_edits = self._details_edited
            self._show_details()
            if had_edits:
                # A mistake in the steps just left has been dropped, and so must its message be.
                # Later, because a row that is being deleted is still there.
                QTimer.singleShot(0, self, self.edited.emit)

    def _show_details(self) -> None:
        shop, product, self._details_edited = self._shop, self._current(), False
        self._details.setVisible(bool(shop.routes))
        routes = [(each.name, tr("The route “{name}”", name=each.name)) for each in shop.routes]
        self.route.set_options(
            [("", tr("The class's most common route")), *routes, (None, tr("Steps of its own"))]
        )
        self.route.show_value(shop.route(product.route).name if product and product.route else "")
        if product and product.steps:
            self.route.show_value(None)
            self.steps.show_steps(shop, product.steps)
        self.steps.setVisible(self.route.value is None)
        self._name_details()

    def _name_details(self) -> None:
        product = self._current()
        self.route.setEnabled(product is not None)
        if isinstance(caption := self._form.labelForField(self.route), QLabel):
            name = product.name[:40] if product else tr("A product")
            caption.setText(tr("{product} goes through", product=name))

    def _route_chosen(self) -> None:
        if self.route.value is None and (product := self._current()):
            self.steps.show_steps(self._shop, product.steps or own_steps(self._shop, product))
        self.steps.setVisible(self.route.value is None)
        self._steps_edited()

    def _steps_edited(self) -> None:
        self._details_edited = True
        self.edited.emit()


def _sums(steps: Sequence[ProductStep]) -> tuple[float, float]:
    return sum(step.setup_hours for step in steps), sum(step.hours_each for step in steps)
