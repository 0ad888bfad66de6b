"""The sentences about orders, steps and new dates."""

from collections import Counter
from collections.abc import Sequence

from salesdesk.model.orders import Order
from salesdesk.model.routes import WorkCentre
from salesdesk.model.working_time import Promise
from salesdesk.quoting.order_list import ListedOrder, part_text
from salesdesk.quoting.work_list import Task
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats, chance, working_days
from salesdesk.ui.quoting.wording import order_name


def only_booked_orders() -> str:
    return tr("Chances do not count later orders yet.")


def place(row: ListedOrder) -> str:
    name = row.order.present_step.name if row.order.present_step else ""
    if row.state == "held":
        return tr("Slot held")
    if row.state == "waiting":
        return name
    if row.stopped:
        return tr("{centre}, machine down", centre=name) if name else tr("Machine down")
    if row.state == "running":
        return tr("{centre}, running", centre=name) if name else tr("Running")
    return tr("{centre}, queued", centre=name) if name else tr("Queued")


def step(row: ListedOrder) -> str:
    count = len(row.order.inquiry.steps)
    numbered = count > 1 and row.state != "held"
    return f"{row.order.step}/{count} {place(row)}" if numbered else place(row)


def risk(row: ListedOrder) -> str:
    if row.risk == "late":
        return tr("Late")
    if row.on_time is None:
        return "…"
    if row.risk == "at_risk":
        return tr("At risk, {chance}", chance=chance(row.on_time))
    return tr("{chance} on time", chance=chance(row.on_time))


def whereabouts(row: ListedOrder, formats: Formats) -> str:
    """The answer to "Where is my order?"."""
    order, steps = row.order, row.order.inquiry.steps
    name = order.present_step.name if order.present_step else ""
    where = {
        "held": tr("is a quote that holds a slot"),
        "waiting": tr("is waiting: {step}", step=name),
        "running": tr("is running at {centre}", centre=name) if name else tr("is running"),
        "queued": tr("is in the queue at {centre}", centre=name) if name else tr("is in the queue"),
    }[row.state]
    if row.stopped:
        where = tr("is on a machine that is down")
    if order.present_step and order.present_step.transit:
        where = tr("has shipped and is on its way")
    elif len(steps) > 1 and row.state != "held":
        where = tr("{where}, step {n} of {count}", where=where, n=order.step, count=len(steps))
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


def closed_order(order: Order, formats: Formats) -> str:
    if order.finished_at is None:
        return tr("{order} was cancelled.", order=order_name(order))
    done = tr(
        "{order} was finished on {day}",
        order=order_name(order),
        day=formats.moment(order.finished_at, long=True),
    )
    if order.days_late:
        return tr("{done}, {days} late.", done=done, days=working_days(order.days_late))
    return tr("{done}, on time.", done=done) if order.days_late is not None else f"{done}."


def task_state(task: Task) -> str:
    if task.stopped:
        down = tr("On machine {machine}, which is down", machine=task.machine)
        return down if task.order.centre else tr("Machine down")
    if task.state == "running":
        return (
            tr("On machine {machine}", machine=task.machine) if task.order.centre else tr("Running")
        )
    if task.state == "queued":
        return tr("Queued")
    return tr("After {step}", step=task.now_at) if task.now_at else tr("Coming")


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
            if (part := part_text(order.inquiry))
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


def work_summary(centre: WorkCentre, tasks: Sequence[Task]) -> str:
    states = Counter(task.state for task in tasks)
    work = tr(
        "{running} running, {queued} queued, {coming} to come",
        running=states["running"],
        queued=states["queued"],
        coming=states["coming"],
    )
    machines = trn("{n} machine", "{n} machines", centre.machines)
    return f"{machines} · {work if tasks else tr('nothing to do')}"


def task_summary(task: Task) -> str:
    later = task.order.inquiry.steps[task.number :]
    then = tr("then {step}", step=later[0].name) if later else tr("its last step")
    return f"{order_name(task.order)}, {then}"


def stale_book() -> str:
    return tr("Some steps should have ended long ago. Until that is recorded, dates may be wrong.")


def top_down() -> str:
    return tr("The promises hold if each free machine takes the first order that is queued.")
