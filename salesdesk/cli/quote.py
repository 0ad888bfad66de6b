"""salesdesk quote"""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from datetime import date, datetime
from typing import Any, get_args

from salesdesk.cli.options import add_scenario_or_desk, solving
from salesdesk.cli.output import figure, print_json, print_table
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.orders import OrderBook, starting_book
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.scenario_file import load_scenario
from salesdesk.quoting.advice import Advice, Deadline
from salesdesk.quoting.answer import answer, moment_in
from salesdesk.quoting.risk import looks_stale
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solver import solve

_LABELS = {
    "lead_time": "lead time, working days",
    "z1": "z1, gain of the usual quote",
    "z2": "z2, worth with the deadline",
    "surcharge": "surcharge to ask",
    "floor": "go no lower than",
}


def configure(parser: ArgumentParser) -> None:
    add_scenario_or_desk(parser)
    add = parser.add_argument
    add("--class", dest="class_name", required=True, metavar="NAME", help="the customer's class")
    add("--policy", choices=get_args(Policy), help="by default the shop's own")
    add("--size", type=float, metavar="S", help="in standard jobs; by default 1, or the items'")
    add("--item", action="append", type=_item, default=[], metavar="PRODUCT=QUANTITY")
    add("--revenue", type=float, help="this order's net revenue, in place of the usual")
    add("--late-cost", type=float, help="this order's cost of a late day, in place of the usual")
    add("--deadline", type=_deadline, metavar="DAYS|DATE", help="working days, or YYYY-MM-DD")
    add("--now", type=_moment, metavar="TIME", help="ISO 8601; shop time unless it has an offset")


def run(arguments: Namespace) -> None:
    scenario, book = _shop(arguments)
    now = moment_in(scenario, arguments.now)
    inquiry = make_inquiry(
        scenario,
        arguments.class_name,
        size=arguments.size,
        items=arguments.item,
        revenue=arguments.revenue,
        late_cost=arguments.late_cost,
    )
    with solving(arguments.scenario or "desk"):
        solution = solve(scenario)
    situation = Situation.at(solution, book or starting_book(scenario, now), now, arguments.policy)
    found = answer(Advice(situation, inquiry), arguments.deadline)
    if looks_stale(situation):
        warning = "the running order has taken implausibly long; is its finish not recorded?"
        print(f"salesdesk: warning: {warning}", file=sys.stderr)
    if arguments.json:
        print_json(found)
        return
    terms = found.pop("negotiation", None)
    _print_figures(found)
    if terms:
        print("\nWith the deadline")
        _print_figures(terms)


def _shop(arguments: Namespace) -> tuple[Scenario, OrderBook | None]:
    if arguments.scenario is not None:
        return load_scenario(arguments.scenario), None
    from salesdesk.desk.desk import Desk

    with Desk.open(arguments.desk) as desk:
        state = desk.state()
    return state.scenario, state.book


def _print_figures(figures: dict[str, Any]) -> None:
    def shown(key: str, value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return f"{value:.1%}" if key.endswith("probability") else figure(value)
        return str(value)

    rows = [(_LABELS.get(k, k.replace("_", " ")), shown(k, v)) for k, v in figures.items()]
    print_table([], rows)


def _item(text: str) -> tuple[str, float]:
    product, _, quantity = text.rpartition("=")
    try:
        return product, float(quantity)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not like “Spur gear=50”") from None


def _deadline(text: str) -> Deadline:
    for parse in (float, date.fromisoformat, datetime.fromisoformat):
        with suppress(ValueError):
            return parse(text)
    raise ArgumentTypeError(f"“{text}” is neither working days nor a date such as 2027-01-14")


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a time such as 2027-01-11T09:30") from None
