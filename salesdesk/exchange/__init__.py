"""Spreadsheets in and out. Other packages import these names alone.

An import has a folder for each stage. `tables` makes a file into a `FileTable` of cells. `columns`
finds its `Layout`, and `rows` makes that a `Reading` of entries, with the help of `values`. `plans`
makes orders, quotes and logged work of those, and `asking` finds what only the user can settle.
"""

from salesdesk.exchange.asking.file import read_entries
from salesdesk.exchange.asking.values import LONG_OVERDUE
from salesdesk.exchange.columns.answers import (
    MOST_VALUES,
    SUBJECTS,
    answered,
    possible_meanings,
    row_meanings,
    step_answers,
)
from salesdesk.exchange.columns.layout import BLANK, Choices, Layout, RowChoice, RowMeaning
from salesdesk.exchange.columns.mapping import Guesser
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    Unanswered,
    address,
    ignore,
    quoted,
    read_as,
)
from salesdesk.exchange.export.sheets import (
    Sheet,
    Value,
    dates_sheet,
    orders_sheet,
    production_sheet,
    quotes_sheet,
)
from salesdesk.exchange.export.template import write_template
from salesdesk.exchange.export.writing import write_sheet
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS, FileType
from salesdesk.exchange.headings.meanings import meanings
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.orders import OrderMaker
from salesdesk.exchange.plans.plan import (
    Effect,
    ImportPlan,
    Item,
    Moments,
    commonest,
    references,
    same_moment,
    set_apart,
)
from salesdesk.exchange.plans.production import WorkPlanner
from salesdesk.exchange.plans.quotes import QuotePlanner, quote_numbers
from salesdesk.exchange.rows.date_columns import ORDER_LABELS
from salesdesk.exchange.rows.entries import Entry, Reading, row_list
from salesdesk.exchange.rows.facts import facts_of
from salesdesk.exchange.rows.number_columns import MARK_LABELS
from salesdesk.exchange.sources import open_table, table_from
from salesdesk.exchange.tables.encodings import CODE_PAGES
from salesdesk.exchange.tables.table import MOST_MEGABYTES, FileTable
from salesdesk.exchange.values.cells import tidy, words
from salesdesk.exchange.values.dates import DateOrder
from salesdesk.exchange.values.numbers import DecimalMark, first_reading
from salesdesk.exchange.values.statuses import order_state, quote_outcome
from salesdesk.exchange.values.units import TIME_UNIT_LABELS

__all__ = [
    "BLANK", "CODE_PAGES", "DURATION_FORMS", "FIELDS", "LONG_OVERDUE", "MARK_LABELS",
    "MOST_MEGABYTES", "MOST_VALUES", "ORDER_LABELS", "SUBJECTS", "TIME_UNIT_LABELS", "Answer",
    "Choices", "DateOrder", "DecimalMark", "Effect", "Entry", "FileTable", "FileType", "Guesser",
    "ImportPlan", "InquiryMaker", "Item", "Layout", "Moments", "OrderMaker", "Question",
    "QuotePlanner", "Reading", "RowChoice", "RowMeaning", "Sheet", "Unanswered", "Value",
    "WorkPlanner", "address", "answered", "commonest", "dates_sheet", "facts_of", "first_reading",
    "ignore", "meanings", "open_table", "order_state", "orders_sheet", "possible_meanings",
    "production_sheet", "quote_numbers", "quote_outcome", "quoted", "quotes_sheet", "read_as",
    "read_entries", "references", "row_list", "row_meanings", "same_moment", "set_apart",
    "step_answers", "table_from", "tidy", "unit_of", "words", "write_sheet", "write_template",
]  # fmt: skip
