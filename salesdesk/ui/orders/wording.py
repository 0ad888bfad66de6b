"""The sentences about orders, steps and new dates."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from salesdesk.floor.shop_floor import as_finished
from salesdesk.model.centres import Crew, WorkCentre
from salesdesk.model.order_book import arrival_of
from salesdesk.model.orders import Operation, Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise
from salesdesk.quoting.order_list import ListedOrder, part_text
from salesdesk.quoting.work_list import Task
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats, chance, trimmed, working_days
from salesdesk.ui.quoting.shift_wording import describe_shift, people
from salesdesk.ui.quoting.wording import order_name

_MOST_SHIFTS = 8


def only_booked_orders() -> str:
    return tr("Chances do not count later orders yet.")


def place(row: ListedOrder) -> str:
    others = {"held": tr("Slot held"), "on_hold": tr("On hold"), "not_released": tr("Starts later")}
    name, pieces = row.order.now_at, row.order.present.state.pieces
    if row.state in others or row.state == "waiting":
        return others.get(row.state, name)
    if row.stopped:
        return tr("{centre}, machine down", centre=name) if name else tr("Machine down")
    if pieces or len(row.order.current) > 1:
        return ", ".join(filter(None, [name, _pieces_done(row.order.present)]))
    if row.state == "running":
        return tr("{centre}, running", centre=name) if name else tr("Running")
    return tr("{centre}, queued", centre=name) if name else tr("Queued")


def step(row: ListedOrder) -> str:
    count = len(row.order.inquiry.steps)
    numbered = count > 1 and row.state not in ("held", "not_released")
    return f"{_steps_done(row.order) + 1}/{count} {place(row)}" if numbered else place(row)


def _steps_done(order: Order) -> int:
    return sum(state.done for _, state in order.states)


def _pieces_done(operation: Operation) -> str:
    pieces = operation.state.pieces
    return tr("{n} of {of} done", n=trimmed(pieces.done), of=trimmed(pieces.of)) if pieces else ""


def risk(row: ListedOrder) -> str:
    if row.risk == "late":
        return tr("Late")
    if row.on_time is None:
        return "…"
    if row.risk == "at_risk":
        return tr("Only {chance} on time", chance=chance(row.on_time))
    return tr("{chance} on time", chance=chance(row.on_time))


def whereabouts(row: ListedOrder, formats: Formats) -> str:
    """The answer to "Where is my order?"."""
    order, steps = row.order, row.order.inquiry.steps
    name = order.present.step.name
    where = {
        "on_hold": tr("is on hold")
        + (f" ({order.hold.reason})" if order.hold and order.hold.reason else ""),
        "not_released": tr("is not due to start yet"),
        "held": tr("is a quote that holds a slot"),
        "waiting": tr("is waiting: {step}", step=name),
        "running": tr("is running at {centre}", centre=name) if name else tr("is running"),
        "queued": tr("is in the queue at {centre}", centre=name) if name else tr("is in the queue"),
    }[row.state]
    if row.stopped:
        where = tr("is on a machine that is down")
    if order.shipped_at:
        where = tr("shipped {day} and is on its way", day=formats.moment(order.shipped_at))
    elif len(order.current) > 1 and row.state in ("running", "queued", "waiting"):
        where = tr("is at {places}, with {n} of {count} steps done")
        where = where.format(places=order.now_at[:120], n=_steps_done(order), count=len(steps))
    elif len(steps) > 1 and row.state not in ("held", "not_released"):
        number = _steps_done(order) + 1
        where = tr("{where}, step {n} of {count}", where=where, n=number, count=len(steps))
    if done := _pieces_done(order.present):
        where += f" ({done})"
    due = formats.promise(order.due, long=True)
    sentences = [
        f"{order_name(order)} {where}.",
        tr("It was due {day}.", day=due) if row.risk == "late" else tr("Due {day}.", day=due),
    ]
    if row.finish and row.on_time is not None:
        sentences.append(tr("Expected {day}.", day=formats.promise(row.finish, long=True)))
        if row.risk != "late":
            sentences.append(tr("{chance} chance of being on time.", chance=chance(row.on_time)))
    return " ".join(sentences)


def past_order(order: Order, scenario: Scenario, formats: Formats) -> str:
    name, due = order_name(order), tr("It was due {day}.", day=formats.promise(order.due))
    if order.status == "cancelled":
        return tr("{order} was cancelled.", order=name)
    if order.shipped_at is None or (arrived := arrival_of(order, scenario.time)) is None:
        return tr("{order} was finished.", order=name) + f" {due}"
    done = tr(
        "{order} was finished on {day}", order=name, day=formats.moment(order.shipped_at, long=True)
    )
    if order.inquiry.transit_days:
        done = tr("{done} and arrived {day}", done=done, day=formats.moment(arrived))
    late = (
        order.days_late
        if order.finished_at
        else as_finished(order, scenario.time, arrived).days_late
    )
    if late:
        return tr("{done}, {days} late.", done=done, days=working_days(late)) + f" {due}"
    return (tr("{done}, on time.", done=done) if late is not None else f"{done}.") + f" {due}"


def task_state(task: Task) -> str:
    has_centre = bool(task.operation.step.at)
    if task.stopped:
        down = tr("On machine {machine}, which is down", machine=task.machine)
        return down if has_centre else tr("Machine down")
    if task.state == "running":
        state = tr("On machine {machine}", machine=task.machine) if has_centre else tr("Running")
    elif task.state == "queued":
        state = tr("Queued")
    elif task.order.hold:
        state = tr("On hold")
    else:
        state = tr("After {step}", step=task.now_at) if task.now_at else tr("Coming")
    pieces = task.operation.state.pieces
    return f"{trimmed(pieces.done)}/{trimmed(pieces.of)} · {state}" if pieces else state


def step_due(task: Task, formats: Formats) -> str:
    day = formats.day(task.step_due.date())
    return tr("{day}, behind", day=day) if task.behind else day


def customer_note(dates: Sequence[tuple[Order, Promise]], shop: str, formats: Formats) -> str:
    """For the orders of one customer."""
    customer, count = dates[0][0].inquiry.customer, len(dates)
    if all(due.at > order.due.at for order, due in dates):
        opening = trn(
            "We are sorry: your order will be later than we promised.",
            "We are sorry: {n} of your orders will be later than we promised.",
            count,
        )
    else:
        opening = trn("Your order has a new date.", "{n} of your orders have new dates.", count)
    lines = [
        tr(
            "Order {order}: now {new}, instead of {old}.",
            order=f"{order.reference} ({part})"
            if (part := part_text(order.inquiry.lines))
            else order.reference,
            new=formats.promise(due, long=True),
            old=formats.promise(order.due, long=True),
        )
        for order, due in dates
    ]
    paragraphs = [
        tr("Dear {customer},", customer=customer) if customer else tr("Hello,"),
        opening,
        "\n".join(lines),
        tr("Please tell us if this causes you a problem."),
        f"{tr('Kind regards,')}\n{shop}".strip(),
    ]
    return "\n\n".join(paragraphs)


def size_of(owner: WorkCentre | Crew) -> str:
    if isinstance(owner, Crew):
        return people(owner.people)
    return trn("{n} machine", "{n} machines", owner.machines)


def work_summary(centre: WorkCentre, tasks: Sequence[Task]) -> str:
    states = Counter(task.state for task in tasks)
    work = tr(
        "{running} running, {queued} queued, {coming} to come",
        running=states["running"],
        queued=states["queued"],
        coming=states["coming"],
    )
    return f"{size_of(centre)} · {work if tasks else tr('nothing to do')}"


def extra_shifts(centre: WorkCentre, formats: Formats, today: date) -> list[str]:
    """Those to come, two to a line."""
    said = [describe_shift(centre, each, formats) for each in centre.shifts_from(today)]
    if said[_MOST_SHIFTS:]:
        said[_MOST_SHIFTS - 1 :] = [tr("and {n} more", n=len(said) - _MOST_SHIFTS + 1)]
    pairs = ("; ".join(said[n : n + 2]) for n in range(0, len(said), 2))
    return [tr("Extra shift: {shifts}", shifts=pair) for pair in pairs]


def task_summary(task: Task) -> str:
    later = [
        each.step.name for each in task.order.operations if task.operation.number - 1 in each.after
    ]
    then = tr("then {step}", step=", ".join(later)) if later else tr("its last step")
    return f"{order_name(task.order)}, {then}"


def stale_book() -> str:
    return tr("Some steps should have ended long ago. Until that is recorded, dates may be wrong.")


def top_down() -> str:
    return tr("The promises hold if each free machine takes the first order that is queued.")
