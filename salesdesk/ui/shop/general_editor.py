"""The shop's name and currency, and the policy that the desk quotes by."""

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from salesdesk.model.checks import LONGEST_TEXT, MOST_DAYS
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import column, form, label
from salesdesk.ui.shop.editor import Editor


class GeneralEditor(Editor):
    def __init__(self) -> None:
        super().__init__()
        self.name = QLineEdit(maxLength=LONGEST_TEXT)
        self.currency = QLineEdit(maxLength=LONGEST_TEXT, placeholderText=tr("such as EUR or USD"))
        self.policy: Choice[Policy] = Choice(
            [
                ("h2", tr("Best place in line, with room kept for later work (H2)")),
                ("h1", tr("Best place in line, with no thought for later work (H1)")),
                ("fcfs", tr("First come, first served (FCFS)")),
            ]
        )
        self.weight = NumberField(0, 5, step=0.05)
        self.standard = NumberField(0, MOST_DAYS, suffix=tr("working days"))
        self.standard.setSpecialValueText(tr("none"))
        notes = tr(
            "H2 is the one to use. The congestion weight scales how much room it keeps; the "
            "What-if page can tune it. Your standard lead time is what you would say without the "
            "desk. It is used only to compare."
        )
        fields = form(
            (tr("Shop's name"), self.name),
            (tr("Currency"), self.currency),
            (tr("Quote by"), self.policy),
            (tr("Congestion weight"), self.weight),
            (tr("Your standard lead time"), self.standard),
        )
        self.setLayout(column(fields, label(notes, "muted", wrap=True), None, spacing=12))
        for signal in (
            self.name.editingFinished,
            self.currency.editingFinished,
            self.policy.activated,
            self.weight.valueChanged,
            self.standard.valueChanged,
        ):
            signal.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        self.name.setText(scenario.name)
        self.currency.setText(scenario.currency)
        self.policy.show_value(scenario.policy)
        self.weight.show_value(scenario.congestion_weight)
        self.standard.show_value(scenario.standard_lead_time or 0.0)

    def applied_to(self, scenario: Scenario) -> Scenario:
        return replace(
            scenario,
            name=self.name.text().strip(),
            currency=self.currency.text().strip(),
            policy=self.policy.value,
            congestion_weight=self.weight.exact(),
            standard_lead_time=self.standard.exact() or None,
        )
