"""The arguments that describe an inquiry, for `quote` and `book`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import datetime

from salesdesk.cli.options import days_or_date
from salesdesk.model.checks import refuse
from salesdesk.model.history import Customer
from salesdesk.model.inquiry import Inquiry, make_inquiry
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.answer import ready_at
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def add_inquiry(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--class", dest="class_name", metavar="NAME", help="by default the known customer's")
    add("--customer", default="", metavar="NAME", help="a desk recalls their class and transit")
    amount = parser.add_mutually_exclusive_group().add_argument
    amount("--size", type=float, metavar="S", help="times the usual work; by default 1")
    amount("--hours", type=float, metavar="H", help="the hours of work, over all steps")
    add("--route", default="", metavar="NAME", help="by default the class's most common")
    add(
        "--step",
        dest="steps",
        action="append",
        type=_named_amount,
        default=[],
        metavar="NAME=AMOUNT",
        help="its own steps, in order: work such as Mills=6h, or a wait such as Coating=5d",
    )
    add("--item", action="append", type=_item, default=[], metavar="PRODUCT=QUANTITY")
    add("--ready", type=days_or_date, metavar="DAYS|DATE", help="when the material is there")
    add("--transit", type=float, metavar="DAYS", help="working days of shipping")
    add("--always-quote", action="store_true", help="a key account, which is never declined")
    add("--revenue", type=float, help="this order's margin, in place of the usual")
    add("--late-cost", type=float, help="this order's cost of a late day, in place of the usual")
    add("--price", type=float, help="what the customer pays")


def read_inquiry(
    arguments: Namespace, scenario: Scenario, now: datetime, known: Customer | None = None
) -> Inquiry:
    class_name = arguments.class_name or (known and known.class_name)
    if not class_name:
        names = ", ".join(each.name for each in scenario.classes)
        raise refuse("--class", tr("is required; use {known}", known=names))
    transit = arguments.transit
    if transit is None and known:
        transit = known.transit_days
    return make_inquiry(
        scenario,
        class_name,
        size=arguments.size,
        hours=arguments.hours,
        route=arguments.route,
        steps=[_step(*each) for each in arguments.steps],
        ready=None if arguments.ready is None else ready_at(scenario.time, now, arguments.ready),
        transit=transit,
        customer=known.name if known else arguments.customer,
        always_quote=arguments.always_quote or bool(known and known.always_quote),
        items=arguments.item,
        revenue=arguments.revenue,
        late_cost=arguments.late_cost,
        price=arguments.price,
    )


def _step(name: str, amount: float, unit: str) -> Step:
    try:
        return Step(wait=name, days=amount) if unit == "d" else Step(at=name, hours=amount)
    except InputError as error:
        raise refuse(f"--step {name}", str(error)) from None


def _named_amount(text: str) -> tuple[str, float, str]:
    name, _, amount = text.rpartition("=")
    unit = amount[-1:].lower() if amount[-1:].lower() in ("h", "d") else ""
    try:
        return name.strip(), float(amount[: len(amount) - len(unit)]), unit
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not like “Mills=6h” or “Coating=5d”") from None


def _item(text: str) -> tuple[str, float]:
    product, _, quantity = text.rpartition("=")
    try:
        return product, float(quantity)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not like “Spur gear=50”") from None
