"""The arguments that describe an inquiry, for `quote`, `save-quote` and `book`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from salesdesk.cli.options import days_or_date
from salesdesk.model.checks import refuse
from salesdesk.model.deliveries import check_wanted
from salesdesk.model.durations import Duration, parse_duration
from salesdesk.model.history import Customer
from salesdesk.model.inquiry import TEXTS, Inquiry, listed_line
from salesdesk.model.rfq import LineWithBreaks, Rfq, load_rfq
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.deadlines import with_ready
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_TEXTS = ("class_name", "customer", *TEXTS)
AS_GIVEN = ("size", "hours", "route", "revenue", "late_cost", "price")


def add_inquiry(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--inquiry", type=Path, metavar="FILE", help="a TOML file of lines, steps and deliveries")
    add("--class", dest="class_name", metavar="NAME", help="by default the known customer's")
    add("--customer", default="", metavar="NAME", help="a desk recalls their class and transit")
    add("--their-reference", default="", metavar="TEXT", help="the number of their RFQ")
    add("--their-order", default="", metavar="TEXT", help="the number of their purchase order")
    add("--notes", default="", metavar="TEXT", help="the shop's own; no customer sees them")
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


def read_file(arguments: Namespace) -> Rfq:
    """Empty without `--inquiry`. The command's customer and class outrank the file's."""
    for flag in ("item", "steps", "route", "size", "hours") if arguments.inquiry else ():
        if getattr(arguments, flag):
            cause = tr(
                "its lines state the work, so leave out --{flag}",
                flag=flag.replace("steps", "step"),
            )
            raise refuse("--inquiry", cause)
    file = load_rfq(arguments.inquiry) if arguments.inquiry else Rfq()
    return replace(
        file, **{name: getattr(arguments, name) or getattr(file, name) for name in _TEXTS}
    )


def for_the_same(file: Rfq, before: Inquiry) -> Rfq:
    """A revision keeps who it is for, and their numbers, unless it states others."""
    return replace(file, **{name: getattr(file, name) or getattr(before, name) for name in _TEXTS})


def read_rfq(
    arguments: Namespace, file: Rfq, scenario: Scenario, now: datetime, known: Customer | None
) -> tuple[Rfq, Inquiry]:
    """With its inquiry at the first quantities."""
    class_name = file.class_name or (known and known.class_name)
    if not class_name:
        names = ", ".join(each.name for each in scenario.classes)
        raise refuse("--class", tr("is required; use {known}", known=names))
    transit = arguments.transit
    if transit is None and known:
        transit = known.transit_days
    try:
        items = (
            listed_line(scenario, name, count, arguments.route) for name, count in arguments.item
        )
        rfq = replace(
            with_ready(file, scenario.time, now, arguments.ready),
            class_name=class_name,
            customer=known.name if known else file.customer,
            lines=(*file.lines, *map(LineWithBreaks.of, items)),
            steps=tuple(_step(scenario, *each) for each in arguments.steps),
            transit=transit,
            always_quote=arguments.always_quote or bool(known and known.always_quote),
            **{name: getattr(arguments, name) for name in AS_GIVEN},
        )
        check_wanted(scenario, inquiry := rfq.inquiry(scenario, now), now)
    except InputError as error:
        source = f"{arguments.inquiry}: " if arguments.inquiry else ""
        raise InputError(f"{source}{error}") from None
    return rfq, inquiry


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
