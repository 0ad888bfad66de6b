"""Three steps from nothing to a shop that can quote."""

from collections.abc import Callable

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QLineEdit, QStackedWidget, QWidget

from salesdesk.model.checks import LONGEST_TEXT, check_text
from salesdesk.model.plain_setup import PlainClass, plain_scenario
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.edit_table import EditTable
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import Part, button, column, form, holder, label, row
from salesdesk.ui.shop.holiday_form import HolidayForm
from salesdesk.ui.shop.hours_form import HoursForm, office_week


class SetupWizard(FormDialog):
    def __init__(self, parent: QWidget | None, finished: Callable[[Scenario], object]) -> None:
        super().__init__(parent, tr("Set up your shop"), tr("Next"))
        self._finished, self._solver = finished, Runner(self)
        self.name = QLineEdit(maxLength=LONGEST_TEXT)
        currency = QLocale().currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode)
        self.currency = QLineEdit(currency, maxLength=8)
        self.holidays = HolidayForm()
        self.week = HoursForm(self.holidays)
        self.week.show_calendar(office_week())
        self.holidays.country.activated.connect(self._suggest_currency)
        self.job_hours = NumberField(0.05, 2000, suffix=tr("working hours"), decimals=2)
        self.job_hours.show_value(8)
        self.variation = Choice(
            [
                (0.1, tr("Hardly: within about a tenth")),
                (0.3, tr("Somewhat: a third more or less is common")),
                (0.6, tr("A lot: half or double is no surprise")),
                (1.0, tr("Wildly: nobody can say beforehand")),
            ]
        )
        self.variation.show_value(0.3)
        self.on_time = NumberField(0, 99, suffix="%", decimals=0)
        self.on_time.show_value(85)
        headings = [
            tr("Kind of\ncustomer"),
            tr("Inquiries\na week"),
            tr("Margin on\na usual job"),
            tr("Cost of\na late day"),
            tr("Nearly all order if\nwe say … days"),
            tr("Nobody orders\npast … days"),
        ]
        self.classes = EditTable(tr("Kinds of customer"), headings, named=True)
        self.classes.show_rows(
            [(tr("Urgent"), 1, 1500, 500, 3, 8), (tr("Regular"), 3, 1000, 200, 10, 20)]
        )
        self.steps = QStackedWidget()
        self.back_button = button(tr("Back"), lambda: self._turn_to(self.steps.currentIndex() - 1))
        self._add_steps()
        self.lay_out((self.steps, 1))
        self.buttons.insertWidget(2, self.back_button)
        self.resize(860, 520)
        self._turn_to(0)

    def submit(self) -> None:
        check_text(tr("Shop's name"), self.name.text(), required=True)
        calendar = self.week.calendar()
        if self.steps.currentIndex() < self.steps.count() - 1:
            self._turn_to(self.steps.currentIndex() + 1)
            return
        rows = zip(self.classes.names(), self.classes.numbers(), strict=True)
        scenario = plain_scenario(
            name=self.name.text().strip(),
            currency=self.currency.text().strip(),
            calendar=calendar,
            job_hours=self.job_hours.value(),
            job_cv=self.variation.value,
            classes=[PlainClass(name, *figures) for name, figures in rows],
            on_time=self.on_time.value() / 100,
        )
        # Solved here, so that answers which cannot be are mended and not lost.
        self._solver.start(
            lambda progress: solve(scenario, progress).scenario, self._done, self.refuse
        )

    def _suggest_currency(self) -> None:
        country = QLocale.codeToTerritory(self.holidays.country.value)
        native = QLocale(QLocale.Language.AnyLanguage, country)
        if native.territory() == country and not self.currency.isModified():
            code = native.currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode)
            self.currency.setText(code)

    def _done(self, scenario: Scenario) -> None:
        self.accept()
        self._finished(scenario)

    def _turn_to(self, step: int) -> None:
        self._solver.cancel()
        self.steps.setCurrentIndex(step)
        self.back_button.setEnabled(step > 0)
        self.submit_button.setText(
            tr("Next") if step < self.steps.count() - 1 else tr("Start quoting")
        )
        self.submit_button.setEnabled(True)
        (self.name, self.job_hours, self.classes)[step].setFocus()

    def _add_steps(self) -> None:
        names = form((tr("Shop's name"), self.name), (tr("Currency"), self.currency))
        self._add_step(
            tr("When do you work?"),
            tr("Such as 7am-3:30pm, or 08:00-12:00, 13:00-17:00. Leave a closed day empty."),
            row(
                (column(names, self.holidays, None, spacing=18), 1),
                (column(self.week, None), 1),
                spacing=24,
            ),
            None,
        )
        self._add_step(
            tr("How long does a usual job take?"),
            tr("Count only its time on the one machine or team that everything waits for."),
            form(
                (tr("A usual job takes"), self.job_hours),
                (tr("Does that vary?"), self.variation),
                (tr("Only promise dates that are met at least"), self.on_time),
            ),
            None,
        )
        self._add_step(
            tr("Who asks?"),
            tr(
                "Type over these made-up examples; good guesses are enough to start. Days are "
                "working days. A late day costs penalties, express freight and goodwill."
            ),
            (self.classes, 1),
        )

    def _add_step(self, question: str, hint: str, *parts: Part) -> None:
        step = label(tr("Step {n} of 3", n=self.steps.count() + 1), "small")
        texts = column(step, label(question, "title"), label(hint, "muted", wrap=True), spacing=2)
        self.steps.addWidget(holder(column(texts, *parts, spacing=14)))
