"""How long a usual job takes, and how that varies."""

from typing import Any

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy

from salesdesk.model import processing
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.processing import EmpiricalTime, Processing
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.fields import Choice, NumberField, parse_number
from salesdesk.ui.common.formats import percent, trimmed
from salesdesk.ui.common.plots import Plot, pen
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import column, form, label
from salesdesk.ui.shop.editor import Editor


class ProcessingEditor(Editor):
    def __init__(self) -> None:
        super().__init__()
        self.family: Choice[type[Processing]] = Choice(
            [
                (processing.GammaTime, tr("Varies about a usual time (gamma)")),
                (processing.LognormalTime, tr("Now and then takes far longer (lognormal)")),
                (processing.UniformTime, tr("Anything between two times (uniform)")),
                (processing.FixedTime, tr("Always the same (fixed)")),
                (processing.ExponentialTime, tr("Unpredictable (exponential)")),
                (EmpiricalTime, tr("Like these past times (empirical)")),
            ]
        )
        keys = ("mean", "cv", "low", "high")
        unit = tr("working days")
        self.fields = {key: NumberField(0, MOST_DAYS, suffix=unit, step=0.1) for key in keys}
        self.fields["cv"] = NumberField(0, processing.HIGHEST_CV, step=0.05)
        self.samples = QPlainTextEdit(tabChangesFocus=True)
        self.samples.setMaximumHeight(90)
        self._form = form(
            (tr("A usual job's time"), self.family),
            *((CAPTIONS[key], self.fields[key]) for key in keys),
            (tr("Working days, spaced apart"), self.samples),
        )
        self._summary = label(role="muted", wrap=True)
        self.plot = Plot(tr("Job time"), tr("Working hours"), tr("Jobs done by then"))
        self.plot.y_axis.describe = percent
        self.plot.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setLayout(column(self._form, self._summary, (self.plot, 1)))
        self._valid: Processing = processing.FixedTime(1.0)
        self.family.activated.connect(self._refit)
        for signal in (self.samples.textChanged, *(f.valueChanged for f in self.fields.values())):
            signal.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        self._show(scenario.processing)
        self._describe(scenario)

    def applied_to(self, scenario: Scenario) -> Scenario:
        family = self.family.value
        if family is not EmpiricalTime:
            values: dict[str, Any] = {
                key: self.fields[key].exact() for key in family.__struct_fields__
            }
            self._valid = family(**values)
        elif self.samples.document().isModified():
            words = self.samples.toPlainText().replace(";", " ").replace(", ", " ").split()
            self._valid = EmpiricalTime(tuple(parse_number(tr("Past times"), w) for w in words))
        changed = replace(scenario, processing=self._valid)
        self._describe(changed)
        return changed

    def _refit(self) -> None:
        self._show(processing.refitted(self._valid, self.family.value))
        self.edited.emit()

    def _show(self, job: Processing) -> None:
        self._valid = job
        self.family.show_value(type(job))
        for key, field in self.fields.items():
            self._form.setRowVisible(field, key in job.__struct_fields__)
            field.show_value(getattr(job, key, 0.0))
        self._form.setRowVisible(self.samples, isinstance(job, EmpiricalTime))
        if isinstance(job, EmpiricalTime):
            with QSignalBlocker(self.samples):
                self.samples.setPlainText("  ".join(trimmed(time, 5) for time in job.samples))

    def _describe(self, scenario: Scenario) -> None:
        job, day = scenario.processing, scenario.time.hours_a_day
        asked = job.mean * sum(
            family.arrival_rate * family.mean_size for family in scenario.classes
        )
        self._summary.setText(
            tr(
                "That is {hours} working hours at the bottleneck on average. If every inquiry "
                "became an order, they would need {load} of its time.",
                hours=trimmed(job.mean * day, 1),
                load=percent(asked),
            )
        )
        x = np.linspace(0, job.mean * (1.3 + 3 * job.cv), 300)
        done = 1 - job.tail(x)[0]
        self.plot.draw(lambda: self.plot.add_line(x * day, done, pen(colours().accent, 2.5)))
