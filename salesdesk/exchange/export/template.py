"""A workbook to fill in, with the shop's own classes, routes and centres to choose from."""

from pathlib import Path

from salesdesk.exchange.columns.step_names import wait_names
from salesdesk.exchange.export.writing import text_cell
from salesdesk.exchange.headings.fields import FIELDS, FileType
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.files import replacing
from salesdesk.support.i18n import tr

_ROWS = 2000
_ORDERS = {
    "reference": tr("Your order number. Repeat it on further rows for more products or steps."),
    "customer": tr("The customer's name."),
    "class": tr("Optional. By default the class that the desk remembers for the customer."),
    "due": tr("The date that was promised."),
    "hours": tr("Hours of work. Leave it empty for a product that the shop lists."),
    "product": tr("Optional, with its quantity."),
    "quantity": tr("Optional."),
    "price": tr("Optional: what the customer pays for the whole order."),
    "revenue": tr("Optional: the order's margin. By default the product's or the class's."),
    "route": tr("By default the class's usual route. The hours are shared out along it."),
    "centre": tr("Instead of a route: one row for each step, with its work centre and hours."),
    "step": tr("Optional: where the order is now, by the step's name or its number from 1."),
    "ready": tr("Optional: when the material will be there."),
    "transit": tr("Optional: working days of shipping."),
}
_QUOTES = {
    "reference": tr("The quote's number."),
    "date": tr("When it was given."),
    "customer": tr("The customer's name."),
    "class": tr("Optional."),
    "lead_time": tr("In working days."),
    "outcome": tr("Won, lost, open, or declined by the shop."),
}
_LOG = {
    "job": tr("The order's number. A job may have many rows."),
    "centre": tr("Where the work was done."),
    "hours": tr("How long it took."),
}
_SHEETS: dict[FileType, tuple[str, dict[str, str]]] = {
    "orders": (tr("Open orders"), _ORDERS),
    "quotes": (tr("Past quotes"), _QUOTES),
    "production": (tr("Production log"), _LOG),
}
# Beside a quantity, a plain “Price” would be read as that of one piece.
_HEADINGS = {"price": "Order total", "revenue": "Margin"}


def write_template(path: Path, scenario: Scenario) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter, quote_sheetname
    from openpyxl.worksheet.datavalidation import DataValidation

    if path.suffix.lower() != ".xlsx":
        raise InputError(tr("{path}: the name must end in .xlsx", path=path))
    book = Workbook()
    book.remove(book.active)
    lists = _lists(scenario)
    pages = {file_type: book.create_sheet(name) for file_type, (name, _) in _SHEETS.items()}
    guide, choices = book.create_sheet(tr("How to fill it in")), book.create_sheet(tr("Lists"))
    choices.sheet_state = "hidden"
    for place, names in enumerate(lists.values(), 1):
        for row, name in enumerate(names, 1):
            text_cell(choices.cell(row, place), name)
    for file_type, (title, hints) in _SHEETS.items():
        page = pages[file_type]
        page.freeze_panes = "A2"
        routed = scenario.work_centres or file_type != "orders"
        names = [name for name in hints if routed or name not in ("route", "centre", "step")]
        for column, name in enumerate(names, 1):
            field, letter = FIELDS[file_type][name], get_column_letter(column)
            heading = _HEADINGS.get(name, field.heading)
            page.cell(1, column, heading).font = Font(bold=True)
            page.column_dimensions[letter].width = 18
            formats = {"date": "yyyy-mm-dd", "text": "@"}
            page.column_dimensions[letter].number_format = formats.get(field.form, "General")
            guide.append([f"{title}: {heading}. {hints[name]}"])
            if lists.get(name):
                source = get_column_letter(list(lists).index(name) + 1)
                cells = f"{quote_sheetname(choices.title)}!${source}$1:${source}${len(lists[name])}"
                page.add_data_validation(rule := DataValidation("list", formula1=cells))
                rule.add(f"{letter}2:{letter}{_ROWS}")
    guide.column_dimensions["A"].width = 120
    with replacing(path) as draft, draft.open("wb") as file:
        book.save(file)


def _lists(scenario: Scenario) -> dict[str, list[str]]:
    steps = [centre.name for centre in scenario.work_centres] + wait_names(scenario)
    return {
        "class": [each.name for each in scenario.classes],
        "product": [each.name for each in scenario.products],
        "route": [each.name for each in scenario.routes],
        "centre": steps,
        "step": steps,
        "outcome": ["won", "lost", "declined", "open"],
    }
