"""Changes on the left, answers on the right. Only Apply changes the shop."""

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.variants import Variant
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import (
    PAGE_MARGIN,
    button,
    card,
    column,
    holder,
    label,
    row,
    rule,
    scrolled,
)
from salesdesk.ui.what_if.answers import QuestionTabs
from salesdesk.ui.what_if.levers import Levers, changes
from salesdesk.ui.what_if.saved import SavedVariants


class WhatIfPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._applying: Scenario | None = None
        self.levers = Levers(session.scenario)
        self.reset_button = button(tr("Reset"), lambda: self.levers.set_variant(Variant()), "link")
        self.saved = SavedVariants(session, self.levers)
        self.apply_button = button(tr("Apply to the shop…"), self._apply)
        self.answers = QuestionTabs(session)
        panel = card(
            row(label(tr("What if…"), "heading"), None, self.reset_button),
            label(tr("On a copy: the desk is unchanged."), "small", wrap=True),
            (scrolled(holder(column(self.levers, None))), 1),
            rule(),
            self.saved,
            self.apply_button,
        )
        panel.setFixedWidth(250)
        self.setLayout(row(panel, (self.answers, 1), spacing=12, margin=PAGE_MARGIN))
        self.levers.changed.connect(self._ask)
        session.parameters.status_changed.connect(self._follow_applying)

    def refresh(self) -> None:
        self.levers.set_shop(self.session.scenario)
        self.saved.refresh()
        self._ask()

    def _ask(self) -> None:
        changed = self.levers.variant != Variant()
        self.reset_button.setEnabled(changed)
        self.apply_button.setEnabled(changed and self._applying is None)
        if self.isVisible():
            self.answers.ask(self.session.scenario, self.levers.variant)

    def _apply(self) -> None:
        variant = self.levers.variant
        lines = [tr("Change the shop's parameters? Every new quote will use them."), ""]
        lines += [*changes(variant), ""]
        if self.session.scenario.products and (variant.capacity, variant.margins) != (1, 1):
            lines.append(tr("The products' hours and margins change to match. Their prices stay."))
        if variant.baseline(self.session.scenario) != self.session.scenario:
            lines.append(tr("The shop's one machine becomes a work centre, with one route."))
        lines.append(tr("Open orders keep their dates."))
        if not confirm(self, "\n".join(lines), tr("Apply")):
            return
        try:
            self._applying = variant.of(self.session.parameters.latest)
        except InputError as error:
            self.session.show_failure(error)
            return
        self.apply_button.setEnabled(False)
        self.session.parameters.propose(self._applying)

    def _follow_applying(self) -> None:
        """The sliders go back only once their changes are the shop's own."""
        parameters, applying = self.session.parameters, self._applying
        if applying is None or (parameters.draft is not None and parameters.problem is None):
            return
        self._applying = None
        if self.session.state.scenario == applying:
            self.levers.set_variant(Variant())
        else:
            self._ask()
