"""salesdesk progress"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import add_desk, add_now, moment, open_desk
from salesdesk.cli.orders import describe_in_full, print_orders
from salesdesk.cli.output import print_json
from salesdesk.cli.repeating import add_action_id, safe_to_repeat
from salesdesk.desk import finishing
from salesdesk.desk.edit import Edit
from salesdesk.desk.retry import Once
from salesdesk.model.orders import Order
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
    what("--to-step", type=int, metavar="N", help="it is really at this step")
    what("--catch-up", action="store_true", help="record all that should have ended by now")
    add("--step", type=int, metavar="N", help="end only this step, so a second scan does no harm")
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
        order = desk.run(Once(lambda edit: _record(edit, arguments), arguments.action_id))
        after = desk.state()
    was_running = {(each.reference, each.step) for each in before.book.running}
    started = [
        describe_in_full(each, after.scenario)
        for each in after.book.running
        if (each.reference, each.step) not in was_running
    ]
    found = (
        describe_in_full(after.book.find(order.reference) or order, after.scenario) if order else {}
    )
    if arguments.json:
        print_json(found | {"summary": after.undo, "started": started})
        return
    print(after.undo)
    if started:
        print("\nNow running")
        print_orders(started)


def _record(edit: Edit, arguments: Namespace) -> Order | None:
    if arguments.catch_up:
        finishing.catch_up(edit, steps_due_to_end(edit.scenario, edit.book, edit.now))
        return None
    reference = arguments.reference.strip()
    at = arguments.at and edit.scenario.time.local(arguments.at)
    if arguments.start:
        return finishing.set_running(edit, reference, at, arguments.machine)
    if arguments.finish:
        return finishing.finish(edit, reference, at)
    if arguments.to_step is not None:
        return finishing.set_step(edit, reference, arguments.to_step)
    return finishing.finish_step(edit, reference, at, arguments.step)
