"""salesdesk progress"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from salesdesk.cli.options import add_desk, add_now, days_or_date, moment, open_desk
from salesdesk.cli.orders import describe_in_full, describe_step, print_orders
from salesdesk.cli.output import print_json
from salesdesk.cli.repeating import add_action_id, safe_to_repeat
from salesdesk.desk import corrections, finishing
from salesdesk.desk.edit import Edit
from salesdesk.desk.retry import OnceOnlyAction
from salesdesk.model.order_book import arrival_of
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.deadlines import ready_at
from salesdesk.quoting.overdue_steps import steps_due_to_end
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    add = parser.add_argument
    add("reference", nargs="?", metavar="ORDER", help="the order whose present step has ended")
    what = parser.add_mutually_exclusive_group().add_argument
    what("--start", action="store_true", help="its work has begun, in place of the list's top")
    what("--finish", action="store_true", help="the whole order is done, whatever its step")
    what("--ship", action="store_true", help="it has left the shop; in transit it stays open")
    what("--pieces", type=_pieces, metavar="N[/OF]", help="so many of the step's pieces are done")
    what("--hold", type=days_or_date, metavar="DAYS|DATE", help="stop it; expected to go on then")
    what("--resume", action="store_true", help="lift its hold")
    what("--to-step", type=int, metavar="N", help="it is really at this step")
    what("--catch-up", action="store_true", help="record all that should have ended by now")
    add("--step", type=int, metavar="N", help="only this step, so a second scan does no harm")
    add("--machine", type=int, metavar="N", help="with --start; by default a free one")
    add("--at", type=moment, metavar="TIME", help="when it happened; by default now")
    add_now(parser)
    add_action_id(parser)


@safe_to_repeat
def run(arguments: Namespace) -> None:
    if bool(arguments.reference) == arguments.catch_up:
        raise InputError(tr("Give either an order's reference or --catch-up."))
    with open_desk(arguments) as desk:
        before = desk.state()
        order = desk.run(OnceOnlyAction(lambda edit: _record(edit, arguments), arguments.action_id))
        after = desk.state()
    was_running = {(each.reference, step.id) for each, step in before.book.running}
    started = [
        describe_in_full(each, after.scenario) | describe_step(step)
        for each, step in after.book.running
        if (each.reference, step.id) not in was_running
    ]
    found = _describe(after.book.find(order.reference) or order, after.scenario) if order else {}
    if arguments.json:
        print_json(found | {"summary": after.undo, "started": started})
        return
    print(after.undo)
    if started:
        print("\nNow running")
        print_orders(started)


def _describe(order: Order, scenario: Scenario) -> dict[str, object]:
    found, time = describe_in_full(order, scenario), scenario.time
    if arrival := arrival_of(order, time):
        # Scripts take “finished” to mean that it has left the shop, whether it has arrived or not.
        last = [each for each in order.operations if not each.step.transit][-1]
        found |= describe_step(last) if order.status == "open" else {}
        found |= {
            "state": "finished",
            "machine": None,
            "in_transit": order.status == "open",
            "arrives": time.local(arrival).isoformat(timespec="seconds"),
        }
    return found


def _record(edit: Edit, arguments: Namespace) -> Order | None:
    if arguments.catch_up:
        finishing.catch_up(edit, steps_due_to_end(edit.scenario, edit.book, edit.now))
        return None
    reference, time = arguments.reference.strip(), edit.scenario.time
    if arguments.hold is not None:
        until = ready_at(time, edit.now, arguments.hold, "--hold")
        return corrections.put_on_hold(edit, reference, until)
    if arguments.resume:
        return corrections.lift_hold(edit, reference)
    order, at = edit.order(reference), arguments.at and time.local(arguments.at)
    step = None if arguments.step is None else order.operation(arguments.step).id
    if arguments.start:
        return finishing.set_running(edit, reference, at, arguments.machine, step)
    if arguments.finish:
        return finishing.finish(edit, reference, at)
    if arguments.ship:
        return finishing.ship(edit, reference, at)
    if arguments.pieces:
        return finishing.count_pieces(
            edit, reference, arguments.pieces[0], arguments.pieces[1], step
        )
    if arguments.to_step is not None:
        return finishing.set_step(edit, reference, order.operation(arguments.to_step).id)
    return finishing.finish_step(edit, reference, at, step)


def _pieces(text: str) -> tuple[float, float | None]:
    done, _, of = text.partition("/")
    try:
        return float(done), float(of) if of else None
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not like 28 or 28/40") from None
