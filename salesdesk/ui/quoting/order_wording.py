"""Sentences about an order in the book, its steps, and machines that stand still."""

from salesdesk.floor.shop_floor import earliest_start
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.order_book import Stop
from salesdesk.model.orders import Operation, Order
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.causes import deciding_spans
from salesdesk.quoting.order_list import part_text, state_of
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, chance, day_and_month, days, trimmed
from salesdesk.ui.quoting.wording import chance_change, formats_of, order_name, raw_chance_note

_MOST_LINES, _MOST_STEPS = 6, 8


def hours(count: float) -> str:
    return tr("{hours} h", hours=trimmed(count, 1 if count >= 1 else 2))


def step_name(step: Step) -> str:
    return step.name or tr("Work")


def describe_operation(order: Order, operation: Operation) -> str:
    """With its part, and its number where nothing else tells it from the order's other steps."""
    step, lines = operation.step, order.inquiry.lines_of(operation.step)
    name = step_name(step)
    if (step.line or step.pieces) and lines:
        name = tr("{step} of {part}", step=name, part=part_text(lines)[:60])
    alike = sum((s.name, s.line) == (step.name, step.line) for s in order.inquiry.steps)
    return tr("{step} (step {n})", step=name, n=operation.number) if alike > 1 else name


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


def whereabouts(order: Order, situation: Situation) -> str:
    state = state_of(situation, order)
    if state == "not_released" and (release := earliest_start(situation.scenario, order)):
        return tr("starts {day}", day=day_and_month(situation.time.local(release).date()))
    if state in ("held", "on_hold"):
        return tr("held") if state == "held" else tr("on hold")
    place, more = place_of(order.present, situation.scenario), len(order.current) - 1
    return f"{place} +{more}" if more else place


def place_of(operation: Operation, scenario: Scenario) -> str:
    step, pieces = operation.step, operation.state.pieces
    if pieces:
        return tr("{n} of {of} done", n=trimmed(pieces.done), of=trimmed(pieces.of))
    if step.wait:
        return step.wait
    if not step.at:
        return tr("running") if operation.running else ""
    if operation.running:
        return tr("on {machine}", machine=machine_name(scenario, step.at, operation.state.machine))
    return tr("queue at {centre}", centre=step.at)


def whereabouts_in_full(row: Forecast, situation: Situation) -> str:
    """The answer to "Where is my order?"."""
    formats = formats_of(situation)
    facts = [
        order_name(row.order),
        whereabouts(row.order, situation),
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
        for order, each in situation.book.running if has_others else ():
            if (each.step.at, each.state.machine) == place:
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
            hours=hours(asked.hours),
            revenue=formats.money(asked.revenue + order.surcharge),
        ),
        *references(asked),
        *(f"{trimmed(line.quantity)} × {line.product}" for line in asked.lines[:_MOST_LINES]),
        tr("Due {day}", day=formats.promise(order.due, long=True)),
    ]
    if row.spans:
        lines += _describe_forecast(row, situation)
    for each in [each for each in order.current if each.state.started_at][:_MOST_STEPS]:
        time = days(situation.book.days_under_way(each, situation.scenario, situation.now))
        where = place_of(each, situation.scenario)
        lines.append(tr("Now: {where}, for {time} so far", where=where, time=time))
    if order.hold:
        until = tr("On hold, expected until {when}", when=formats.moment(order.hold.until))
        lines.append(": ".join(filter(None, [until, order.hold.reason])))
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
    for span in deciding_spans(steps, row.spans)[
        : 0 if row.order.inquiry.is_one_job else _MOST_STEPS
    ]:
        step = describe_step(steps[span.step - 1], formats, situation.scenario)
        queue, reached = span.start - reached, span.end
        if queue >= 0.05 and not steps[span.step - 1].wait:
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


def references(asked: Inquiry) -> list[str]:
    texts = {
        tr("Their RFQ: {text}"): asked.their_reference,
        tr("Their PO: {text}"): asked.their_order,
        tr("Notes: {text}"): asked.notes,
    }
    return [caption.format(text=text) for caption, text in texts.items() if text]
