"""How long a standard job takes, and how that varies."""

from typing import Any

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy

from salesdesk.model import processing
from salesdesk.model.loads import offered_loads
from salesdesk.model.processing import EmpiricalTime, Processing
from salesdesk.model.rescaling import scaled
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.fields import Choice, NumberField, parse_number
from salesdesk.ui.common.formats import percent, trimmed
from salesdesk.ui.common.plots import Plot, pen
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import column, form, label
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.hours_field import DaysAsHoursField


class ProcessingEditor(Editor):
    def __init__(self, shop: Scenario) -> None:
        super().__init__()
        self._shop = shop
        self.family: Choice[type[Processing]] = Choice(
            [
                (processing.GammaTime, tr("Varies about a usual time")),
                (processing.LognormalTime, tr("Now and then takes far longer")),
                (processing.UniformTime, tr("Anything between two times")),
                (processing.FixedTime, tr("Always the same")),
                (processing.ExponentialTime, tr("Unpredictable")),
                (EmpiricalTime, tr("Like these past times")),
            ]
        )
        self.family.setToolTip(
            tr("In this order: gamma, lognormal, uniform, fixed, exponential and empirical.")
        )
        keys = ("mean", "cv", "low", "high")
        self.fields: dict[str, NumberField] = {key: DaysAsHoursField() for key in keys}
        self.fields["cv"] = NumberField(0, processing.HIGHEST_CV, step=0.05)
        self.samples = QPlainTextEdit(tabChangesFocus=True)
        self.samples.setMaximumHeight(90)
        self._form = form(
            (tr("The time that work takes"), self.family),
            *((CAPTIONS[key], self.fields[key]) for key in keys),
            (tr("Hours, spaced apart"), self.samples),
        )
        self._summary = label(role="muted", wrap=True)
        self.plot = Plot(tr("Job time"), tr("Working hours"), tr("Done by then"))
        self.plot.y_axis.describe = percent
        self.plot.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setLayout(column(self._form, self._summary, (self.plot, 1)))
        self._valid: Processing = processing.FixedTime(1.0)
        self.family.activated.connect(self._refit)
        for signal in (self.samples.textChanged, *(f.valueChanged for f in self.fields.values())):
            signal.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        self._shop = scenario
        self._show(scenario.processing)
        self._describe(scenario)

    def applied_to(self, scenario: Scenario) -> Scenario:
        family = self.family.value
        if family is not EmpiricalTime:
            values: dict[str, Any] = {
                key: field.days(scenario) if isinstance(field, DaysAsHoursField) else field.exact()
                for key, field in self.fields.items()
                if key in family.__struct_fields__
            }
            self._valid = family(**values)
        elif self.samples.document().isModified():
            words = self.samples.toPlainText().replace(";", " ").replace(", ", " ").split()
            hours, day = (
                (parse_number(tr("Past times"), w) for w in words),
                scenario.time.hours_a_day,
            )
            self._valid = EmpiricalTime(tuple(scaled(each, 1 / day) for each in hours))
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
            if isinstance(field, DaysAsHoursField):
                field.show_days(getattr(job, key, 0.0), self._shop)
            else:
                field.show_value(getattr(job, key, 0.0))
        self._form.setRowVisible(self.samples, isinstance(job, EmpiricalTime))
        if isinstance(job, EmpiricalTime):
            day = self._shop.time.hours_a_day
            with QSignalBlocker(self.samples):
                self.samples.setPlainText("  ".join(trimmed(time * day, 4) for time in job.samples))

    def _describe(self, scenario: Scenario) -> None:
        job, day = scenario.processing, scenario.time.hours_a_day
        if scenario.work_centres:
            text = tr(
                "This is how a step of {hours} hours varies. Longer steps vary less in proportion, "
                "and shorter ones more. The hours of the work itself are under Routes."
            )
        else:
            text = tr(
                "That is {hours} working hours on average. If no order were lost on its date, "
                "they would need {load} of the machine's time."
            )
        load = percent(offered_loads(scenario)[0])
        self._summary.setText(text.format(hours=trimmed(job.mean * day, 1), load=load))
        x = np.linspace(0, job.mean * (1.3 + 3 * job.cv), 300)
        done = 1 - job.tail(x)[0]
        self.plot.draw(lambda: self.plot.add_line(x * day, done, pen(colours().accent, 2.5)))
