"""Keeps the desk checked against the shop's record, and proposes what that calls for."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.desk import self_check
from salesdesk.fitting.evidence import evidence
from salesdesk.fitting.learning import FloorCorrection
from salesdesk.fitting.track_record import TrackRecord
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import ReadingDialog
from salesdesk.ui.common.formats import number, percent, trimmed
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button, column, holder, label

# The quote in hand, and a run of finishes, come first.
CHECK_AFTER_MILLISECONDS = 3000


class _Checked(NamedTuple):
    inputs: object
    learned: FloorCorrection | None
    by_itself: bool


class CorrectionNotice(Notice):
    track_record_read = Signal(object)

    def __init__(self, session: Session) -> None:
        apply = button(tr("Correct the desk"), lambda: self._apply(by_itself=False), "link")
        details = button(tr("Details…"), self._show_details, "link")
        later = button(tr("Not now"), self._put_off, "link")
        super().__init__(apply, details, later)
        self.apply_button, self.details_button, self.later_button = apply, details, later
        self._session, self._checked = session, _Checked(None, None, False)
        self._put_off_on: object = None
        self._reader, self._solver = Runner(self, 200), Runner(self)
        self.checker = Runner(self, CHECK_AFTER_MILLISECONDS)
        self._solver.busy_changed.connect(apply.setDisabled)

    def refresh(self) -> None:
        desk, now, shop = self._session.desk, self._session.now(), self._session.state.scenario
        known = self._checked

        def read(_: Progress) -> TrackRecord:
            return desk.read(self_check.read_track_record, now)

        def check(progress: Progress) -> _Checked:
            inputs = shop, now.date(), desk.read(self_check.record_size)
            same = inputs == known.inputs
            learned = known.learned if same else self_check.find_correction(desk, progress)
            return _Checked(inputs, learned, desk.read(self_check.may_correct_itself, now))

        if known.learned and known.learned.present != shop:
            self._show(_Checked(None, None, False))
        # Nobody asked for this, and the window says by itself when the desk cannot be read.
        self._reader.start(read, self.track_record_read.emit, lambda _: None)
        self.checker.start(check, self._show, lambda _: None)

    def _show(self, checked: _Checked) -> None:
        self._checked, learned = checked, checked.learned
        if learned and checked.by_itself:
            self._apply(by_itself=True)
        is_shown = not checked.by_itself and self._put_off_on != self._session.now().date()
        self.say(" ".join(evidence(learned, trimmed)) if learned and is_shown else None)

    def _put_off(self) -> None:
        self._put_off_on = self._session.now().date()
        self.say(None)

    def _apply(self, *, by_itself: bool) -> None:
        if (learned := self._checked.learned) is None or self._solver.busy:
            return
        session, correct = (
            self._session,
            partial(self_check.correct, learned=learned, by_itself=by_itself),
        )
        failed = (lambda _: None) if by_itself else session.show_failure
        self._solver.start(
            partial(session.desk.solution_for, learned.scenario),
            lambda _: session.act(correct, lambda _: session.announce_last_action(), failed),
            failed,
        )

    def _show_details(self) -> None:
        if learned := self._checked.learned:
            CorrectionDialog(self, learned).open()


class CorrectionDialog(ReadingDialog):
    def __init__(self, parent: QWidget, learned: FloorCorrection) -> None:
        super().__init__(parent, tr("What the record shows"))
        hours = tr("Hours taken, of those stated"), tr("Until now")
        headings = [
            tr("Work centre"),
            tr("Jobs"),
            *hours,
            tr("Days lying before it"),
            tr("Until now"),
        ]
        self.table = Table(tr("Work centres"), headings, range(1, 6))
        self.table.set_rows(
            [
                each.centre.name,
                number(each.jobs),
                *(percent(centre.hours_factor) for centre in (each.centre, each.present)),
                *(trimmed(centre.delay_days, 1) for centre in (each.centre, each.present)),
            ]
            for each in learned.centres
        )
        note = tr(
            "From the latest {n} orders, open ones included. A work centre with few jobs stays "
            "near the whole shop's figure. Correcting the desk moves no promised date, and Undo "
            "takes it back. In Settings, you can let the desk do this by itself.",
            n=number(learned.orders),
        )
        self.lay_out(holder(column(label(note, wrap=True), (self.table, 1), spacing=10)))
        self.resize(820, 380)
