"""A lesson being played, on the desk's own board."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from salesdesk.quoting.deal import Deal
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.training.call import Call
from salesdesk.training.game import Game
from salesdesk.training.record import Decision
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import (
    ShortLabel,
    action,
    button,
    button_for,
    card,
    column,
    label,
    row,
    set_role,
)
from salesdesk.ui.quoting.board import QuoteBoard
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.training import wording
from salesdesk.ui.training.caller_panel import CallerPanel
from salesdesk.ui.training.counter_dialog import CounterDialog
from salesdesk.ui.training.feedback_wording import feedback
from salesdesk.ui.training.scoreboard import Scoreboard

T = TypeVar("T")

_TICK_MILLISECONDS = 80
_TICKS_TO_READ_FEEDBACK = 50


class PlayView(QWidget):
    answered = Signal()
    ended = Signal()
    save_wanted = Signal()
    leave_wanted = Signal()

    def __init__(self, game: Game) -> None:
        super().__init__()
        self.game = game
        self.counter: CounterDialog | None = None
        self._ticks_to_wait, self._shown_day = 0, game.record.day
        self._is_reviewing = False
        """In Feedback, the board still shows the call that was answered."""
        self._sampler = Sampler(self)
        self._clock = QTimer(self, interval=_TICK_MILLISECONDS)
        self._clock.timeout.connect(self._tick)
        self.quote = action(self, tr("Quote"), self._quote, "Ctrl+Return", "Ctrl+Enter")
        self.decline = action(self, tr("Decline"), self._decline, "Ctrl+D")
        self.next = action(self, tr("Next inquiry"), self._step, "F7")
        self.play = action(self, tr("Play or pause"), self._toggle_clock, "F6")
        self.quote_button = button_for(self.quote, role="primary")
        self.decline_button, self.next_button = button_for(self.decline), button_for(self.next)
        self.play_button = button_for(self.play, tr("Play"))
        # In seconds from one inquiry to the next, on average.
        self.speed = Choice([(4.0, tr("Slow")), (1.6, tr("Normal")), (0.5, tr("Fast"))])
        self.speed.setAccessibleName(tr("Speed"))
        self.speed.show_value(1.6)
        self.status, self.scores = ShortLabel(role="muted"), Scoreboard()
        self.caller, self.reply, self.breakdown = CallerPanel(), Notice(), Notice()
        answers = row((self.quote_button, 1), self.decline_button, self.next_button, spacing=6)
        self.board = QuoteBoard(
            above=self.caller,
            below=column(self.reply, answers),
            tools=row(self.play_button, self.speed),
        )
        self.board.keeps_plot_room = True
        self.board.deal_changed.connect(self._update_actions)
        self._lay_out()
        self._show_game()

    @property
    def playing(self) -> bool:
        return self._clock.isActive()

    @property
    def busy(self) -> bool:
        """Whether a move or the advice is still being worked out."""
        return self._sampler.busy or self.board.busy

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop_clock()

    def _lay_out(self) -> None:
        lesson = self.game.record.lesson
        save = button_for(action(self, tr("Save…"), self.save_wanted.emit, "Ctrl+S"), role="link")
        self.leave_button = button(tr("Leave"), self.leave_wanted.emit, "link")
        title = row(ShortLabel(lesson.title, "heading"), save, self.leave_button, None)
        about = column(title, label(lesson.briefing, "small", wrap=True), self.status, spacing=2)
        head = card(row((about, 1), self.scores, spacing=28), margin=10)
        self.setLayout(column(head, self.breakdown, (self.board, 1), spacing=10))
        self.setFocusProxy(self.board.timeline)

    def _show_game(self) -> None:
        game, board = self.game, self.board
        record, call, situation = game.record, game.call, game.situation()
        formats, self._is_reviewing = wording.formats_of(record), False
        if game.answered < len(record.sample.customers):
            board.prompt = (
                tr("Work goes on"),
                tr("Step to the next inquiry, or let the clock play."),
            )
        else:
            board.prompt = tr("No more calls"), tr("Press Finish to see how you did.")
        board.set_inquiry(None)
        board.set_revealing(record.mode == "coached")
        board.next_inquiry(call.advice.inquiry if call else None)
        board.set_situation(situation)
        self.caller.show_caller(record, call.number if call else None)
        self.breakdown.say(wording.stops(formats, situation.book, situation.now), alarm=True)
        progress = tr(
            "call {n} of {all}", n=game.answered + bool(call), all=len(record.sample.customers)
        )
        facts = formats.moment(situation.now, long=True), progress, wording.modes()[record.mode][0]
        self.status.setText(" · ".join(facts))
        if call and call.negotiation:
            board.put_forward(
                call.advice.deal(call.negotiation.offer, 0, call.negotiation.deadline)
            )
            self.reply.say(wording.reply(record, record.you.decisions[-1]))
        elif call:
            self.reply.say(None)
        if news := wording.orders_come_in(record, self._shown_day):
            self.reply.say(news)
        self._shown_day = record.day
        self._show_scores()

    def _show_scores(self) -> None:
        record, call = self.game.record, self.game.call
        mid_call = bool(call and call.negotiation)
        marking = record.mode == "coached" or (record.mode == "feedback" and not mid_call)
        self.scores.show_scores(record, marking=marking)
        self._update_actions()

    def _update_actions(self) -> None:
        if self._sampler.busy:
            return
        game, deal = self.game, self.board.deal
        call = None if self._is_reviewing else game.call
        self.quote.setEnabled(bool(call and (deal or call.negotiation)))
        self.decline.setEnabled(call is not None)
        self.next.setEnabled(call is None)
        haggling = game.call and game.call.negotiation
        self.quote_button.setText(tr("Negotiate…") if haggling else tr("Quote this date"))
        last = game.answered == len(game.record.sample.customers)
        self.next_button.setText(tr("Finish") if last else tr("Next inquiry"))
        set_role(self.next_button, "" if call else "primary")

    def _work(self, work: Callable[[], T], done: Callable[[T], object]) -> None:
        """With routes it runs off this thread, and the game takes no other move meanwhile."""
        if not self._sampler.busy:
            self._sampler.run(lambda _: work(), done, self._failed, sampled=self.game.is_sampled)

    def _failed(self, error: SalesdeskError) -> None:
        self._stop_clock()
        self.reply.say(str(error), alarm=True)

    def _quote(self) -> None:
        call, deal = self.game.call, self.board.deal
        if self._sampler.busy:
            return
        if call and call.negotiation:
            self._negotiate()
        elif self.board.busy:
            self.board.when_ready(self._quote)
        elif deal:
            self._decide(lambda call: call.quote(deal.offer.lead_time))

    def _decline(self) -> None:
        self._decide(Call.refuse)

    def _negotiate(self) -> None:
        call, record = self.game.call, self.game.record
        if call and call.negotiation:
            said, coached = (
                wording.reply(record, record.you.decisions[-1]),
                record.mode == "coached",
            )
            self.counter = CounterDialog(self, call, call.negotiation, said, revealing=coached)
            self.counter.settled.connect(self._settled)
            self.counter.open()

    def _settled(self, outcome: str, deal: Deal) -> None:
        if outcome == "lost":
            self._decide(Call.refuse)
        elif self.game.call and self.game.call.offered is None:
            self._decide(lambda call: call.ask(deal.surcharge, overtime=bool(deal.overtime)))
        else:
            self._decide(lambda call: call.take(overtime=bool(deal.overtime)))

    def _decide(self, move: Callable[[Call], Decision]) -> None:
        if call := self.game.call:
            self._work(partial(_make_move, self.game, call, move), self._show_reply)

    def _show_reply(self, decision: Decision) -> None:
        record = self.game.record
        self.answered.emit()
        if decision.continues:
            self._show_game()
            self._negotiate()
            return
        if record.mode == "feedback":
            # The board stays as it was for the call, now with the advice in view.
            self.board.set_revealing(True)
            first = next(d for d in record.you.decisions if d.customer == decision.customer)
            if first.continues and first.terms:
                # The plot and its "best" are about first quotes, not about a date that was agreed.
                self.board.try_lead_time(first.terms.lead_time)
            self._ticks_to_wait, self._is_reviewing = _TICKS_TO_READ_FEEDBACK, True
            self._show_scores()
        else:
            self._show_game()
        lines = [wording.reply(record, decision)]
        if record.mode != "exam":
            lines += feedback(record, decision.customer)
        self.reply.say("\n".join(lines))

    def _step(self) -> None:
        self._run(math.inf)

    def _run(self, days: float) -> None:
        if self.game.call is None or self._is_reviewing:
            self._work(partial(self.game.run, days), lambda _: self._after_running())

    def _stop_clock(self) -> None:
        if self.playing:
            self._toggle_clock()

    def _toggle_clock(self) -> None:
        if self.playing:
            self._clock.stop()
        else:
            self._ticks_to_wait = 0
            self._clock.start()
        self.play_button.setText(tr("Pause") if self.playing else tr("Play"))

    def _tick(self) -> None:
        if self._ticks_to_wait:
            self._ticks_to_wait -= 1
        elif not self.busy:
            rate = sum(each.arrival_rate for each in self.game.record.lesson.shop.classes)
            self._run(_TICK_MILLISECONDS / 1000 / self.speed.value / rate)

    def _after_running(self) -> None:
        self._ticks_to_wait = 0
        if self.game.finished:
            self._stop_clock()
            self.ended.emit()
        else:
            self._show_game()


def _make_move(game: Game, call: Call, move: Callable[[Call], Decision]) -> Decision:
    decision = move(call)
    game.decide(decision)
    return decision
