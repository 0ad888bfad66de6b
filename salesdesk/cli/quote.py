"""salesdesk quote"""

from argparse import ArgumentParser, Namespace
from typing import Any, get_args

from salesdesk.cli.inquiry_options import add_inquiry, read_inquiry
from salesdesk.cli.on_time import RAW_NOTE, add_fit_on_time, fitted_if_asked
from salesdesk.cli.options import add_now, add_scenario_or_desk, days_or_date, open_desk, solving
from salesdesk.cli.output import figure, print_json, print_table, warn
from salesdesk.model.history import Customer
from salesdesk.model.orders import OrderBook
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.scenario_file import load_scenario
from salesdesk.model.starting_book import starting_book
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.answer import answer, moment_in
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.quoting.overdue_steps import stale_orders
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
    scenario, book, customer = _shop(arguments)
    now = moment_in(scenario, arguments.now)
    inquiry = read_inquiry(arguments, scenario, now, customer)
    with solving(arguments.scenario or "desk"):
        solution = solve(scenario).under(arguments.policy or scenario.policy)
        solution = fitted_if_asked(arguments, solution)
    book = book or starting_book(scenario, now, arguments.policy)
    situation = Situation.at(solution, book, now, arguments.policy, arguments.samples)
    found = answer(Advice(situation, inquiry), arguments.deadline)
    warn_if_stale(situation)
    if arguments.json:
        print_json(found)
        return
    terms = found.pop("negotiation", None)
    print_figures(found)
    if terms:
        print("\nWith the deadline")
        print_figures(terms)


def warn_if_stale(situation: Situation) -> None:
    if stale := stale_orders(situation.scenario, situation.book, situation.now):
        names = ", ".join(order.reference for order in stale[:5])
        warn(f"a step of {names} has taken implausibly long; is its finish not recorded?")


def print_figures(figures: dict[str, Any]) -> None:
    def shown(key: str, value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            is_chance = key.endswith(("probability", "forecast"))
            return f"{value:.1%}" if is_chance else figure(value)
        return str(value)

    counted = figures.pop("later_orders_counted", True)
    rows = [(_LABELS.get(k, k.replace("_", " ")), shown(k, v)) for k, v in figures.items()]
    print_table([], rows)
    if not counted:
        print(RAW_NOTE)


def _shop(arguments: Namespace) -> tuple[Scenario, OrderBook | None, Customer | None]:
    if arguments.scenario is not None:
        return load_scenario(arguments.scenario), None, None
    from salesdesk.desk.customers import find_customer

    with open_desk(arguments) as desk:
        state, customer = desk.state(), desk.read(find_customer, arguments.customer)
    return state.scenario, state.book, customer
