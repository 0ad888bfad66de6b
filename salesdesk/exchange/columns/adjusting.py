"""Corrects the best column for each field, where columns only make sense together."""

from salesdesk.exchange.columns.layout import Columns
from salesdesk.exchange.columns.sizes import judge_sizes
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS, FileType
from salesdesk.exchange.headings.meanings import has_word
from salesdesk.exchange.headings.phrases import words_for
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.values.cells import key_of, tidy
from salesdesk.exchange.values.dates import is_date
from salesdesk.exchange.values.numbers import first_reading, is_number
from salesdesk.exchange.values.statuses import order_state, yes_or_no
from salesdesk.exchange.values.units import time_unit
from salesdesk.model.checks import fold

_PLANNED_OR_ACTUAL = {"shippingdate", "completiondate", "versanddatum"}


def adjust(weighing: Weighing, columns: Columns, file_type: FileType) -> None:
    if {"price", "quantity"} <= columns.keys() and "unit_price" not in columns:
        _price_by_the_piece(weighing, columns)
    if "size" in columns and judge_sizes(weighing, columns) == "part":
        del columns["size"]
    if file_type == "orders":
        _arrange_due_dates(weighing, columns)
        _arrange_steps(weighing, columns)
        _check_open_quantity(weighing, columns)
        _prefer_status_text(weighing, columns)
    _check_setup(weighing, columns)
    _find_unit(weighing, columns, file_type)
    if file_type != "production":
        _find_by_values(weighing, columns)
    if file_type == "orders" and not weighing.table.header_rows:
        _guess_without_headings(weighing, columns)


def _free(weighing: Weighing, columns: Columns) -> list[int]:
    return [at for at in range(len(weighing.table.headings)) if at not in columns.values()]


def _price_by_the_piece(weighing: Weighing, columns: Columns) -> None:
    """Beside a quantity, a plain “Price” is that of one piece."""
    if key_of(unit_of(weighing.table.headings[columns["price"]]).rest) in words_for("PRICE"):
        columns["unit_price"] = columns.pop("price")
        free = _free(weighing, columns)
        if totals := [each.column for each in weighing.for_field("price") if each.column in free]:
            columns["price"] = totals[0]


def _arrange_due_dates(weighing: Weighing, columns: Columns) -> None:
    table, free = weighing.table, _free(weighing, columns)
    if "due" not in columns and "shipped" in columns:
        # A “Shipping date” is the promised one if it lies ahead, or is the file's only date.
        shipped = columns["shipped"]
        others = (at for at in range(len(table.headings)) if at != shipped)
        only_date = not any(weighing.profile(at).dates > 0.5 for at in others)
        if key_of(table.headings[shipped]) in _PLANNED_OR_ACTUAL and (
            only_date or weighing.profile(shipped).ahead > 0.5
        ):
            columns["due"] = columns.pop("shipped")
        return
    # A revised date is usually filled in only where there has been a change.
    dues = [each.column for each in weighing.for_field("due")]
    revised = [at for at in dues if has_word(table.headings[at], "REVISED")]
    if revised and (plain := [at for at in dues if at not in revised]):
        usable = [*free, columns.get("due")]
        if revised[0] in usable and plain[0] in usable:
            columns["due"], columns["original_due"] = revised[0], plain[0]


def _arrange_steps(weighing: Weighing, columns: Columns) -> None:
    """A “Step” that differs between an order's rows is each row's own, and not the present one."""
    by_operation = columns.keys() & {"centre", "step_number"}
    if (
        by_operation
        and "product" in columns
        and weighing.for_field("product")[0].meaning.weight <= 30
    ):
        # A “Description” is then the operation's.
        del columns["product"]
    if "step" not in columns or "reference" not in columns:
        return
    reference, step = columns["reference"], columns["step"]
    rows = [row for row in weighing.table.top_rows if len(row) > max(reference, step)]
    pairs = {(row[reference], row[step]) for row in rows if tidy(row[step])}
    flags = weighing.profile(step).share(lambda cell: yes_or_no(cell) is not None) == 1
    if len(pairs) > len({reference for reference, _ in pairs}) and not flags:
        own = "step_number" if weighing.profile(step).is_numeric else "centre"
        columns.setdefault(own, columns.pop("step"))


def _check_open_quantity(weighing: Weighing, columns: Columns) -> None:
    """A bare “Balance” or “Open” may be money. A quantity is never above the one ordered."""
    column, ordered = columns.get("quantity_open"), columns.get("quantity")
    if column is None or weighing.for_field("quantity_open")[0].meaning.weight > 60:
        return
    rows = [row for row in weighing.table.top_rows if len(row) > max(column, ordered or 0)]
    if ordered is None or any(
        (first_reading(row[column]) or 0) > (first_reading(row[ordered]) or 0) for row in rows
    ):
        del columns["quantity_open"]


def _check_setup(weighing: Weighing, columns: Columns) -> None:
    """Set-up is added to a running time. A total has it already."""
    hours = weighing.table.headings[columns["hours"]] if "hours" in columns else ""
    if not (has_word(hours, "RUN") if hours else "hours_each" in columns):
        columns.pop("setup_hours", None)


def _prefer_status_text(weighing: Weighing, columns: Columns) -> None:
    """Status codes often have their text in the next column, under any heading."""

    def known(column: int) -> float:
        return weighing.profile(column).share(lambda cell: order_state(tidy(cell)))

    if (
        (codes := columns.get("status")) is None
        or known(codes)
        or not weighing.profile(codes).cells
    ):
        return
    text = codes + 1
    if text in [*_free(weighing, columns), columns.get("product")] and known(text) > 0.5:
        if columns.get("product") == text:
            del columns["product"]
        columns["status"] = text


def _find_unit(weighing: Weighing, columns: Columns, file_type: FileType) -> None:
    """Units of time beside a duration are its own, under any heading."""
    timed = [at for name, at in columns.items() if FIELDS[file_type][name].form in DURATION_FORMS]
    for column in _free(weighing, columns):
        beside = column - 1 in timed or column + 1 in timed
        if beside and weighing.profile(column).share(lambda cell: time_unit(tidy(cell))) == 1:
            columns.setdefault("unit", column)


def _find_by_values(weighing: Weighing, columns: Columns) -> None:
    """Classes, routes and currencies show by their values, under any heading."""
    scenario = weighing.scenario
    routes = {fold(route.name) for route in scenario.routes}
    for column in _free(weighing, columns):
        profile = weighing.profile(column)
        if profile.share(lambda cell: scenario.find_class(tidy(cell))) > 0.5:
            columns.setdefault("class", column)
        elif profile.share(lambda cell: fold(tidy(cell)) in routes) > 0.5:
            columns.setdefault("route", column)
        elif profile.holds_currencies:
            columns.setdefault("currency", column)


def _guess_without_headings(weighing: Weighing, columns: Columns) -> None:
    for column in _free(weighing, columns):
        profile = weighing.profile(column)
        if profile.share(is_date) > 0.5:
            # Of two dates, the order's own usually comes first.
            columns["due"] = column
        elif profile.cells and "reference" not in columns:
            columns["reference"] = column
        elif profile.cells and not profile.share(is_number):
            columns.setdefault("customer", column)
