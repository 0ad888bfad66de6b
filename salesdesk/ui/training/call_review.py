"""One call on a projector: the caller, then the room's answers, then the advice."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from salesdesk.support.i18n import tr
from salesdesk.training.class_results import ClassResults
from salesdesk.training.game import Game
from salesdesk.ui.common.dialogs import Dialog
from salesdesk.ui.common.formats import working_days
from salesdesk.ui.common.widgets import button, card, column, label, row
from salesdesk.ui.training import class_wording, wording
from salesdesk.ui.training.caller_panel import CallerPanel
from salesdesk.ui.training.decision_review import DecisionReview
from salesdesk.ui.training.feedback_wording import feedback

CALLER, ANSWERS, ADVICE = range(3)
# The text grows with the screen, which then has room for this many lines.
_LINES = 40
_ADVICE_COLUMNS = range(2, 5)
_FORWARD = Qt.Key.Key_Right, Qt.Key.Key_Space, Qt.Key.Key_PageDown
_BACK = Qt.Key.Key_Left, Qt.Key.Key_PageUp


class CallReview(Dialog):
    def __init__(
        self, parent: QWidget, results: ClassResults, games: Mapping[Path, Game], number: int
    ) -> None:
        super().__init__(parent, results.lesson.title)
        self._results, self._games = results, games
        self._last = max(len(rep.calls) for rep in results.reps) - 1
        self.number, self.stage = number, CALLER
        self.place, self.caller = label(role="muted"), CallerPanel()
        self.question = label(role="heading", wrap=True)
        headings = [tr("Rep"), tr("Said"), tr("Advice, on their book"), "", tr("Given up")]
        self.review = DecisionReview(tr("The room's answers"), headings, (4,))
        self.review.table.set_headings(headings, (4,), stretch=1)
        self.review.explain = lambda record, each: "\n".join(feedback(record, each.customer))
        self.back_button = button(tr("Back"), lambda: self._step(-1))
        self.next_button = button("", lambda: self._step(1), "primary")
        close = button(tr("Close"), self.reject)
        foot = row(self.place, None, close, self.back_button, self.next_button)
        left = card(self.caller, self.question, None, spacing=20, margin=16)
        body = row((left, 1), (card((self.review, 1)), 3), spacing=10)
        self.setLayout(column((body, 1), foot, margin=14))
        factor = max(self.screen().size().height() / _LINES / self.fontMetrics().height(), 1.0)
        points = factor * self.font().pointSizeF()
        rows = self.review.table.verticalHeader()
        rows.setDefaultSectionSize(round(factor * rows.defaultSectionSize()))
        self.setStyleSheet(
            f"QWidget {{ font-size: {points:.1f}pt; }} "
            f'QLabel[role="heading"] {{ font-size: {1.25 * points:.1f}pt; }}'
        )
        for each in self.findChildren(QWidget):
            each.installEventFilter(self)
        self._show()

    def fill_screen(self) -> None:
        self.showFullScreen()
        self.setGeometry(self.screen().geometry())
        self.activateWindow()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A clicker's keys turn the page, whatever has the focus."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if direction := (event.key() in _FORWARD) - (event.key() in _BACK):
            self._step(direction)
        return bool(direction)

    def _step(self, direction: int) -> None:
        number, stage = divmod(3 * self.number + self.stage + direction, 3)
        if 0 <= number <= self._last:
            self.number, self.stage = number, stage
            self._show()

    def _show(self) -> None:
        answers, review = self._results.answers_to(self.number), self.review
        record, stage = answers[0][0].game.record, self.stage
        self.caller.show_caller(record, self.number)
        self.place.setText(
            tr("Call {n} of {all}", n=self.number + 1, all=len(self._results.customers))
        )
        self.next_button.setText(
            (tr("Show the answers"), tr("Show the advice"), tr("Next call"))[stage]
        )
        self.next_button.setEnabled((self.number, stage) != (self._last, ADVICE))
        self.back_button.setEnabled((self.number, stage) != (0, CALLER))
        review.table.setVisible(stage != CALLER)
        review.why.setVisible(stage == ADVICE)
        if stage == CALLER:
            self._show_book()
            return
        money, rows, decisions = wording.formats_of(record).money, [], []
        for rep, call in answers:
            own, judged = rep.game.record, call.judged
            advised = wording.answer(own, judged, judged.advised)
            verdict = class_wording.verdict_name(call.mistake), money(call.given_up)
            rows.append([rep.name, class_wording.whole_answer(own, call), advised, *verdict])
            decisions.append(
                (self._games[rep.game.path], judged if stage == ADVICE else call.first)
            )
        for place in _ADVICE_COLUMNS:
            review.table.setColumnHidden(place, stage != ADVICE)
        review.show_decisions(decisions, rows)
        review.table.setFixedHeight(review.table.rowHeight(0) * (min(len(rows), 8) + 1) + 14)
        review.table.setFocus()
        self.question.setText(self._outcome() if stage == ADVICE else tr("Who is right, and why?"))

    def _show_book(self) -> None:
        rep = next(rep for rep in self._results.reps if len(rep.calls) > self.number)
        game, number = self._games[rep.game.path], self.number
        text = tr("What would you say?\n\nThis is the book as {name} had it.", name=rep.name)
        self.question.setText(text)
        self.review.sampler.run(
            lambda _: game.book_before(number),
            lambda found: self.review.timeline.show_rows(*found),
            lambda error: self.question.setText(str(error)),
            sampled=game.is_sampled,
        )

    def _outcome(self) -> str:
        patience = self._results.customers[self.number].patience
        text = tr("This customer would have waited {time}, which nobody could know.")
        text = text.format(time=working_days(patience))
        if patience < 0:
            text = tr("This customer would not have ordered that, which nobody could know.")
        return f"{class_wording.division(self._results, self.number)}.\n\n{text}"
