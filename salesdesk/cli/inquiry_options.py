"""The arguments that describe an inquiry, for `quote` and `book`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from salesdesk.cli.options import days_or_date
from salesdesk.model.checks import refuse
from salesdesk.model.deliveries import check_wanted
from salesdesk.model.durations import Duration, parse_duration
from salesdesk.model.history import Customer
from salesdesk.model.inquiry import Inquiry, make_inquiry
from salesdesk.model.inquiry_file import InquiryFile, load_inquiry
from salesdesk.model.lines import RfqLine
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.deadlines import ready_at
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def add_inquiry(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--inquiry", type=Path, metavar="FILE", help="a TOML file of lines, steps and deliveries")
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


def read_file(arguments: Namespace) -> InquiryFile | None:
    """It names the customer and the class, unless the command does."""
    if arguments.inquiry is None:
        return None
    for flag in ("item", "steps", "route", "size", "hours"):
        if getattr(arguments, flag):
            cause = tr(
                "its lines state the work, so leave out --{flag}",
                flag=flag.replace("steps", "step"),
            )
            raise refuse("--inquiry", cause)
    file = load_inquiry(arguments.inquiry)
    arguments.customer = arguments.customer or file.customer
    arguments.class_name = arguments.class_name or file.class_name
    return file


def read_inquiry(
    arguments: Namespace,
    scenario: Scenario,
    now: datetime,
    known: Customer | None,
    file: InquiryFile | None,
    lines: Sequence[RfqLine] = (),
) -> Inquiry:
    """By default the file's lines are at their first quantities."""
    class_name = arguments.class_name or (known and known.class_name)
    if not class_name:
        names = ", ".join(each.name for each in scenario.classes)
        raise refuse("--class", tr("is required; use {known}", known=names))
    transit = arguments.transit
    if transit is None and known:
        transit = known.transit_days
    try:
        inquiry = make_inquiry(
            scenario,
            class_name,
            size=arguments.size,
            hours=arguments.hours,
            route=arguments.route,
            steps=[_step(scenario, *each) for each in arguments.steps],
            ready=None
            if arguments.ready is None
            else ready_at(scenario.time, now, arguments.ready),
            transit=transit,
            customer=known.name if known else arguments.customer,
            always_quote=arguments.always_quote or bool(known and known.always_quote),
            items=arguments.item,
            lines=lines or [each[0] for each in (file.breaks() if file else ())],
            wanted=file.wanted if file else None,
            their_reference=file.their_reference if file else "",
            revenue=arguments.revenue,
            late_cost=arguments.late_cost,
            price=arguments.price,
        )
        check_wanted(scenario, inquiry, now)
    except InputError as error:
        raise InputError(f"{arguments.inquiry}: {error}" if file else str(error)) from None
    return inquiry


def _step(scenario: Scenario, name: str, time: Duration) -> Step:
    """In days it is a wait."""
    try:
        if time.days is not None and time.hours is None:
            return Step(wait=name, days=time.days)
        return Step(at=name, hours=time.in_hours(scenario.time.hours_a_day))
    except InputError as error:
        raise refuse(f"--step {name}", str(error)) from None


def _named_amount(text: str) -> tuple[str, Duration]:
    name, _, amount = text.rpartition("=")
    if (time := parse_duration(amount)) is None:
        raise ArgumentTypeError(f"“{text}” is not like “Mills=6h” or “Coating=5d”")
    return name.strip(), time


def _item(text: str) -> tuple[str, float]:
    product, _, quantity = text.rpartition("=")
    try:
        return product, float(quantity)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not like “Spur gear=50”") from None
