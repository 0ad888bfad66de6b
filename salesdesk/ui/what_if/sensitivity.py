"""How the margin depends on one parameter, on the on-time minimum, and on wrong estimates."""

from collections.abc import Hashable

from salesdesk.model.scenario import Scenario
from salesdesk.simulation import questions
from salesdesk.simulation.questions import MISJUDGEMENTS, ON_TIME_MINIMUMS, WhatIfResult
from salesdesk.simulation.variants import LEVERS, Lever, Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.widgets import label, row
from salesdesk.ui.what_if.charts import Bars, Curve
from salesdesk.ui.what_if.levers import SCALES, own_minimums, setting_text
from salesdesk.ui.what_if.view import View, Work


class SweepView(View[WhatIfResult]):
    title = tr("Sweep")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self.lever: Choice[Lever] = Choice([(lever, SCALES[lever].title) for lever in LEVERS])
        self.lever.setAccessibleName(tr("Parameter to vary"))
        self.lever.activated.connect(self.asked)
        self.curve = Curve(tr("Margin a year against the parameter"))
        self.lay_out(row(label(tr("Vary")), self.lever, None), (self.table, 3), (self.curve, 1))

    def question(self, shop: Scenario, variant: Variant) -> Hashable:
        return shop, self._others(variant), self.lever.value

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[WhatIfResult]:
        lever = self.lever.value
        return lambda progress: questions.sweep(
            shop, variant, lever, SCALES[lever].swept, progress, stage
        )

    def present(self, answer: WhatIfResult) -> None:
        lever = self.lever.value
        scale, profits = SCALES[lever], [each.profit for each in answer.rows]
        settings = [setting_text(lever, value) for value in scale.swept]
        self.headline.setText(
            tr(
                "{parameter} from {first} to {last} takes a year's margin from {start} to {end}.",
                parameter=scale.title,
                first=settings[0],
                last=settings[-1],
                start=self.margin_cell(profits[0]).text,
                end=self.margin_cell(profits[-1]).text,
            )
        )
        self.say_subject(self._others(self.variant))
        self.fill_rows(scale.title, tr("Against now"), zip(settings, answer.rows, strict=True))
        self.fit_table()
        self.curve.x_axis.setTicks([list(zip(scale.swept, settings, strict=True))])
        self.curve.show_curve(scale.swept, profits, self.money)
        self.explain(answer)

    def _others(self, variant: Variant) -> Variant:
        return variant.moved(self.lever.value, getattr(Variant(), self.lever.value))


class OnTimeMinimumView(View[WhatIfResult]):
    title = tr("On-time minimum")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self.bars = Bars(tr("What each on-time minimum costs a year"), tr("Cost a year"))
        self.lay_out((self.table, 3), (self.bars, 1))

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[WhatIfResult]:
        return lambda progress: questions.on_time_minimum_costs(variant.of(shop), progress, stage)

    def present(self, answer: WhatIfResult) -> None:
        shop = self.variant.of(self.shop)
        own, unbound = answer.rows[0], answer.reference
        if not any(customer_class.min_on_time for customer_class in shop.classes):
            text = tr("There is no minimum, and {after} of orders are on time.")
        elif not own.change.beyond_noise:
            text = tr("What the minimum costs is within the noise. {after} of orders are on time.")
        elif own.change.mean < 0:
            text = tr(
                "The minimum costs {amount} a year. On time: {after}, against {before} without."
            )
        else:
            text = tr(
                "The minimum earns {amount} a year. On time: {after}, against {before} without."
            )
        before, after = (percent(each.outcome.on_time, 1) for each in (unbound, own))
        self.headline.setText(
            text.format(amount=self.between(own.change), before=before, after=after)
        )
        names = [tr("Ours: {minimum}", minimum=own_minimums(shop)), tr("No minimum")]
        rows = list(
            zip(names + [percent(each) for each in ON_TIME_MINIMUMS[1:]], answer.rows, strict=True)
        )
        self.fill_rows(tr("Minimum"), tr("Against none"), rows)
        self.fit_table()
        bars = [(name, each.change.times(-1), each is own) for name, each in rows]
        self.bars.show_bars(bars, self.money)
        self.explain(
            answer, tr("Customers who stay because they were served on time are not counted.")
        )


class EstimatesView(View[WhatIfResult]):
    title = tr("Wrong estimates")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self.bars = Bars(tr("What each wrong estimate loses a year"), tr("Loss a year"))
        self.lay_out((self.table, 1), (self.bars, 1))

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[WhatIfResult]:
        return lambda progress: questions.misjudgements(variant.of(shop), progress, stage)

    def present(self, answer: WhatIfResult) -> None:
        worst, right = min(answer.rows, key=lambda each: each.change.mean), answer.reference
        if worst.change.high < 0 < right.profit.mean:
            text = tr(
                "An estimate that is 25% off loses at most {amount} a year, {share} of the margin.",
                amount=self.between(worst.change),
                share=percent(-worst.change.mean / right.profit.mean, 1),
            )
        else:
            text = tr("What an estimate that is 25% off loses is within the noise.")
        self.headline.setText(text)
        wrong = [
            (_mistake(*each), row) for each, row in zip(MISJUDGEMENTS, answer.rows, strict=True)
        ]
        rows = [(tr("Both right"), right), *wrong]
        self.fill_rows(tr("Our estimate"), tr("Against right"), rows)
        self.fit_table()
        bars = [(name, each.change.times(-1), each is worst) for name, each in wrong]
        self.bars.show_bars(bars, self.money)
        note = tr("The desk quotes on the wrong estimate, and the shop stays as it is.")
        self.explain(answer, note)


def _mistake(lever: Lever, factor: float) -> str:
    text = tr("{parameter} {off} too high") if factor > 1 else tr("{parameter} {off} too low")
    return text.format(parameter=SCALES[lever].title, off=percent(abs(factor - 1)))
