"""salesdesk quote"""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any, get_args

from salesdesk.cli.inquiry_options import add_inquiry, read_file, read_inquiry
from salesdesk.cli.on_time import RAW_NOTE, add_fit_on_time, fitted_if_asked
from salesdesk.cli.options import add_now, add_scenario_or_desk, days_or_date, open_desk, solving
from salesdesk.cli.output import figure, print_json, print_table, warn
from salesdesk.model.history import Customer
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.scenario_file import load_scenario
from salesdesk.model.starting_book import starting_book
from salesdesk.quoting.answer import answer, moment_in
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.sampled.book import USUAL_SAMPLES
from salesdesk.quoting.situation import Situation

_LABELS = {
    "lead_time": "lead time, working days",
    "revenue": "margin",
    "z1": "z1, gain of the usual quote",
    "z2": "z2, worth with the deadline",
    "surcharge": "surcharge, z1 - z2",
    "rush_fee": "rush fee to ask",
    "floor": "go no lower than",
}


def configure(parser: ArgumentParser) -> None:
    add_scenario_or_desk(parser)
    add_inquiry(parser)
    add = parser.add_argument
    add("--policy", choices=get_args(Policy), help="by default the shop's own")
    add("--deadline", type=days_or_date, metavar="DAYS|DATE", help="working days, or YYYY-MM-DD")
    add("--samples", type=int, metavar="N", help=f"futures to draw; by default {USUAL_SAMPLES}")
    add_fit_on_time(parser)
    add_now(parser)


def run(arguments: Namespace) -> None:
    file = read_file(arguments)
    scenario, book, customer = _shop(arguments)
    now = moment_in(scenario, arguments.now)
    make = partial(read_inquiry, arguments, scenario, now, customer, file)
    # Bad input is named before the wait for a solution.
    make()
    with solving(arguments.scenario or "desk"):
        solution = solve(scenario).under(arguments.policy or scenario.policy)
        solution = fitted_if_asked(arguments, solution)
    book = book or starting_book(scenario, now, arguments.policy)
    situation = Situation.at(solution, book, now, arguments.policy, arguments.samples)
    found = answer(situation, make, file.breaks() if file else (), arguments.deadline)
    warn_if_stale(situation)
    if arguments.json:
        print_json(found)
        return
    terms, lines, lots = (found.pop(key, None) for key in ("negotiation", "lines", "in_lots"))
    print_figures(found)
    if several := [line for line in lines if line["breaks"][1:]]:
        print()
        _print_dates(
            [each | {"parts": [line | each]} for line in several for each in line["breaks"]]
        )
    if lots:
        print("\n{part} in {lots} lots would gain {days_gained:.3g} working days.".format(**lots))
    if terms:
        suggested = terms.pop("suggested")
        print("\nWith the deadline")
        print_figures(terms)
        if suggested["lead_time"] != terms["lead_time"]:
            print("\nWhat the desk suggests for it")
            print_figures(suggested)


def warn_if_stale(situation: Situation) -> None:
    if stale := stale_steps(situation.scenario, situation.book, situation.now):
        names = ", ".join(order.reference for order, _ in stale[:5])
        warn(f"a step of {names} has taken implausibly long; is its finish not recorded?")


def print_figures(figures: dict[str, Any]) -> None:
    def shown(key: str, value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            is_chance = key.endswith(("probability", "forecast"))
            return f"{value:.1%}" if is_chance else figure(value)
        return str(value)

    counted, deliveries = figures.pop("later_orders_counted", True), figures.pop("deliveries", [])
    rows = [(_LABELS.get(k, k.replace("_", " ")), shown(k, v)) for k, v in figures.items()]
    print_table([], rows)
    if not counted:
        print(RAW_NOTE)
    if deliveries[1:]:
        print()
        _print_dates(deliveries)


def _print_dates(dates: list[dict[str, Any]]) -> None:
    def cells(each: dict[str, Any]) -> list[object]:
        parts = ", ".join(f"{part['quantity']:.10g} × {part['part']}" for part in each["parts"])
        if "lead_time" not in each:
            return [parts, "", "decline", ""]
        day = each["promise"][:10] if "promise" in each else figure(each["lead_time"])
        return [parts, each.get("wanted", ""), day, f"{each['on_time_forecast']:.1%}"]

    print_table(["parts", "wanted", "promise", "on time"], list(map(cells, dates)))


def _shop(arguments: Namespace) -> tuple[Scenario, OrderBook | None, Customer | None]:
    if arguments.scenario is not None:
        return load_scenario(arguments.scenario), None, None
    from salesdesk.desk.customers import find_customer

    with open_desk(arguments) as desk:
        state, customer = desk.state(), desk.read(find_customer, arguments.customer)
    return state.scenario, state.book, customer
