"""Puts a fitted scenario in force, as one action that can be undone."""

from PySide6.QtWidgets import QPushButton

from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import set_role


class ApplyButton(QPushButton):
    def __init__(self, session: Session, text: str, problem: Notice) -> None:
        super().__init__(text)
        self._session, self._problem = session, problem
        self._change: tuple[Scenario, Scenario] | None = None
        self._applying = False
        set_role(self, "primary")
        self.clicked.connect(self._apply)
        session.parameters.status_changed.connect(self._follow_parameters)
        self.offer(None)

    def offer(self, change: tuple[Scenario, Scenario] | None) -> None:
        """The scenario that the fit started from, and the fitted one."""
        self._change = change
        differs = change is not None and change[0] != change[1]
        self.setEnabled(differs and not self._session.parameters.busy)

    def _apply(self) -> None:
        if self._change and self._change[0] == self._session.state.scenario:
            self._applying = True
            self._session.parameters.propose(self._change[1])

    def _follow_parameters(self) -> None:
        parameters = self._session.parameters
        if self._applying and not parameters.busy:
            self._applying = False
            if problem := parameters.problem:
                parameters.discard()
                self._problem.say(problem, alarm=True)
            else:
                self._session.said.emit(tr("The fitted parameters are in force."))
        self.offer(self._change)
