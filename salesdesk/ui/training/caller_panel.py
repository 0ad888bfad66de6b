"""Who is on the line, and what a rep may know about them."""

from PySide6.QtWidgets import QWidget

from salesdesk.quoting.advice import Advice
from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import ShortLabel, column, label
from salesdesk.ui.quoting.wording import formats_of
from salesdesk.ui.training import wording


class CallerPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name = ShortLabel(role="heading")
        self.facts, self.patience = label(wrap=True), label(role="muted", wrap=True)
        self.route = label(role="strong", wrap=True)
        self.setLayout(column(self.name, self.route, self.facts, self.patience, spacing=2))

    def show_caller(self, advice: Advice | None) -> None:
        for part in (self.facts, self.patience):
            part.setVisible(advice is not None)
        self.route.setVisible(bool(advice and not advice.inquiry.is_one_job))
        if advice is None:
            self.name.setText(tr("Nobody is on the line"))
            return
        asked, money = advice.inquiry, formats_of(advice.situation).money
        self.name.setText(f"{asked.customer} · {asked.class_name}")
        self.route.setText(wording.route(asked.steps))
        self.facts.setText(
            tr(
                "About {work} of work. Its margin is {margin}, and each day late costs {late}.",
                work=wording.hours(asked.hours),
                margin=money(asked.revenue),
                late=money(asked.late_cost),
            )
        )
        self.patience.setText(wording.patience(advice.customer_class))
