"""Notices above every page: a sample or new shop, a lost connection, parameters being solved."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.desk.sample import MACHINE_SHOP, sample_at
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.notices import Notice, progress_bar
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import PAGE_MARGIN, button, column, holder, label, row


class Banners(QWidget):
    machine_shop_wanted = Signal()
    import_wanted = Signal()

    def __init__(self, session: Session, start_own_shop: Callable[[], object]) -> None:
        super().__init__()
        self._session, parameters = session, session.parameters
        self.own_shop_button = button(tr("Set up my own shop…"), start_own_shop, "link")
        self.machine_shop_button = button(
            tr("Try a machine shop"), self.machine_shop_wanted.emit, "link"
        )
        self.sample = Notice(self.machine_shop_button, self.own_shop_button)
        self.offline = Notice()
        self.unsolved = Notice(button(tr("Discard the change"), parameters.discard, "link"))
        self.warning: Notice = Notice(button(tr("Dismiss"), lambda: self.warn(None), "link"))
        self.new_desk = Notice(
            button(tr("Import my open orders…"), self.import_wanted.emit, "link")
        )
        self.pending = Notice()
        self.clock = Notice(button(tr("The clock is right"), session.accept_clock, "link"))
        self._notices = (
            self.pending,
            self.offline,
            self.clock,
            self.unsolved,
            self.warning,
            self.sample,
            self.new_desk,
        )
        layout = column(*self._notices, spacing=6)
        layout.setContentsMargins(PAGE_MARGIN, 8, PAGE_MARGIN, 0)
        self.setLayout(layout)
        self.solving = holder(
            row(
                label(
                    tr("Solving the new parameters. Until then, quotes use the previous ones."),
                    "accent",
                ),
                progress_bar(parameters.solver),
                button(tr("Cancel"), parameters.discard, "link"),
            )
        )
        """For the status bar, where coming and going does not move the page."""
        for signal in (
            session.changed,
            session.connection_changed,
            session.clock_doubted,
            session.actions.changed,
            parameters.status_changed,
        ):
            signal.connect(self.refresh)

    def warn(self, text: str | None) -> None:
        self.warning.say(text, alarm=True)
        self.refresh()

    def refresh(self) -> None:
        session, parameters = self._session, self._session.parameters
        sample = tr("This is a sample shop with made-up customers. Try anything.")
        self.sample.say(sample if session.state.settings.sample else None)
        self.machine_shop_button.setHidden(sample_at(session.desk.location) == MACHINE_SHOP)
        untouched = session.state.revision == 1 and not session.state.book.orders
        next_step = tr("Your shop is set up. Dates are right once the desk knows your open orders.")
        self.new_desk.say(next_step if untouched else None)
        self.pending.say(session.actions.notice, alarm=session.actions.in_doubt)
        jump = str(session.clock_jump or "")
        self.clock.say(jump and tr("{jump} If the clock is wrong, set it.", jump=jump), alarm=True)
        self.offline.say(
            session.offline
            and tr(
                "The desk is read-only and may be out of date. It will recover by itself. {why}",
                why=session.offline,
            ),
            alarm=True,
        )
        self.unsolved.say(
            parameters.problem
            and tr(
                "Quotes still use the previous parameters. {why}",
                why=in_plain_words(parameters.problem),
            ),
            alarm=True,
        )
        self.solving.setVisible(parameters.busy)
        self.setHidden(all(each.isHidden() for each in self._notices))
