"""The wizard's table of classes of customer."""

from salesdesk.model.checks import check_text
from salesdesk.model.plain_setup import PlainClass, margin_of
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.edit_table import EditTable


class ClassesTable(EditTable):
    def __init__(self) -> None:
        headings = [
            tr("Class of\ncustomer"),
            tr("Inquiries\na week"),
            tr("Price of a\ntypical order"),
            tr("Its material and\noutside costs"),
            tr("Cost of\na late day"),
            tr("Days that nearly\nall will wait"),
            tr("Most days that\nanyone will wait"),
        ]
        super().__init__(CAPTIONS["classes"], headings, named=True)
        self._typed_in = False
        self.edited.connect(self._keep)
        self.show_examples(0)

    def show_examples(self, days_of_waiting: float) -> None:
        """Unless they were typed over. A shop's customers are used to its material and shipping."""
        if not self._typed_in:
            wait = round(days_of_waiting)
            self.show_rows(
                [
                    (tr("Urgent"), 1, 2500, 1000, 500, 3 + wait, 8 + wait),
                    (tr("Regular"), 3, 2000, 1000, 200, 10 + wait, 20 + wait),
                ]
            )

    def classes(self) -> list[PlainClass]:
        found = []
        for name, (inquiries, price, costs, late_cost, all_wait, longest) in zip(
            self.names(), self.numbers(), strict=True
        ):
            check_text(tr("A class's name"), name, required=True)
            margin = margin_of(name, price, costs)
            share = round(margin / price, 4)
            found.append(PlainClass(name, inquiries, margin, late_cost, all_wait, longest, share))
        return found

    def _keep(self) -> None:
        self._typed_in = True
