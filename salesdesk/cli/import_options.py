"""The options with which `import` and `link` are told how to read a file."""

from argparse import ArgumentParser, Namespace
from typing import get_args

from msgspec.structs import replace

from salesdesk.exchange import (
    Answer,
    Choices,
    DateOrder,
    DecimalMark,
    FileTable,
    Guesser,
    RowChoice,
    RowMeaning,
    answered,
)

# In the order in which they are applied.
_REPEATED = {
    "ignore": ("COLUMN", "do not read this column, or ask about it"),
    "column": ("FIELD=COLUMN", "read a field from this heading or letter; FIELD= ignores it"),
    "step": ("COLUMN=CENTRE", "this column holds the hours at a work centre, or a wait's days"),
    "unit": ("COLUMN=UNIT", "such as minutes, weeks, 'calendar days', USD or percent"),
    "map": (
        "WHAT:VALUE=MEANING",
        "for a class, status, outcome, route, centre, product, customer or order",
    ),
    "only": ("COLUMN=VALUE", "keep only the rows with such a value; COLUMN= keeps all again"),
    "rate": ("CURRENCY=RATE", "what one of that currency is worth in the shop's"),
}
_CHOSEN = {
    "row-is": (RowMeaning, "what one row stands for"),
    "date-order": (DateOrder, "settles dates like 03/04/2027"),
    "decimal": (DecimalMark, "settles numbers like 1.234"),
    "hidden-rows": (RowChoice, "whether a sheet's hidden or struck-through rows count"),
    "old-orders": (RowChoice, "whether orders count that are over three years overdue"),
}


def add_reading_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--class", dest="class_name", metavar="NAME", help="the class of rows that name none")
    add("--dry-run", action="store_true", help="show what would be imported, and change nothing")
    add("--quote-dates", action="store_true", help="quote a date for orders that have none")
    add("--forget", action="store_true", help="set aside what was said about such files before")
    add = parser.add_argument_group("remembered for files with the same headings").add_argument
    add("--sheet", metavar="NAME", help="by default the likeliest one")
    add("--encoding", metavar="NAME", help="a text file's code page, such as cp1250")
    for name, (metavar, summary) in _REPEATED.items():
        add(f"--{name}", action="append", default=[], metavar=metavar, help=summary)
    for name, (choices, summary) in _CHOSEN.items():
        add(f"--{name}", choices=get_args(choices), help=summary)


def gives_answers(arguments: Namespace) -> bool:
    names = [*_REPEATED, *_CHOSEN, "class_name", "quote_dates", "forget", "sheet", "encoding"]
    return any(getattr(arguments, name.replace("-", "_")) for name in names)


def chosen(
    arguments: Namespace, table: FileTable, guesser: Guesser, earlier: Choices | None = None
) -> Choices:
    """What was said before, or else what is guessed, with the options applied."""
    choices = earlier or Choices(guesser.layout(table))
    # Values that are named now replace those that were kept before.
    named = dict.fromkeys(each.partition("=")[0] for each in arguments.only if "=" in each)
    answers = [Answer("only", f"{column}=") for column in named]
    answers += [Answer(name, value) for name in _REPEATED for value in getattr(arguments, name)]
    answers += [
        Answer(name, value)
        for name in _CHOSEN
        if (value := getattr(arguments, name.replace("-", "_")))
    ]
    choices = answered(choices, answers, table, guesser.scenario)
    return replace(
        choices,
        layout=replace(choices.layout, encoding=arguments.encoding or choices.layout.encoding),
        default_class=arguments.class_name or choices.default_class,
        quote_dates=arguments.quote_dates or choices.quote_dates,
        working_hours=getattr(arguments, "working_hours", False),
    )
