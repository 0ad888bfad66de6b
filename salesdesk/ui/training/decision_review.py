"""A table of decisions. The chosen one is explained, over the timeline as it stood."""

from collections.abc import Callable, Collection, Sequence

from PySide6.QtWidgets import QWidget

from salesdesk.training.game import Game
from salesdesk.training.record import Decision, GameRecord
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import column, label
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.quoting.timeline import Timeline
from salesdesk.ui.training.feedback_wording import verdict


class DecisionReview(QWidget):
    def __init__(self, name: str, headings: Sequence[str], figures: Collection[int]) -> None:
        super().__init__()
        self.table, self.why, self.timeline = (
            Table(name, headings, figures),
            label(wrap=True),
            Timeline(),
        )
        self.sampler = Sampler(self)
        self.explain: Callable[[GameRecord, Decision], str] = verdict
        self._decisions: Sequence[tuple[Game, Decision]] = ()
        self.timeline.setMinimumHeight(9 * self.fontMetrics().height())
        self.table.currentCellChanged.connect(lambda *_: self._show_chosen())
        self.setLayout(column(self.table, self.why, (self.timeline, 1)))

    def show_decisions(
        self, decisions: Sequence[tuple[Game, Decision]], rows: Sequence[Sequence[str]]
    ) -> None:
        self._decisions = ()
        self.table.set_rows(rows)
        self.table.selectRow(0)
        self._decisions = decisions
        self._show_chosen()

    def _show_chosen(self) -> None:
        if not self._decisions:
            return
        game, decision = self._decisions[max(self.table.currentRow(), 0)]
        self.why.setText(self.explain(game.record, decision))
        self.sampler.run(
            lambda _: game.timeline_of(decision),
            lambda found: self.timeline.show_rows(*found),
            lambda error: self.why.setText(str(error)),
            sampled=game.is_sampled,
        )
