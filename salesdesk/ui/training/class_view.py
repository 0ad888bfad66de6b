"""A folder of games: reps against calls, their ranking, and the calls that divided the room."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from salesdesk.exchange import write_sheet
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.training.class_results import ClassResults, RepResult, by_lesson
from salesdesk.training.kept import SavedGame, games_folder, read_games
from salesdesk.ui.common import dialogs
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.notices import Notice, ProgressStrip
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import button, card, column, holder, label, row, tooltip
from salesdesk.ui.training import class_wording, wording
from salesdesk.ui.training.call_review import CallReview
from salesdesk.ui.training.feedback_wording import verdict

_FIRST_CALL = 5
_MOST_PROBLEMS = 3


class ClassView(QWidget):
    game_wanted = Signal(object)
    """A `SavedGame`."""
    leave_wanted = Signal()

    def __init__(self, known: Callable[[], Solution | None]) -> None:
        """`known` saves solving, if it is of the games' shop."""
        super().__init__()
        self.folder: Path | None = None
        self._known, self._runner = known, Runner(self)
        self.lessons = Choice[ClassResults]()
        self.lessons.setMinimumContentsLength(16)
        self.lessons.setAccessibleName(tr("Lesson"))
        self.table = Table(tr("Reps against calls"), [])
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectItems)
        self.divided = Table(tr("Calls that divided the room"), [tr("Call"), tr("Answers")], (), 1)
        self.divided.show_every_row()
        self.notice = Notice()
        self.review_button = button("", self._review, "primary")
        self.open_button = button(tr("Open their game"), self._open_game)
        self.export_button = button(tr("Export…"), self._export)
        self.leave_button = button(tr("Back"), self.leave_wanted.emit)
        self._lay_out()
        self.lessons.currentIndexChanged.connect(self._show_results)
        self.table.currentCellChanged.connect(self._name_call)
        self.table.cellActivated.connect(self._activate)
        self.divided.currentCellChanged.connect(self._choose_divided)
        self.divided.cellActivated.connect(self._review)

    def read_folder(self) -> None:
        if folder := self.folder:
            self._show_parts(False)
            self.notice.say(None)
            self._runner.start(partial(read_games, folder), self._show_games, self._refuse)

    @property
    def results(self) -> ClassResults:
        return self.lessons.value

    def _lay_out(self) -> None:
        again = button(tr("Read the folder again"), self.read_folder, "link")
        strip = ProgressStrip(self._runner, tr("Reading the games"))
        policy = strip.sizePolicy()
        policy.setRetainSizeWhenHidden(False)
        strip.setSizePolicy(policy)
        head = row((self.lessons, 9), again, strip, None, self.export_button, self.leave_button)
        key = tr(
            "Ranked by good calls, then by what was given up. The score is largely luck. "
            "A cell has the working days first quoted, and ✓ if the whole call was good."
        )
        actions = row((label(key, "small", wrap=True), 1), self.open_button, self.review_button)
        self._divided_card = card(label(self.divided.accessibleName(), "heading"), self.divided)
        self._body = holder(
            column((card((self.table, 1), actions), 1), self._divided_card, spacing=10)
        )
        self.setLayout(column(head, self.notice, (self._body, 1000), None, spacing=10))
        self.setFocusProxy(self.leave_button)

    def _show_parts(self, shown: bool) -> None:
        for part in (self.lessons, self.export_button, self._body):
            part.setVisible(shown)

    def _show_games(self, found: tuple[list[SavedGame], list[str]]) -> None:
        games, problems = found
        if problems:
            count = trn("{n} file was left out.", "{n} files were left out.", len(problems))
            self.notice.say("\n".join([count, *problems[:_MOST_PROBLEMS]]), alarm=True)
        elif not games and self.folder == games_folder():
            self.notice.say(tr("Every game that you play is kept here. Go back, and start one."))
        elif not games:
            text = tr("{folder} has no games (*.game). Have each rep save theirs there.")
            self.notice.say(text.format(folder=self.folder))
        if games:
            shown = self.lessons.currentText()
            self.lessons.set_options(
                [(each, class_wording.title(each)) for each in by_lesson(games)]
            )
            self.lessons.setCurrentText(shown)
            self._show_results()
            self._show_parts(True)
            self.table.setFocus()

    def _refuse(self, error: SalesdeskError) -> None:
        self.notice.say(str(error), alarm=True)

    def _show_results(self) -> None:
        results, table = self.results, self.table
        some, calls = results.reps[0].game.record, range(len(results.customers))
        headings = class_wording.headings() + [str(number + 1) for number in calls]
        table.setRowCount(0)
        table.set_headings(
            headings, (0, 2, 3, 4, *range(_FIRST_CALL, len(headings))), len(headings)
        )
        table.set_rows(map(self._cells, results.reps))
        for number in calls:
            if heading := table.horizontalHeaderItem(_FIRST_CALL + number):
                heading.setToolTip(tooltip(wording.caller(some, number)))
        for line, rep in enumerate(results.reps):
            for number, call in enumerate(rep.calls):
                if item := table.item(line, _FIRST_CALL + number):
                    said = class_wording.whole_answer(rep.game.record, call)
                    item.setToolTip(tooltip(said, verdict(rep.game.record, call.judged)))
                    if call.mistake:
                        item.setForeground(QColor(colours().risk))
        divided = results.divided
        self.divided.set_rows(
            (wording.caller(some, n), class_wording.division(results, n)) for n in divided
        )
        self._divided_card.setVisible(bool(divided))
        table.setCurrentCell(0, _FIRST_CALL + divided[0] if divided else 1)

    def _cells(self, rep: RepResult) -> list[str]:
        record, count, score = rep.game.record, len(self.results.customers), rep.score
        money, good = wording.formats_of(record).money, tr("{n} of {all}", n=rep.good, all=count)
        cells = [str(self.results.rank(rep)), rep.name, good, money(rep.given_up)]
        cells.append(tr("unfinished") if score is None else money(score))
        return cells + [class_wording.cell(record, call) for call in rep.calls]

    def _call(self) -> int:
        return max(self.table.currentColumn() - _FIRST_CALL, 0)

    def _name_call(self) -> None:
        self.review_button.setText(tr("Go through call {n}", n=self._call() + 1))
        self.review_button.setEnabled(bool(self.results.answers_to(self._call())))

    def _choose_divided(self, line: int) -> None:
        if 0 <= line < len(divided := self.results.divided):
            self.table.setCurrentCell(0, _FIRST_CALL + divided[line])

    def _activate(self, _: int, place: int) -> None:
        (self.open_button if place < _FIRST_CALL else self.review_button).click()

    def _review(self) -> None:
        results, number = self.results, self._call()
        self._runner.start(
            partial(results.games, self._known()),
            lambda games: CallReview(self, results, games, number).fill_screen(),
            self._refuse,
        )

    def _open_game(self) -> None:
        self.game_wanted.emit(self.results.reps[max(self.table.currentRow(), 0)].game)

    def _export(self) -> None:
        lesson, types = self.results.lesson, tr("Excel workbooks (*.xlsx);;CSV (*.csv)")
        if path := dialogs.choose_save_path(self, tr("Export"), f"{lesson.title[:80]}.xlsx", types):
            try:
                write_sheet(path, class_wording.sheet(self.results), lesson.shop.time)
                self.notice.say(tr("Saved {path}", path=path))
            except SalesdeskError as error:
                self._refuse(error)
