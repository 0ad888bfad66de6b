"""One plan of new dates for all the orders at risk, and a note for each customer."""

import shiboken6
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from salesdesk.desk.corrections import set_due_dates
from salesdesk.quoting import date_draft
from salesdesk.quoting.date_draft import Dates, DraftDate, Outlook
from salesdesk.quoting.new_dates import plan_new_dates
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import Dialog
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.notices import Notice, progress_bar
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, button, column, label, row
from salesdesk.ui.orders import wording
from salesdesk.ui.orders.new_dates_table import NewDatesTable
from salesdesk.ui.orders.overtime_rescue import OvertimeRescue

_MOST_NAMED = 4


class NewDatesDialog(Dialog):
    """It has no default button, so Enter promises nothing. It stays open for the notes."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("New dates"))
        self._session, self.runner = session, Runner(self, debounce_ms=30)
        self._situation: Situation | None = None
        self._checked = self._promised = False
        self.table, self.notice = NewDatesTable(session), Notice()
        self.overtime = OvertimeRescue(session)
        self.intro, self.summary = label(wrap=True), ShortLabel(role="muted")
        self.note = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.note.setAccessibleName(tr("Note to the customer"))
        self.note.setPlaceholderText(tr("Choose a ticked order to see its customer's note."))
        self.note.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.copy_button = button(tr("Copy this note"), lambda: self._copy([self._chosen_group()]))
        self.copy_all_button = button(tr("Copy all notes"), lambda: self._copy(self._groups()))
        self._links = [
            button(tr("Tick all"), lambda: self.table.tick_all(True), "link"),
            button(tr("Tick none"), lambda: self.table.tick_all(False), "link"),
            button(tr("Plan again"), self._plan, "link"),
        ]
        self.confirm_button = button("", self._confirm, "primary")
        self.close_button = button(tr("Cancel"), self.reject)
        notes = row((self.note, 1), column(self.copy_button, self.copy_all_button, None, spacing=4))
        foot = row((self.summary, 1), self.close_button, self.confirm_button)
        self._progress = progress_bar(self.runner)
        head = row((self.intro, 1), self._progress, *self._links)
        self.set_content(head, self.overtime, (self.table, 5), (notes, 2), foot=[self.notice, foot])
        self.resize(980, 660)
        self.table.edited.connect(self._edited)
        self.table.choice_changed.connect(self._show_note)
        self.table.delegate.refused.connect(self._date_refused)
        session.changed.connect(self._book_changed)
        self.overtime.booked.connect(self._plan)
        self.finished.connect(self.overtime.withdraw)
        self.table.setFocus()
        self._plan()

    def _plan(self) -> None:
        session, limit = self._session, self._session.state.settings.at_risk_below
        solution, book, now = session.solution, session.state.book, session.now()

        def work(progress: Progress) -> tuple[Situation, list[DraftDate], bool]:
            situation = Situation.at(solution, book, now)
            plan = plan_new_dates(situation, limit, progress)
            stale = bool(stale_steps(situation.scenario, situation.book, now))
            return situation, [DraftDate(each.order, each.proposed) for each in plan], stale

        self._situation = None
        self.overtime.withdraw()
        self.intro.setText(tr("Working out the plan…"))
        self._progress.show()
        self.table.show_draft([])
        self._wait()
        self.runner.start(work, lambda found: self._planned(*found), self._refused)

    def _planned(self, situation: Situation, draft: list[DraftDate], stale: bool) -> None:
        self._situation, limit = situation, percent(self._session.state.settings.at_risk_below)
        meaning = tr(
            "These orders have less than a {limit} chance of being on time. Untick one to keep "
            "its date, or click a new date to change it.",
            limit=limit,
        )
        if situation.solution.on_time_map is None:
            meaning += " " + wording.only_booked_orders()
        self._progress.hide()
        self.intro.setText(meaning if draft else tr("No order needs a new date."))
        self.notice.say(wording.stale_book() if stale else None, alarm=True)
        self.table.show_draft(draft)
        self.overtime.look(situation)
        self._check()

    def _edited(self) -> None:
        self.notice.say(None)
        self._check()

    def _date_refused(self, why: str) -> None:
        self.notice.say(why, alarm=True)
        # This disables Promise for a moment, so the click that ended the typing promises nothing.
        self._check()

    def _book_changed(self) -> None:
        """The dates on show stay, since the rep may have read them out. Their chances follow."""
        if self._promised:
            return
        if self._situation is None or not self.table.rows:
            self._plan()
            return
        self._situation = self._session.situation()
        draft = date_draft.still_valid(self.table.rows, self._situation.book)
        if len(draft) < len(self.table.rows):
            self.table.show_draft(draft)
        self.notice.say(tr("The book has changed. These are the same dates, with new chances."))
        self.overtime.look(self._situation)
        self._check()

    def _check(self) -> None:
        if situation := self._situation:
            dates, limit = self._dates(), self._session.state.settings.at_risk_below
            self._wait()
            self.runner.start(
                lambda _: date_draft.outlook(situation, dates, limit), self._show, self._refused
            )

    def _wait(self) -> None:
        self._checked = False
        self.table.show_outlook(None)
        self.summary.clear()
        self._update()

    def _show(self, outlook: Outlook) -> None:
        self._checked, left = True, outlook.at_risk_after
        self.table.show_outlook(outlook)
        names = ", ".join(left[:_MOST_NAMED]) + ("…" if len(left) > _MOST_NAMED else "")
        remaining = trn(
            "{n} order is then at risk: {names}",
            "{n} orders are then at risk: {names}",
            len(left),
            names=names,
        )
        none = tr("With these dates, no order is at risk.") if self.table.rows else ""
        self.summary.setText(remaining if left else none)
        self._update()

    def _update(self) -> None:
        count = len(self._dates())
        self.confirm_button.setText(trn("Promise {n} new date", "Promise {n} new dates", count))
        self.confirm_button.setEnabled(self._checked and count > 0 and not self._promised)
        self.copy_all_button.setEnabled(count > 0)
        self.table.lock(self._promised)
        for link in self._links:
            link.setEnabled(not self._promised)
        self._show_note()

    def _dates(self) -> Dates:
        return date_draft.ticked_dates(self.table.rows)

    def _groups(self) -> list[Dates]:
        return date_draft.by_customer(self._dates())

    def _chosen_group(self) -> Dates:
        chosen = self.table.chosen
        mine = (g for g in self._groups() if chosen and any(o is chosen.order for o, _ in g))
        return next(mine, [])

    def _worded(self, group: Dates) -> str:
        return wording.customer_note(group, self._session.scenario.name, self._session.formats)

    def _show_note(self) -> None:
        group = self._chosen_group()
        self.note.setPlainText(self._worded(group) if group else "")
        self.copy_button.setEnabled(bool(group))

    def _copy(self, groups: list[Dates]) -> None:
        QGuiApplication.clipboard().setText("\n\n----------\n\n".join(map(self._worded, groups)))
        copied = trn("Copied {n} note.", "Copied {n} notes.", len(groups))
        warning = "" if self._promised else tr("The dates are not promised yet.")
        self.notice.say(f"{copied} {warning}".strip())

    def _confirm(self) -> None:
        # Where a click takes no focus, a date may still be being typed. Its chance comes first.
        self.setFocus()
        self.table.setFocus()
        if not self._checked:
            return
        dates, session = self._dates(), self._session

        def stored(_: object) -> None:
            session.announce_last_action()
            if shiboken6.isValid(self):
                self._show_promised(len(dates))

        def refused(error: SalesdeskError) -> None:
            # The rep may have closed the dialog while the store was slow.
            (self._refused if shiboken6.isValid(self) else session.show_failure)(error)

        try:
            for order, due in dates:
                date_draft.check_not_past(order, due, session.scenario.time, session.now())
        except InputError as error:
            self._refused(error)
            return
        self._promised = True
        self.overtime.withdraw()
        self._update()
        session.act(lambda edit: set_due_dates(edit, dates), stored, refused)

    def _show_promised(self, count: int) -> None:
        self.intro.setText(tr("Now tell the customers. Undo takes all the new dates back."))
        self.notice.say(trn("Promised {n} new date.", "Promised {n} new dates.", count))
        self.confirm_button.hide()
        self.close_button.setText(tr("Close"))

    def _refused(self, error: SalesdeskError) -> None:
        self._promised = False
        self._progress.hide()
        self.notice.say(str(error), alarm=True)
        self._update()
