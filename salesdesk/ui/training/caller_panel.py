"""Who is on the line, and what a rep may know about them."""

from PySide6.QtWidgets import QWidget

from salesdesk.support.i18n import tr
from salesdesk.training.record import GameRecord
from salesdesk.ui.common.formats import shortened
from salesdesk.ui.common.widgets import column, label
from salesdesk.ui.training import wording


class CallerPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name = label(role="heading", wrap=True)
        self.facts, self.patience = label(wrap=True), label(role="muted", wrap=True)
        self.route = label(role="strong", wrap=True)
        self.setLayout(column(self.name, self.route, self.facts, self.patience, spacing=2))

    def show_caller(self, record: GameRecord, number: int | None) -> None:
        for part in (self.route, self.facts, self.patience):
            part.setVisible(number is not None)
        if number is None:
            self.name.setText(tr("Nobody is on the line"))
            return
        customer, money = record.sample.customers[number], wording.formats_of(record).money
        asked = customer.inquiry
        customer_class = record.lesson.shop.customer_class(asked.class_name)
        self.name.setText(" · ".join(map(shortened, (asked.customer, asked.class_name))))
        route = "" if asked.is_one_job else wording.route(asked.steps)
        self.route.setText(f"{route}\n{wording.request(customer, customer_class)}".strip())
        self.route.setVisible(bool(self.route.text()))
        self.facts.setText(
            tr(
                "About {work} of work. Its margin is {margin}, and each day late costs {late}.",
                work=wording.hours(asked.hours),
                margin=money(asked.revenue),
                late=money(asked.late_cost),
            )
        )
        self.patience.setText(wording.patience(customer_class))
