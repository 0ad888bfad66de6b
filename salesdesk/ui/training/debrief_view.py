"""After a lesson: the scores, margin over time, habits, and the costliest decisions."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.training.debrief import Debrief
from salesdesk.training.game import Game
from salesdesk.ui.common import dialogs
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.plots import Legend, Plot, pen
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import (
    ShortLabel,
    button,
    card,
    column,
    empty_state,
    label,
    row,
)
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.training import debrief_wording, wording
from salesdesk.ui.training.debrief_pdf import write_debrief
from salesdesk.ui.training.decision_review import DecisionReview


class DebriefView(QWidget):
    again_wanted = Signal()
    save_wanted = Signal()
    leave_wanted = Signal()

    def __init__(self, game: Game) -> None:
        super().__init__()
        self.game, self.debrief = game, Debrief(game.record)
        self._formats = wording.formats_of(game.record)
        self.headline = label(debrief_wording.headline(self.debrief), "title", wrap=True)
        self.outcome = label(debrief_wording.outcome(self.debrief), wrap=True)
        self.sampler = Sampler(self)
        self.export_button = button(tr("Export PDF…"), self._export)
        self.again_button = button(tr("Play again"), self.again_wanted.emit)
        self.leave_button = button(tr("Back"), self.leave_wanted.emit, "primary")
        save = button(tr("Save…"), self.save_wanted.emit)
        self.exported, takeaway = Notice(), Notice()
        about = ShortLabel(debrief_wording.particulars(game.record), "muted")
        head = row((about, 1), self.export_button, save, self.again_button, self.leave_button)
        body = row((self._scores(), 4), (self._decisions(), 6), spacing=10)
        verdict = column(self.headline, self.outcome, spacing=0)
        rest = ScrollIfNeeded(verdict, takeaway, (body, 1), spacing=10)
        self.setLayout(column(head, self.exported, (rest, 1), spacing=4))
        takeaway.say(game.record.lesson.takeaway)
        self.setFocusProxy(self.leave_button)

    def _scores(self) -> QWidget:
        debrief = self.debrief
        self.figures = Table(tr("Scores"), ["", tr("You"), tr("The desk")], (1, 2))
        self.figures.set_rows(debrief_wording.figures(debrief))
        self.causes = Table(tr("Why the scores differ"), [tr("Why the scores differ"), ""], (1,))
        self.causes.set_rows(debrief_wording.causes(debrief))
        for table in (self.figures, self.causes):
            table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
            table.show_every_row()
        self._legend, self._plot = Legend(), Plot(tr("Margin over time"), tr("Working days"))
        self._plot.y_axis.describe = self._formats.money
        self._plot.setMinimumHeight(150)
        self._plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._plot.draw(self._draw)
        chart = column(self._legend, (self._plot, 1), spacing=0)
        handover, about = (
            label(say(debrief), "small", wrap=True)
            for say in (debrief_wording.handover, debrief_wording.about_causes)
        )
        parts = column(self.figures, handover, self.causes, about, (chart, 1), spacing=6)
        return card(parts)

    def _draw(self) -> None:
        scheme, record = colours(), self.debrief.record
        yours = scheme.series[0]
        self._plot.add_level(0)
        self._plot.add_line(*self.debrief.margin_over_time(record.you), pen(yours, 3))
        desk = pen(scheme.accent, 2, dashed=True)
        self._plot.add_line(*self.debrief.margin_over_time(record.desk), desk)
        self._legend.set_entries(
            [("━", yours, tr("Your margin")), ("╌", scheme.accent, tr("The desk's"))]
        )

    def _decisions(self) -> QWidget:
        record, formats, costliest = self.debrief.record, self._formats, self.debrief.costliest
        headings = [tr("Inquiry"), tr("You"), tr("The desk's advice"), tr("Given up")]
        self.review = DecisionReview(tr("Costliest decisions"), headings, (3,))
        self.habits = debrief_wording.habits(self.debrief)
        if not costliest:
            self.review.setParent(self)
            self.review.hide()
            hint = tr("Try the lesson as an exam, or with another customer set.")
            return card(empty_state(tr("Every decision was good"), hint))
        rows = [
            (
                wording.caller(record, each.customer),
                wording.answer(record, each, each.terms),
                wording.answer(record, each, each.advised),
                formats.money(each.given_up),
            )
            for each in costliest
        ]
        self.review.table.show_every_row(wrap=True)
        self.review.show_decisions([(self.game, each) for each in costliest], rows)
        heading = label(tr("Your costliest decisions"), "heading")
        habits = [
            column(label(name, "strong", wrap=True), label(detail, "muted", wrap=True), spacing=0)
            for name, detail in self.habits
        ]
        return card(*habits, heading, (self.review, 1))

    def _export(self) -> None:
        record = self.game.record
        name = " ".join(filter(None, [tr("Debrief"), record.trainee, record.lesson.title]))
        path = dialogs.choose_save_path(self, tr("Export"), f"{name[:80]}.pdf", tr("PDF (*.pdf)"))
        if path:
            # A sampled timeline is slow, so the PDF must find all of them ready.
            game, costliest = self.game, self.debrief.costliest
            self.sampler.run(
                lambda _: [game.timeline_of(each) for each in costliest],
                lambda _: self._write(path),
                self._refuse,
                sampled=game.is_sampled,
            )

    def _write(self, path: Path) -> None:
        try:
            write_debrief(self.game, path)
            self.exported.say(tr("Saved {path}", path=path))
        except SalesdeskError as error:
            self._refuse(error)

    def _refuse(self, error: SalesdeskError) -> None:
        self.exported.say(str(error), alarm=True)
