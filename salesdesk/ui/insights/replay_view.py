"""Would it have worked on my last year? The shop's own inquiries, replayed under the desk."""

from functools import partial

from PySide6.QtWidgets import QWidget

from salesdesk.fitting.insights import Insights
from salesdesk.fitting.last_year import Replay, replay_inquiries
from salesdesk.support.i18n import tr
from salesdesk.ui.common import replay_wording
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import card, column, label
from salesdesk.ui.insights import wording
from salesdesk.ui.insights.work_in_view import WorkInView


class ReplayView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.replay = WorkInView[Replay](tr("Replaying…"), tr("Run the replay"))
        self.headline, self.detail = label("", "heading", wrap=True), label("", "muted", wrap=True)
        self.table = Table(tr("Replay"), replay_wording.table_headings(), (1, 2))
        self.caveats = label(wrap=True)
        for widget in (self.table, self.caveats):
            widget.setMaximumWidth(720)
        parts = self.headline, self.detail, self.replay, self.table, self.caveats, None
        self.setLayout(column(card(*parts, spacing=10)))
        self.replay.changed.connect(self._show_replay)

    def show_insights(self, found: Insights) -> None:
        self.replay.set_work(
            partial(replay_inquiries, found.scenario, found.history, *found.period)
        )

    def _show_replay(self) -> None:
        replay = self.replay.result
        headline, detail = wording.replay_texts(replay)
        self.headline.setText(headline)
        self.detail.setText(detail)
        self.table.set_rows(replay_wording.table_rows(replay) if replay else [])
        self.table.setFixedHeight(self.table.viewportSizeHint().height() + 6)
        self.table.setVisible(bool(self.table.rowCount()))
        self.caveats.setText("\n\n".join(replay_wording.caveats(replay) if replay else []))
