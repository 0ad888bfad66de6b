"""Stopping a machine, a work centre or the shop, now or later, and ending or changing a stop."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from salesdesk.desk import breakdowns
from salesdesk.desk.edit import Edit
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.order_book import Stop
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.date_fields import MomentField
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import form, label, no_mnemonic
from salesdesk.ui.quoting.order_wording import machine_name, stopped_thing


class StopDialog(ActionDialog):
    def __init__(self, parent: QWidget, session: Session, stop: Stop | None = None) -> None:
        """With `stop`, it changes that one."""
        super().__init__(parent, session, tr("Breakdown or planned stop"), tr("Record the stop"))
        scenario, time, now = session.scenario, session.scenario.time, session.now()
        self._stop = stop
        self.what: Choice[tuple[str, int]] = Choice(_stoppable(scenario))
        shown = stop or Stop(now, time.after(now, 1.0))
        if stop:
            self.what.show_value((stop.centre, stop.machine))
        self.since, self.until = (
            MomentField(time, at, now, past=False) for at in (shown.since, shown.until)
        )
        self.reason = QLineEdit(shown.reason, maxLength=LONGEST_TEXT)
        fields = form(
            (tr("What stops"), self.what),
            (tr("From"), self.since),
            (tr("Expected back"), self.until),
            (tr("Reason"), self.reason),
        )
        fields.setRowVisible(self.what, bool(scenario.work_centres))
        meaning = tr("Quotes and risks allow for the stop. Work resumes by itself at its end.")
        self.lay_out(fields, label(meaning, "muted", wrap=True))

    def submit(self) -> None:
        since, until, reason = self.since.moment(), self.until.moment(), self.reason.text().strip()
        (centre, machine), before = self.what.value, self._stop

        def record(edit: Edit) -> None:
            if before in edit.stops:
                edit.stops.remove(before)
            breakdowns.add_stop(edit, until, reason, since, centre, machine)

        self.act(record)


class StopActions(QObject):
    def __init__(self, page: QWidget, session: Session) -> None:
        super().__init__(page)
        self._page, self._session = page, session
        self.menu = QMenu(tr("Stops"), page)
        self.menu.aboutToShow.connect(self._list_stops)

    @property
    def stops(self) -> list[Stop]:
        """Those that have not ended, the earliest first."""
        now, stops = self._session.now(), self._session.state.book.stops
        return sorted((each for each in stops if each.until > now), key=lambda each: each.since)

    def change(self, stop: Stop | None = None) -> None:
        StopDialog(self._page, self._session, stop).open()

    def end(self, stop: Stop) -> None:
        session = self._session
        session.act(partial(breakdowns.resume, stop=stop), lambda _: session.announce_last_action())

    def end_caption(self, stop: Stop) -> str:
        return tr("Resume work") if stop.since <= self._session.now() else tr("Call it off")

    def _list_stops(self) -> None:
        self.menu.clear()
        for stop in self.stops:
            what = no_mnemonic(stopped_thing(stop, self._session.scenario))
            said = {"what": what, "until": self._session.formats.moment(stop.until)}
            entry = tr("{what}, until {until}: {verb}")
            self.menu.addAction(
                entry.format(**said, verb=self.end_caption(stop)), partial(self.end, stop)
            )
            self.menu.addAction(
                entry.format(**said, verb=tr("Change…")), partial(self.change, stop)
            )
            self.menu.addSeparator()


def _stoppable(scenario: Scenario) -> list[tuple[tuple[str, int], str]]:
    options = []
    for centre in scenario.work_centres:
        name, count = centre.name, centre.machines
        options += [((name, n), machine_name(scenario, name, n)) for n in range(1, count + 1)]
        if count > 1:
            options.append(((name, 0), tr("{centre}, all machines", centre=name)))
    return [*options, (("", 0), tr("The whole shop"))]
