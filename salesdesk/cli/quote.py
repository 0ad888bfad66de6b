"""salesdesk quote"""

from argparse import ArgumentParser, Namespace
from datetime import datetime
from typing import Any, get_args

from salesdesk.cli.inquiry_options import add_inquiry, read_file, read_rfq
from salesdesk.cli.on_time import RAW_NOTE, add_fit_on_time, fitted_if_asked
from salesdesk.cli.options import add_now, add_scenario_or_desk, days_or_date, open_desk, solving
from salesdesk.cli.output import figure, print_json, print_table, warn
from salesdesk.fitting.track_record import TrackRecord
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.history import Customer
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.scenario_file import load_scenario
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.answer import answer, moment_in
from salesdesk.quoting.breaks import with_breaks
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.sampled.book import USUAL_SAMPLES
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution

_LABELS = {
    "lead_time": "lead time, working days",
    "revenue": "margin",
    "z1": "z1, gain of the usual quote",
    "z2": "z2, worth with the deadline",
    "surcharge": "surcharge, z1 - z2",
    "rush_fee": "rush fee to ask",
    "floor": "go no lower than",
    "cost": "the overtime costs",
    "relief": "it spares other orders",
}


def configure(parser: ArgumentParser) -> None:
    add_scenario_or_desk(parser)
    add_quoting(parser)


def add_quoting(parser: ArgumentParser) -> None:
    add_inquiry(parser)
    add = parser.add_argument
    add("--policy", choices=get_args(Policy), help="by default the shop's own")
    add("--deadline", type=days_or_date, metavar="DAYS|DATE", help="working days, or YYYY-MM-DD")
    add("--samples", type=int, metavar="N", help=f"futures to draw; by default {USUAL_SAMPLES}")
    add_fit_on_time(parser)
    add_now(parser)


def run(arguments: Namespace) -> None:
    file = read_file(arguments)
    scenario, book, customer, record = _shop(arguments, file.customer)
    now = moment_in(scenario, arguments.now)
    # Bad input is named before the wait for a solution.
    rfq, inquiry = read_rfq(arguments, file, scenario, now, customer)
    with solving(arguments.scenario or "desk"):
        solution = solve(scenario)
    book = book or starting_book(scenario, now, arguments.policy)
    advice = Advice(situation_as_asked(arguments, solution, book, now), inquiry)
    deal = with_breaks(advice, advice.deal(advice.best_or_safe), rfq)
    found = answer(advice, deal, arguments.deadline)
    if record and "on_time_forecast" in found:
        found["rests_on"] = record.basis(found["on_time_forecast"])
    warn_if_stale(advice.situation)
    print_answer(arguments, found)


def situation_as_asked(
    arguments: Namespace, solution: Solution, book: OrderBook, now: datetime
) -> Situation:
    solution = fitted_if_asked(
        arguments, solution.under(arguments.policy or solution.scenario.policy)
    )
    return Situation.at(solution, book, now, arguments.policy, arguments.samples)


def print_answer(arguments: Namespace, found: dict[str, Any]) -> None:
    if arguments.json:
        print_json(found)
        return
    apart = ("negotiation", "lines", "in_lots", "would_pay", "first_safe")
    terms, lines, lots, would_pay, safe = (found.pop(key, None) for key in apart)
    if safe:
        found["first safe date"] = safe.get("promise", safe["lead_time"])
    print_figures(found)
    if would_pay:
        print("\nWhat would make it pay")
        print_figures(would_pay)
    if several := [line for line in lines if line["breaks"][1:]]:
        print()
        _print_dates(
            [each | {"parts": [line | each]} for line in several for each in line["breaks"]]
        )
    if lots:
        print("\n{part} in {lots} lots would gain {days_gained:.3g} working days.".format(**lots))
    if terms:
        suggested, overtime = terms.pop("suggested"), terms.pop("overtime", None)
        print("\nWith the deadline")
        print_figures(terms)
        if suggested["lead_time"] != terms["lead_time"]:
            print("\nWhat the desk suggests for it")
            print_figures(suggested)
        if overtime:
            print("\nWith overtime")
            print_shifts(overtime.pop("shifts"))
            print_figures(overtime)


def print_shifts(shifts: list[dict[str, Any]]) -> None:
    rows = [each | {"hours": ", ".join(each["hours"])} for each in shifts]
    print_table(list(rows[0]), [list(row.values()) for row in rows])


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

    rests_on = figures.pop("rests_on", None)
    counted, deliveries = figures.pop("later_orders_counted", True), figures.pop("deliveries", [])
    rows = [(_LABELS.get(k, k.replace("_", " ")), shown(k, v)) for k, v in figures.items()]
    print_table([], rows)
    if rests_on:
        print(rests_on)
    if not counted:
        print(RAW_NOTE)
    if deliveries[1:]:
        print()
        _print_dates(deliveries)


def _print_dates(dates: list[dict[str, Any]]) -> None:
    def cells(each: dict[str, Any]) -> dict[str, object]:
        extra = each.get("would_pay", {}).get("extra_margin")
        decline = f"decline, or ask {figure(extra)} more" if extra else "decline"
        return {
            "parts": ", ".join(f"{n['quantity']:.10g} × {n['part']}" for n in each["parts"]),
            "each": figure(each["unit_price"]) if each.get("unit_price") else "",
            "wanted": each.get("wanted", ""),
            "promise": each["promise"][:10] if "promise" in each else figure(each["lead_time"]),
            "lead days": str(each["lead_days"]),
            "on time": f"{each['on_time_forecast']:.1%}",
            "advice": "" if extra is None else decline,
        }

    rows = list(map(cells, dates))
    headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    print_table(headings, [[row[heading] for heading in headings] for row in rows])


def _shop(
    arguments: Namespace, name: str
) -> tuple[Scenario, OrderBook | None, Customer | None, TrackRecord | None]:
    if arguments.scenario is not None:
        return load_scenario(arguments.scenario), None, None, None
    from salesdesk.desk.customers import find_customer
    from salesdesk.desk.self_check import read_track_record

    with open_desk(arguments) as desk:
        state, customer = desk.state(), desk.read(find_customer, name)
        record = desk.read(read_track_record, desk.clock())
    return state.scenario, state.book, customer, record
