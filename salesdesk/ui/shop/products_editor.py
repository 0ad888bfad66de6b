"""The products that a rep can type by name."""

from msgspec.structs import replace

from salesdesk.model.scenario import Product, Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.edit_table import EditTable
from salesdesk.ui.common.widgets import column, label
from salesdesk.ui.shop.editor import Editor


class ProductsEditor(Editor):
    def __init__(self) -> None:
        super().__init__()
        headings = [
            tr("Product"),
            tr("Set-up, hours"),
            tr("Hours a piece"),
            tr("Price a piece"),
            tr("Margin a piece"),
        ]
        self.table = EditTable(tr("Products"), headings, named=True)
        self.table.edited.connect(self.edited)
        note = tr(
            "With products listed, a rep types product and quantity, and gets size, price and "
            "margin. Type in the empty row to add one; Delete removes one."
        )
        self.setLayout(column(label(note, "muted", wrap=True), self.table))

    def show_scenario(self, scenario: Scenario) -> None:
        self.table.show_rows(
            (each.name, each.setup_hours, each.hours_each, each.price, each.margin)
            for each in scenario.products
        )

    def applied_to(self, scenario: Scenario) -> Scenario:
        products: list[Product] = []
        for name, figures in zip(self.table.names(), self.table.numbers(), strict=True):
            setup_hours, hours_each, price, margin = figures
            try:
                products.append(
                    Product(
                        name=name,
                        hours_each=hours_each,
                        price=price,
                        margin=margin,
                        setup_hours=setup_hours,
                    )
                )
            except InputError as error:
                raise InputError(
                    tr("Row {row}, {error}", row=len(products) + 1, error=in_plain_words(error))
                ) from None
        return replace(scenario, products=tuple(products))
