"""Watches the linked file. Says how old the book is, and offers the file's changes."""

from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from salesdesk.desk.desk import Desk
from salesdesk.desk.link import is_linked, link_summary
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, button, column, holder, row, set_role
from salesdesk.ui.exchange.actions import link_file

if TYPE_CHECKING:
    from salesdesk.desk.link.following import LinkCheck
    from salesdesk.desk.link.watcher import Watcher

_POLL_MILLISECONDS = 5000
# Long enough for a nightly file to come.
_OLD_AFTER_WORKING_DAYS = 1.5


@dataclass
class _Worker:
    """Holds nothing of Qt. The importer is loaded only for a desk that has a link."""

    desk: Desk
    watcher: "Watcher | None" = None

    def look(self) -> "tuple[LinkCheck | None, SalesdeskError | None]":
        if self.watcher is None and self.desk.read(is_linked):
            from salesdesk.desk.link.watcher import Watcher

            self.watcher = Watcher(self.desk)
        return (self.watcher.look(), self.watcher.write_dates()) if self.watcher else (None, None)


class LinkStatus(QWidget):
    """Hidden for a desk without a link. It goes on watching while its page is not shown."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._worker = session, _Worker(session.desk)
        self.check: LinkCheck | None = None
        self._failed: LinkCheck | None = None
        self._applying = self._again = False
        self.runner = Runner(self)
        self.age = ShortLabel(role="muted")
        self.apply_button = button(tr("Apply"), self._apply, "link")
        self.show_button = button(tr("Show…"), self._show, "link")
        self.notice = Notice(self.apply_button, self.show_button)
        self._quiet = holder(row((self.age, 1), button(tr("Link…"), self._show, "link")))
        self.setLayout(column(self.notice, self._quiet, spacing=0))
        self.hide()
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self.look)
        session.changed.connect(self.look)
        self.look()

    def look(self) -> None:
        self._again = self.runner.busy
        if not (self.runner.busy or self._applying or self._session.offline):
            worker = self._worker
            # The banner above the pages reports a desk that cannot be read.
            self.runner.start(lambda _: worker.look(), lambda r: self._looked(*r), lambda _: None)

    def _looked(self, check: "LinkCheck | None", dates_problem: SalesdeskError | None) -> None:
        self.check = check
        self.setVisible(check is not None)
        if check is None:
            self._timer.stop()
        else:
            self._timer.start()
            self._say(check, dates_problem)
            if check.has_changes and check.link.options.automatic and check is not self._failed:
                self._apply()
        if self._again:
            self.look()

    def _say(self, check: "LinkCheck", dates_problem: SalesdeskError | None) -> None:
        now, name, plan = self._session.now(), Path(check.link.path).name, check.plan
        since = min(check.as_of or now, now)
        age = tr("The book is from {name}, written {age}.", name=name, age=_ago(now - since))
        old = self._session.scenario.time.days_between(since, now) > _OLD_AFTER_WORKING_DAYS
        if self._session.state.redo == link_summary(name):
            age = tr("You took back the last update from {name}. Redo applies it.", name=name)
        self.age.setText(f"{age} " + tr("Is the ERP still writing it?") if old else age)
        set_role(self.age, "risk" if old else "muted")
        news = None
        if check.problem:
            why = str(check.problem).replace(check.link.path, name)
            news = tr("Not updated. {why}.", why=why.rstrip("."))
        elif plan and check.has_changes:
            news = tr(
                "{name} has changed: {new} new, {changed} changed, {gone} gone.",
                name=name,
                new=plan.count("new"),
                changed=plan.count("updated"),
                gone=len(plan.closed),
            )
        elif dates_problem:
            news = str(dates_problem)
        age = tr("The book still follows the version written {age}.", age=_ago(now - since))
        self.notice.say(news and f"{news} {age}", alarm=not check.has_changes)
        self.apply_button.setVisible(check.has_changes)
        self._quiet.setVisible(news is None)

    def _apply(self) -> None:
        from salesdesk.desk.link.following import AlreadyApplied, apply_check

        check, session = self.check, self._session
        if check is None or self._applying:
            return

        def ended(outcome: object) -> None:
            self._applying = False
            if not isinstance(outcome, SalesdeskError):
                session.announce_last_action()
            elif not isinstance(outcome, AlreadyApplied):
                self._failed = check
                session.show_failure(outcome)
            if shiboken6.isValid(self):
                self.look()

        self._applying, desk = True, session.desk
        session.act(lambda edit: apply_check(edit, desk, check), ended, ended)

    def _show(self) -> None:
        if self.check:
            link_file(self._session, self, Path(self.check.link.path))


def _ago(age: timedelta) -> str:
    minutes = int(age.total_seconds() // 60)
    if minutes < 1:
        return tr("just now")
    if minutes < 120:
        return trn("{n} minute ago", "{n} minutes ago", minutes)
    if minutes < 48 * 60:
        return trn("{n} hour ago", "{n} hours ago", minutes // 60)
    return trn("{n} day ago", "{n} days ago", age.days)
