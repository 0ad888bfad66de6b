"""salesdesk redate"""

from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.orders import due_text
from salesdesk.cli.output import figure, print_json, print_table
from salesdesk.cli.quote import print_shifts, warn_if_stale
from salesdesk.desk.corrections import set_due_dates
from salesdesk.desk.edit import Edit
from salesdesk.desk.overtime import add_overtime
from salesdesk.quoting.answer import describe_shifts
from salesdesk.quoting.new_dates import plan_new_dates
from salesdesk.quoting.overtime_offers import rescue


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    parser.add_argument("--apply", action="store_true", help="promise the dates, as one action")
    meaning = "book the overtime that saves orders first, and plan dates only for the rest"
    parser.add_argument("--overtime", action="store_true", help=meaning)
    add_now(parser)


def run(arguments: Namespace) -> None:
    with open_desk(arguments, promises=arguments.apply) as desk:
        situation = desk.situation()
        limit = desk.state().settings.at_risk_below
        found = rescue(situation, limit)
        worked = found if arguments.overtime else None
        plan = plan_new_dates(worked.plan.situation if worked else situation, limit)

        def apply(edit: Edit) -> None:
            if worked:
                add_overtime(edit, worked.plan.shifts, ", ".join(worked.saved))
            if plan:
                set_due_dates(edit, [(each.order, each.proposed) for each in plan])

        if applied := bool(arguments.apply and (plan or worked)):
            desk.run(apply)
    overtime = found and {
        "shifts": describe_shifts(found.plan.shifts),
        "cost": found.plan.cost,
        "relief": found.plan.relief,
        "saves": found.saved,
    }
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
        print_json({"orders": rows, "applied": applied, "overtime": overtime})
        return
    if found:
        state = "add --overtime"
        if worked:
            state = "was booked" if applied else "to book it, add --apply"
        print(f"Overtime for {figure(found.plan.cost)} saves {', '.join(found.saved)} ({state}):")
        print_shifts(describe_shifts(found.plan.shifts))
        print()
    if rows:
        print_table([key.replace("_", " ") for key in rows[0]], [list(r.values()) for r in rows])
        print("\nThese dates are now promised." if applied else "\nTo promise these, add --apply.")
    else:
        print("No order is at risk then." if worked else "No order is at risk.")
