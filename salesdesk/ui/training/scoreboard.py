"""Both scores side by side, while a lesson is played."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from salesdesk.support.i18n import tr
from salesdesk.training.debrief import Score
from salesdesk.training.record import GameRecord
from salesdesk.ui.common.formats import number
from salesdesk.ui.common.widgets import label, tooltip
from salesdesk.ui.training.wording import formats_of


class Scoreboard(QWidget):
    def __init__(self) -> None:
        super().__init__()
        columns = {
            "margin": (tr("Margin"), tr("From delivered orders, after the cost of late days.")),
            "won": (tr("Won"), tr("Orders placed so far.")),
            "late": (tr("Late"), tr("Orders delivered after their date.")),
            "given_up": (
                tr("Given up"),
                tr("How much more the desk's advice would have earned, on average."),
            ),
        }
        grid, right = QGridLayout(self), Qt.AlignmentFlag.AlignRight
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(18)
        grid.setVerticalSpacing(2)
        rival = label(tr("The desk"))
        rival.setToolTip(tooltip(tr("The desk takes the same calls in a shop of its own.")))
        grid.addWidget(label(tr("You"), "strong"), 1, 0)
        grid.addWidget(rival, 2, 0)
        self.cells: dict[tuple[str, str], QLabel] = {}
        for place, (key, (caption, meaning)) in enumerate(columns.items(), 1):
            heading = label(caption, "small")
            heading.setToolTip(tooltip(meaning))
            grid.addWidget(heading, 0, place, right)
            for line, player in enumerate(("you", "desk"), 1):
                self.cells[player, key] = label(role="strong" if player == "you" else "")
                grid.addWidget(self.cells[player, key], line, place, right)
        for place in (1, 4):
            grid.setColumnMinimumWidth(place, self.fontMetrics().horizontalAdvance("0" * 9))

    def show_scores(self, record: GameRecord, *, marking: bool) -> None:
        """Unless `marking`, what the trainee has given up stays hidden."""
        money = formats_of(record).money
        now = record.lesson.shop.time.after(record.lesson.opening, record.day)
        for player, shop in (("you", record.you), ("desk", record.desk)):
            score = Score.of(shop, now)
            self.cells[player, "margin"].setText(money(score.margin))
            self.cells[player, "won"].setText(number(score.won))
            self.cells[player, "late"].setText(number(score.late))
            self.cells[player, "given_up"].setText(money(score.given_up) if marking else "–")
