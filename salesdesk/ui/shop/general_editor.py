"""The shop's name and currency, its least rush fee, and how it quotes with the desk and without."""

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import column, form, label, rule
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.terms_fields import TermsFields


class GeneralEditor(Editor):
    def __init__(self) -> None:
        super().__init__()
        self.name = QLineEdit(maxLength=LONGEST_TEXT)
        self.currency = QLineEdit(maxLength=LONGEST_TEXT, placeholderText=tr("such as EUR or USD"))
        self.terms = TermsFields(self)
        self.policy: Choice[Policy] = Choice(
            [
                ("h2", tr("Best place in line, with room kept for later work")),
                ("h1", tr("Best place in line, with no thought for later work")),
                ("fcfs", tr("First come, first served")),
            ]
        )
        self.policy.setToolTip(tr("The paper calls these H2, H1 and FCFS."))
        self.weight = NumberField(0, 5, step=0.05)
        self.weight.setToolTip(tr("The congestion weight"))
        note = tr(
            "The first way is the one to use. At 1 it keeps the room that it works out, and at "
            "more it keeps more; the What-if page can tune that."
        )
        self.setLayout(
            column(
                form(
                    (tr("Shop's name"), self.name),
                    (tr("Currency"), self.currency),
                    *self.terms.rows,
                ),
                label(self.terms.note, "muted", wrap=True),
                rule(),
                form(
                    (tr("The desk quotes by"), self.policy),
                    (tr("Room kept for later"), self.weight),
                ),
                label(note, "muted", wrap=True),
                None,
                spacing=10,
            )
        )
        for signal in (
            self.name.editingFinished,
            self.currency.editingFinished,
            self.policy.activated,
            self.weight.valueChanged,
            self.terms.edited,
        ):
            signal.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        self.name.setText(scenario.name)
        self.currency.setText(scenario.currency)
        self.policy.show_value(scenario.policy)
        self.weight.show_value(scenario.congestion_weight)
        self.terms.show_scenario(scenario)

    def applied_to(self, scenario: Scenario) -> Scenario:
        changed = replace(
            self.terms.applied_to(scenario),
            name=self.name.text().strip(),
            currency=self.currency.text().strip(),
            policy=self.policy.value,
            congestion_weight=self.weight.exact(),
        )
        self.terms.show_scenario(changed)
        return changed
