"""Sentences about an order in the book, its steps, and machines that stand still."""

from salesdesk.model.inquiry import hours_of
from salesdesk.model.orders import Order, Stop
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, chance, days, trimmed
from salesdesk.ui.quoting.wording import chance_change, formats_of, order_name, raw_chance_note

_MOST_LINES, _MOST_STEPS = 6, 8


def hours(count: float) -> str:
    return tr("{hours} h", hours=trimmed(count, 1 if count >= 1 else 2))


def step_name(step: Step | None) -> str:
    return (step.name if step else "") or tr("Work")


def describe_step(step: Step, formats: Formats, scenario: Scenario) -> str:
    """Mills 12 h"""
    if step.until:
        day = formats.day(scenario.time.local(step.until).date())
        return tr("{wait} until {day}", wait=step.wait, day=day)
    length = tr("{n} d", n=trimmed(step.days, 1)) if step.wait else hours(step.hours)
    return f"{step_name(step)} {length}".replace(" ", "\u00a0")


def machine_name(scenario: Scenario, centre: str, machine: int) -> str:
    """Without a number where the centre has just one."""
    several = any(each.name == centre and each.machines > 1 for each in scenario.centres)
    return f"{centre} {machine}" if several and machine else centre


def whereabouts(order: Order, scenario: Scenario) -> str:
    if order.status == "held":
        return tr("held")
    if order.in_wait:
        return step_name(order.present_step)
    if not order.centre:
        return tr("running") if order.running else ""
    if order.running:
        return tr("on {machine}", machine=machine_name(scenario, order.centre, order.machine))
    return tr("queue at {centre}", centre=order.centre)


def whereabouts_in_full(row: Forecast, situation: Situation) -> str:
    """The answer to "Where is my order?"."""
    formats = formats_of(situation)
    facts = [
        order_name(row.order),
        whereabouts(row.order, situation.scenario),
        tr("due {day}", day=formats.promise(row.order.due)),
    ]
    if row.spans:
        expected = situation.time.promise_after(situation.now, row.finish)
        facts.append(tr("expected {day}", day=formats.promise(expected)))
        facts.append(tr("{chance} on time", chance=chance(row.on_time)))
    return " · ".join(filter(None, facts))


def stopped_thing(stop: Stop, scenario: Scenario) -> str:
    return machine_name(scenario, stop.centre, stop.machine) or tr("The shop")


def describe_stop(stop: Stop, situation: Situation) -> str:
    formats = formats_of(situation)
    sentence = (
        tr("{what}: stopped until {until}")
        if stop.since <= situation.now
        else tr("{what}: will stop from {since} to {until}")
    ).format(
        what=stopped_thing(stop, situation.scenario),
        since=formats.moment(stop.since),
        until=formats.moment(stop.until),
    )
    sentence = f"{sentence} ({stop.reason[:60]})." if stop.reason else f"{sentence}."
    if stop.machine and stop.since <= situation.now:
        scenario, place = situation.scenario, (stop.centre, stop.machine)
        has_others = scenario.centres[scenario.centre_index(stop.centre)].machines > 1
        for order in situation.book.running if has_others else ():
            if (order.centre, order.machine) == place:
                hint = tr("{order} waits on it. Move it with Orders, Say where it is.")
                sentence += " " + hint.format(order=order.reference[:20])
    return sentence


def describe_row(row: Forecast, situation: Situation) -> list[str]:
    """Everything about one row of the timeline, a line a fact."""
    formats, order, asked = formats_of(situation), row.order, row.order.inquiry
    lines = [
        tr("The offer") if row.is_offer else order_name(order),
        tr(
            "{customer_class}, {hours}, margin {revenue}",
            customer_class=asked.class_name,
            hours=hours(hours_of(situation.scenario, asked)),
            revenue=formats.money(asked.revenue + order.surcharge),
        ),
        *(f"{trimmed(line.quantity)} × {line.product}" for line in asked.lines[:_MOST_LINES]),
        tr("Due {day}", day=formats.promise(order.due, long=True)),
    ]
    if row.spans:
        lines += _describe_forecast(row, situation)
    if order.started_at:
        time = days(situation.book.days_under_way(order, situation.time, situation.now))
        where = whereabouts(order, situation.scenario)
        lines.append(tr("Now: {where}, for {time} so far", where=where, time=time))
    if row.overrun:
        lines.append(tr("It has overrun every usual time, so what remains is a guess."))
    if order.held_until:
        lines.append(tr("A held slot, until {when}", when=formats.moment(order.held_until)))
    return lines


def _describe_forecast(row: Forecast, situation: Situation) -> list[str]:
    formats, steps = formats_of(situation), row.order.inquiry.steps

    def when(days_ahead: float) -> str:
        return formats.moment(situation.time.after(situation.now, days_ahead))

    lines, reached = [], 0.0
    for span in row.spans[: _MOST_STEPS if steps else 0]:
        step = describe_step(steps[span.step - 1], formats, situation.scenario)
        queue, reached = span.start - reached, span.end
        if queue >= 0.05:
            step = tr("{step} after {days} in the queue", step=step, days=days(queue))
        lines.append(tr("{n}. {step}, ends {when}", n=span.step, step=step, when=when(span.end)))
    before = row.on_time if row.on_time_before is None else row.on_time_before
    lines += [
        tr("Expected to finish {when}", when=when(row.finish)),
        tr("8 times in 10 from {a} to {b}", a=when(row.finish_early), b=when(row.finish_late)),
        tr("On time: {chance}", chance=chance_change(before, row.on_time)),
        raw_chance_note(situation),
    ]
    if round(row.delay_cost, formats.decimals) > 0:
        lines.append(tr("The offer's delay costs {cost}", cost=formats.money(row.delay_cost)))
    return list(filter(None, lines))
