"""The wizard's table of classes of customer."""

from salesdesk.model.checks import check_text
from salesdesk.shop_setup.scenario_from_answers import ClassAnswers, margin_of
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.edit_table import EditTable


class ClassesTable(EditTable):
    def __init__(self) -> None:
        headings = [
            tr("Class of\ncustomer"),
            tr("Inquiries\na week"),
            tr("Of ten,\nyou win"),
            tr("Days until\nthey order"),
            tr("Price of a\nusual order"),
            tr("Material and\noutside costs"),
            tr("Cost of\na late day"),
            tr("Days nearly\nall will wait"),
            tr("Most days\nanyone waits"),
        ]
        super().__init__(CAPTIONS["classes"], headings, named=True)
        self._typed_in = False
        self.edited.connect(self._keep)
        self.show_examples(0)

    def show_examples(self, longer_by: float) -> None:
        """Unless they were typed over. A shop's customers are used to how long its work takes."""
        if not self._typed_in:
            wait = round(longer_by)
            self.show_rows(
                [
                    (tr("Urgent"), 2, 5, 1, 2500, 1000, 500, 3 + wait, 8 + wait),
                    (tr("Regular"), 10, 3, 8, 2000, 1000, 200, 10 + wait, 20 + wait),
                ]
            )

    def classes(self) -> list[ClassAnswers]:
        found = []
        for name, (inquiries, won, answer, price, costs, late_cost, all_wait, longest) in zip(
            self.names(), self.numbers(), strict=True
        ):
            check_text(tr("A class's name"), name, required=True)
            margin = margin_of(name, price, costs)
            share = round(margin / price, 4)
            terms = margin, late_cost, all_wait, longest, share
            found.append(ClassAnswers(name, inquiries, *terms, won, answer))
        return found

    def _keep(self) -> None:
        self._typed_in = True
