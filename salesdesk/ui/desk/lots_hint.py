"""Says when a line would be done sooner as several lots. That is worked out after the date."""

from functools import partial

from salesdesk.model.inquiry import Inquiry
from salesdesk.quoting.lots import BetterInLots, better_in_lots
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.formats import shortened, working_days
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import button
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.quoting.board import QuoteBoard

_AFTER_TYPING_MILLISECONDS = 400


class LotsHint(Notice):
    def __init__(self, form: InquiryForm, board: QuoteBoard) -> None:
        self.use_button = button(tr("Use lots"), self._use, "link")
        super().__init__(self.use_button)
        self._form, self._board = form, board
        self._runner = Runner(self, _AFTER_TYPING_MILLISECONDS)
        self._asked: Inquiry | None = None
        self._better: BetterInLots | None = None
        board.card.hints.addWidget(self)
        form.edited.connect(self._withdraw)
        board.answered.connect(self._look)

    def _withdraw(self) -> None:
        self._runner.cancel()
        self._asked = None
        self.say(None)

    def _look(self) -> None:
        advice = self._board.advice
        if advice and advice.is_sampled and advice.whole.lines and advice.whole != self._asked:
            self._asked = advice.whole
            self._runner.start(partial(better_in_lots, advice), self._show, lambda _: None)

    def _show(self, better: BetterInLots | None) -> None:
        self._better = better
        if better and self._asked:
            part = shortened(self._asked.lines[better.line].product)
            sentence = tr("{part} in {n} lots would be {days} sooner.")
            days = working_days(round(better.days_gained, 1))
            self.say(sentence.format(part=part, n=better.lots, days=days))

    def _use(self) -> None:
        if better := self._better:
            self._form.open_lines()
            self._form.lines.set_lots(better.line, better.lots)
