"""salesdesk redate"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.orders import due_text
from salesdesk.cli.output import print_json, print_table
from salesdesk.cli.quote import warn_if_stale
from salesdesk.desk.corrections import set_due_dates
from salesdesk.quoting.new_dates import plan_new_dates


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    parser.add_argument("--apply", action="store_true", help="promise the dates, as one action")
    add_now(parser)


def run(arguments: Namespace) -> None:
    with open_desk(arguments, promises=arguments.apply) as desk:
        situation = desk.situation()
        plan = plan_new_dates(situation, desk.state().settings.at_risk_below)
        applied = bool(arguments.apply and plan)
        if applied:
            desk.run(set_due_dates, [(each.order, each.proposed) for each in plan])
    warn_if_stale(situation)
    rows = [
        {
            "reference": each.order.reference,
            "customer": each.order.inquiry.customer,
            "due": due_text(each.order.due, situation.time),
            "proposed": due_text(each.proposed, situation.time),
            "on_time": each.on_time,
            "on_time_after": each.on_time_after,
        }
        for each in plan
    ]
    if arguments.json:
        print_json({"orders": rows, "applied": applied})
    elif rows:
        print_table([key.replace("_", " ") for key in rows[0]], [list(r.values()) for r in rows])
        print("\nThese dates are now promised." if applied else "\nTo promise these, add --apply.")
    else:
        print("No order is at risk.")
