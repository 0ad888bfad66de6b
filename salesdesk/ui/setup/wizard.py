"""Seven steps from nothing to a shop that can quote."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.model.checks import LONGEST_TEXT, check_text
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.shop_setup.routes_from_answers import route_mix
from salesdesk.shop_setup.scenario_from_answers import (
    ALIKE,
    ClassAnswers,
    FloorAnswers,
    one_machine_shop,
    with_floor,
)
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.widgets import button, column, form, holder, label, row
from salesdesk.ui.setup.customers_step import ClassesTable
from salesdesk.ui.setup.floor_steps import MachinesStep, PeopleStep, WaitsStep
from salesdesk.ui.shop.holiday_form import HolidayForm
from salesdesk.ui.shop.hours_form import HoursForm, office_week
from salesdesk.ui.shop.load_view import LoadView
from salesdesk.ui.shop.terms_fields import TermsFields


@dataclass(frozen=True)
class _Step:
    question: str
    hint: str
    content: QWidget
    leave: Callable[[], object]
    """Checks the answers, and prepares the next step. Raises `InputError`."""
    first_field: QWidget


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
        self.week.copy_monday()
        self.holidays.country.activated.connect(self._suggest_currency)
        self.machines, self.waits, self.classes = MachinesStep(), WaitsStep(), ClassesTable()
        self.people = PeopleStep(date.today())
        self.routes = label(role="muted", wrap=True)
        self.on_time = NumberField(0, 99, suffix="%", decimals=0)
        self.on_time.show_value(85)
        self.terms, self.loads = TermsFields(self), LoadView()
        self._suggested_fee = 0.0
        self._count, self._question = label(role="small"), label(role="title")
        self._hint = label(role="muted", wrap=True)
        self._steps, self.step = self._make_steps(), 0
        self.back_button = button(tr("Back"), lambda: self._turn_to(self.step - 1))
        # Not a stack, in which every step would scroll as far as the longest.
        self.lay_out(
            column(self._count, self._question, self._hint, spacing=2),
            *((step.content, 1) for step in self._steps),
        )
        self.buttons.insertWidget(2, self.back_button)
        self.resize(940, 520)
        self._turn_to(0)

    def submit(self) -> None:
        self._steps[self.step].leave()
        if self.step < len(self._steps) - 1:
            self._turn_to(self.step + 1)

    def scenario(self) -> Scenario:
        floor = self._floor()
        one_machine = one_machine_shop(
            name=self.name.text().strip(),
            currency=self.currency.text().strip(),
            calendar=self.week.calendar(),
            job_hours=floor.step_hours,
            job_cv=self.machines.variation.value,
            classes=self.classes.classes(),
            on_time=self.on_time.value() / 100,
            sizes=self.machines.sizes.value,
        )
        return self.terms.applied_to(with_floor(one_machine, floor))

    def _floor(self) -> FloorAnswers:
        centres = self.people.applied_to(self.machines.centres())
        return self.waits.floor(centres, self.people.people.value())

    def _check_machines(self) -> None:
        centres = self.machines.centres()
        route_mix(centres, None, (), self.week.calendar().hours_a_day)
        self.people.show_centres(centres)
        self.waits.show_centres(centres)

    def _check_people(self) -> None:
        floor = FloorAnswers(
            self.people.applied_to(self.machines.centres()), people=self.people.people.value()
        )
        anyone = [ClassAnswers("-", 1, 1, 1, 1, 2)]
        figures = {"job_hours": floor.step_hours, "job_cv": 0.3, "on_time": 0.0}
        shop = one_machine_shop(
            name="",
            currency="",
            calendar=self.week.calendar(),
            classes=anyone,
            sizes=ALIKE,
            **figures,
        )
        with_floor(shop, floor)

    def _show_summary(self) -> None:
        self.loads.show_scenario(scenario := self.scenario())
        names = "; ".join(route.name for route in scenario.routes)
        self.routes.setText(
            tr("Routes to quote on: {names}.", names=names) if scenario.routes[1:] else ""
        )

    def _check_name_and_hours(self) -> None:
        check_text(tr("Shop's name"), self.name.text(), required=True)
        self.week.calendar()

    def _solve(self) -> None:
        # Solved here, so that answers which cannot be are mended and not lost.
        scenario = self.scenario()
        self._solver.start(
            lambda progress: solve(scenario, progress).scenario, self._done, self.refuse
        )

    def _suggest_currency(self) -> None:
        country = QLocale.codeToTerritory(self.holidays.country.value)
        native = QLocale(QLocale.Language.AnyLanguage, country)
        if native.territory() == country and not self.currency.isModified():
            code = native.currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode)
            self.currency.setText(code)

    def _show_examples(self) -> None:
        self.classes.show_examples(self._floor().days_beyond_one(self.week.calendar().hours_a_day))

    def _suggest_rush_fee(self) -> None:
        """About a tenth of the least margin, unless a fee was typed. None would let it ask $30."""
        scenario, fee = self.scenario(), self.terms.rush_fee
        fee.set_currency(Formats(scenario).symbol)
        if fee.value() == self._suggested_fee:
            fee.show_value(float(f"{min(each.revenue for each in scenario.classes) / 10:.1g}"))
            self._suggested_fee = fee.value()

    def _done(self, scenario: Scenario) -> None:
        self.accept()
        self._finished(scenario)

    def _turn_to(self, index: int) -> None:
        self._solver.cancel()
        self.problem.say(None)
        self._steps[self.step].content.hide()
        self.step, step, count = index, self._steps[index], len(self._steps)
        for each in self._steps:
            each.content.setVisible(each is step)
        self._count.setText(tr("Step {n} of {count}", n=index + 1, count=count))
        self._question.setText(step.question)
        self._hint.setText(step.hint)
        self.back_button.setEnabled(index > 0)
        self.submit_button.setText(tr("Next") if index < count - 1 else tr("Make my desk"))
        self.submit_button.setEnabled(True)
        first = step.first_field
        if isinstance(first, MachinesStep):
            first.machines.focus_on(first.machines.rows[0])
        else:
            first.setFocus()
        if isinstance(first, NumberField):
            first.selectAll()

    def _make_steps(self) -> list[_Step]:
        names = form((tr("Shop's name"), self.name), (tr("Currency"), self.currency))
        left = column(names, self.holidays, None, spacing=18)
        terms = form(
            (tr("Only promise dates that are met at least"), self.on_time), *self.terms.rows
        )
        return [
            _Step(
                tr("When do you work?"),
                tr(
                    "Such as 7am-3:30pm, or 08:00-12:00, 13:00-17:00. Monday's hours fill the "
                    "other days. Leave a closed day empty."
                ),
                holder(row((left, 1), (column(self.week, None), 1), spacing=24)),
                self._check_name_and_hours,
                self.name,
            ),
            _Step(
                tr("Which machines does the work wait for?"),
                tr(
                    "One row for each group, such as three mills; leave out what never has a "
                    "queue. Give a typical order's hours on one machine, set-up included. "
                    "One person who minds two machines is 0.5 for each."
                ),
                self.machines,
                self._check_machines,
                self.machines,
            ),
            _Step(
                tr("Who runs them, and when?"),
                tr(
                    "With fewer people than machines, some machines stand idle, and dates must "
                    "allow for it. A further shift brings its own people."
                ),
                self.people,
                self._check_people,
                self.people.people,
            ),
            _Step(
                tr("What else does an order wait for?"),
                tr("In working days. Leave 0 for material from stock, or customers who collect."),
                self.waits,
                self._show_examples,
                self.waits.material,
            ),
            _Step(
                tr("Who asks?"),
                tr(
                    "Type over these made-up examples; good guesses are enough to start. Count all "
                    "who ask, and say how many of ten quotes you win when the date suits them. "
                    "Days are working days. "
                    "A late day costs penalties, express freight and goodwill."
                ),
                self.classes,
                self._suggest_rush_fee,
                self.classes,
            ),
            _Step(
                tr("How do you quote?"),
                self.terms.note,
                holder(column(terms, None)),
                self._show_summary,
                self.on_time,
            ),
            _Step(
                tr("Does this look like your shop?"),
                tr(
                    "If not, go back; the Shop page can also change everything later. "
                    "Next comes importing your open orders."
                ),
                holder(column(self.loads, self.routes, None)),
                self._solve,
                self.submit_button,
            ),
        ]
