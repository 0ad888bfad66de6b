"""Changing an order's date, hours, steps or material date, priced like a negotiation."""

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QWidget

from salesdesk.desk import corrections
from salesdesk.model import routes
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.model.step_graph import with_material
from salesdesk.model.working_time import Promise
from salesdesk.quoting.change import Change, price_change, safe_date_after
from salesdesk.quoting.deadlines import ships_by
from salesdesk.quoting.new_dates import NewDate
from salesdesk.quoting.rush_fee import rush_fee
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.formats import chance
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, button, column, form, label, no_mnemonic, row
from salesdesk.ui.desk.deliberate_dialog import DeliberateDialog
from salesdesk.ui.desk.work_fields import (
    HoursField,
    MaterialField,
    with_hours_by_step,
    with_total_hours,
)
from salesdesk.ui.quoting import wording
from salesdesk.ui.quoting.delay_table import DelayTable
from salesdesk.ui.quoting.fee_wording import fee_advice
from salesdesk.ui.quoting.order_wording import hours, whereabouts
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.shop.steps_editor import StepsEditor


class ChangeDialog(DeliberateDialog):
    def __init__(self, parent: QWidget, session: Session, order: Order) -> None:
        super().__init__(parent, session, tr("Change the order"), tr("Change"))
        scenario, time = session.scenario, session.scenario.time
        self._order, self._due, self._situation = order, order.due, session.situation()
        self.change: Change | None = None
        self._sampler = Sampler(self)
        self.due = DateField(time.local(session.now()).date())
        self.due.show_day(time.day_of(self._due))
        self.hours, self.material = HoursField(), MaterialField(time, session.now())
        if ready := order.inquiry.material_ready:
            self.material.show_day(time.local(ready).date())
        self._as_shown = self.due.text(), self.material.text()
        self.steps, parts = StepsEditor(Step), [line.product for line in order.inquiry.lines]
        self.steps.done = {key for key, state in order.states if state.done}
        self.steps.show_steps_soon(scenario, order.identified_steps, parts, fold=True)
        self.money_follows = QCheckBox(tr("Price and margin &follow the hours"))
        self.money_follows.setChecked(order.inquiry.is_one_job or not (parts[1:] or order.delivery))
        self.fee = OptionalNumber(tr("Rush fee agreed"))
        self.fee.setPlaceholderText(tr("none"))
        self.verdict, self.effect = label(role="title", wrap=True), label(wrap=True)
        self.facts, self.warning, self.delays = (
            label(role="muted", wrap=True),
            Notice(),
            DelayTable(),
        )
        self._safe_date = order.due
        self.use_date = button(tr("Use that date"), self._use_safe_date, "link")
        self._lay_out()
        edits = self.due.edited, self.hours.textEdited, self.material.edited, self.steps.edited
        for signal in (*edits, self.money_follows.toggled):
            signal.connect(self._price)
        session.changed.connect(self._follow_book)
        self._sampler.slow.connect(lambda reason: self._show_text(tr("One moment"), reason))
        self.finished.connect(self._sampler.cancel)
        self._price()
        self.due.setFocus()
        self.due.selectAll()

    def submit(self) -> None:
        fee = self.fee.value() or 0.0

        def store() -> None:
            if change := self.change:
                self.act(lambda edit: corrections.change(edit, change, fee))
            else:
                self.refuse(InputError(self.effect.text()))

        self._sampler.when_idle(store)

    def _lay_out(self) -> None:
        fields = form(
            (tr("Due"), self.due),
            (tr("Hours"), self.hours),
            (tr("Material ready"), self.material),
            (tr("Rush fee agreed"), self.fee),
        )
        order, one_job = self._order, self._order.inquiry.is_one_job
        fields.setRowVisible(self.material, not any(state.done for _, state in order.states))
        facts = wording.order_name(order), whereabouts(order, self._situation)
        name = ShortLabel(" · ".join(filter(None, facts)), "heading")
        inputs = column(name, fields, self.money_follows, self.steps, None)
        price = column(
            self.verdict,
            self.effect,
            row(self.use_date, None),
            self.facts,
            self.warning,
            (self.delays, 100),
            None,
        )
        self.lay_out((row((inputs, 1 if one_job else 2), (price, 1), spacing=20), 1))
        # A plain job has no steps, and its money always follows its hours.
        for part in (self.steps, self.money_follows):
            part.setHidden(one_job)
        self.resize(860 if one_job else 1200, 460)

    def _use_safe_date(self) -> None:
        self._due = self._safe_date
        self.due.show_day(self._situation.time.day_of(self._due))
        self._as_shown = self.due.text(), self._as_shown[1]
        self._price()

    def _follow_book(self) -> None:
        self._situation = self.session.situation()
        self._price()

    def _wanted_due(self) -> Promise:
        time, now = self._situation.time, self._situation.now
        if self.due.text() == self._as_shown[0]:
            return self._due
        due = self.due.promise(time, now)
        if time.day_of(due) < time.local(now).date():
            raise InputError(tr("That date is in the past."))
        return due

    def _wanted_steps(self) -> tuple[Step, ...]:
        time, steps = self._situation.time, self.steps.steps()
        self.hours.setPlaceholderText(hours(routes.work_hours(steps)))
        typed = self.hours.value(time.hours_a_day)
        if len(typed) == 1:
            steps = with_total_hours(steps, typed[0], self.steps.done)
        elif typed:
            steps = with_hours_by_step(steps, typed)
        if self.material.text() == self._as_shown[1]:
            return steps
        ready = self.material.ready(time, self._situation.now)
        return with_material(steps, ready) if ready else (replace(steps[0], until=None), *steps[1:])

    def _price(self) -> None:
        situation, reference = self._situation, self._order.reference
        self.change = None
        # A key that was pressed for other terms must not confirm these.
        if self._sampler.busy:
            self._sampler.cancel()
            self.submit_button.setEnabled(True)
        try:
            if (order := situation.book.find(reference)) is None:
                raise InputError(tr("Order {reference} is not open any more.", reference=reference))
            if (order.due, order.inquiry) != (self._order.due, self._order.inquiry):
                raise InputError(tr("The order has been changed meanwhile. Open it again."))
            due, steps = self._wanted_due(), self._wanted_steps()
        except InputError as error:
            self._show_problem(error)
            return
        if (due, steps) == (order.due, order.identified_steps):
            self._show_text("", tr("Type a new date or new hours to see what that costs."))
            return
        growth = routes.work_hours(steps) / order.inquiry.hours
        size = order.inquiry.size * (growth if self.money_follows.isChecked() else 1.0)
        own = None if order.inquiry.is_one_job and len(steps) == 1 else steps

        def price(_: Progress) -> tuple[Change, NewDate | None]:
            change = price_change(situation, order, due, size, own)
            return change, None if change.is_asked_for else safe_date_after(situation, change)

        self._sampler.run(
            price,
            lambda found: self._show_change(*found),
            self._show_problem,
            sampled=situation.is_sampled() or bool(own),
        )

    def _show_problem(self, error: SalesdeskError) -> None:
        self._show_text("", in_plain_words(error))

    def _show_text(self, headline: str, text: str) -> None:
        self.verdict.setText(headline)
        self.verdict.setVisible(bool(headline))
        self.effect.setText(text)
        self.facts.clear()
        self.warning.say(None)
        self.delays.hide()
        self.use_date.hide()
        self.submit_button.setText(tr("Change"))

    def _show_change(self, change: Change, safe: NewDate | None) -> None:
        situation, formats, after = self._situation, self.session.formats, change.after
        self.change, scenario = change, situation.scenario
        crossed = wording.minimums_crossed(scenario, after.inquiry, change.on_time, change.delays)
        fee = rush_fee(scenario, after.inquiry, change.surcharge)
        asked = after.inquiry
        key = asked.always_quote or scenario.class_or_stand_in(asked.class_name).always_quote
        if change.is_asked_for:
            cost = formats.money(formats.rounded_up(change.surcharge))
            basis = tr("It costs the shop {cost} in all.", cost=cost) if fee else ""
            terms = {"safe": not crossed, "key_account": key}
            self._show_text(
                *fee_advice(formats, fee, change, on_time=change.on_time, basis=basis, **terms)
            )
        elif safe:
            self._safe_date = safe.proposed
            headline = tr("New safe date: {day}", day=formats.promise(safe.proposed))
            text = tr("Tell the customer. It would be {chance} on time.")
            self._show_text(headline, text.format(chance=chance(safe.on_time_after)))
            self.use_date.show()
        else:
            self._show_text(tr("The date is safe"), tr("There is nothing to charge for."))
        facts = [formats.promise(after.due, long=True)]
        if transit := after.inquiry.transit_days:
            ships = ships_by(situation.time, situation.now, after.due, transit)
            facts.append(tr("ships {day}", day=formats.promise(ships)))
        facts.append(tr("{chance} on time", chance=chance(change.on_time_forecast)))
        lines = [" · ".join(facts), wording.raw_chance_note(situation)]
        if after.inquiry.revenue != change.before.inquiry.revenue:
            margin = formats.money(after.inquiry.revenue)
            lines.append(
                tr("Price and margin follow the hours. The margin becomes {margin}.", margin=margin)
            )
        self.facts.setText("\n".join(filter(None, lines)))
        self.warning.say(crossed, alarm=True)
        self.delays.show_delays(change.delays, formats)
        if after.due != change.before.due:
            self.submit_button.setText(
                no_mnemonic(tr("Change to {day}", day=formats.promise(after.due)))
            )
