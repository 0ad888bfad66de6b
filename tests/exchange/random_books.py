"""A random order book, and the many ways in which a system might write it out."""

import csv
import io
from dataclasses import dataclass, field
from datetime import date, timedelta

CENTRES = ("Mills", "Lathes", "Inspection")
CUSTOMERS = ("Quill Drives", "Tarn Valves", "Orrin Lifts", "Forges Aubry", "Ives Tooling")
HEADINGS = {
    "reference": ("Order", "Job", "Sales Order No", "Auftrag", "WO #"),
    "customer": ("Customer", "Cust Name", "Kunde"),
    "due": ("Due", "Promised date", "Liefertermin", "Need By"),
    "line": ("Line", "Pos"),
    "product": ("Part", "Item", "Artikel"),
    "quantity": ("Qty", "Order Qty", "Menge"),
    "unit_price": ("Unit price", "Price each"),
    "amount": ("Amount", "Line total"),
    "step_number": ("Op", "Operation no", "Seq"),
    "centre": ("Work centre", "Machine", "WC"),
    "hours": ("Hours", "Est Hrs", "Planned hours"),
    "status": ("Status", "Order status"),
    "ticket": ("Raw stock", "Employee", "Material"),
}
UNKNOWN = ("Zorb", "Quax", "Blim", "Frell", "Wunt", "Plovi", "Snerk", "Grum", "Vrax", "Thul")
BYSTANDERS = {"Town": ("Leeds", "Derby"), "Weight": (3, 12.5, 40), "Priority": (1, 2, 3)}


@dataclass
class Line:
    product: str
    quantity: int
    unit_price: float
    due: date
    operations: list[tuple[str, float]]


@dataclass
class Order:
    reference: str
    customer: str
    is_open: bool
    lines: list[Line] = field(default_factory=list)


def random_book(rng, row_is, today):
    book = []
    for number in range(rng.randint(3, 12)):
        order = Order(f"A{4100 + number}", rng.choice(CUSTOMERS), number < 2 or rng.random() < 0.7)
        due = today + timedelta(rng.randint(5, 60) * (1 if order.is_open else -1))
        for place in range(1 if row_is == "order" else rng.randint(1, 3)):
            product = f"P-{number}" if row_is == "delivery" else f"P-{number}{place}"
            later = timedelta(rng.randint(10, 60) + 60 * place) * (
                row_is == "delivery" and place > 0
            )
            count = rng.randint(1, 4) if row_is in ("operation", "ticket") else 1
            steps = [(rng.choice(CENTRES), rng.randint(1, 60) / 2) for _ in range(count)]
            quantity, price = rng.randint(2, 400), rng.randint(100, 9000) / 100
            order.lines.append(Line(product, quantity, price, due + later, steps))
        book.append(order)
    return book


def random_file(rng, book, row_is):
    """The text, the fields that it has, and those of them whose headings nobody knows."""
    fields = ["reference", "due", "hours", *rng.sample(["customer", "line"], rng.randint(0, 2))]
    fields += rng.choice(
        [[], ["product"], ["product", "quantity", "unit_price"], ["product", "amount"]]
    )
    by_operation = row_is in ("operation", "ticket")
    if by_operation:
        fields += rng.choice([["centre"], ["step_number"], ["centre", "step_number"]])
        # Without these, nobody could tell one line's operations from another's.
        fields += ["product"] * ("product" not in fields)
    fields += ["ticket"] * (row_is == "ticket") + ["status"] * (not all(o.is_open for o in book))
    unknown = rng.sample(fields, rng.choice([0, 0, 1, 1, 2]))
    names = iter(rng.sample(UNKNOWN, len(unknown)))
    headings = {
        each: next(names) if each in unknown else rng.choice(HEADINGS[each]) for each in fields
    }
    headings |= {name: name for name in rng.sample(sorted(BYSTANDERS), rng.randint(0, 2))}
    columns = rng.sample(sorted(headings), len(headings))
    day_format, is_german = rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y"]), rng.random() < 0.3
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if is_german else ",")
    writer.writerow(headings[name] for name in columns)
    for order in book:
        others = {name: rng.choice(values) for name, values in BYSTANDERS.items()}
        for cells in _rows(rng, order, row_is):
            cells |= others | {"due": format(cells["due"], day_format)}
            figures = {name: f"{n:.2f}" for name, n in cells.items() if isinstance(n, float)}
            cells |= {
                name: n.replace(".", "," if is_german else ".") for name, n in figures.items()
            }
            writer.writerow(cells[name] for name in columns)
    return text.getvalue(), fields, unknown


def _rows(rng, order, row_is):
    for place, line in enumerate(order.lines, 1):
        tickets = ["Bar", "Bush", "Plate"][: rng.randint(1, 3) if row_is == "ticket" else 1]
        for number, (centre, hours) in enumerate(line.operations, 1):
            for ticket in tickets:
                yield {
                    "reference": order.reference,
                    "customer": order.customer,
                    "status": "Open" if order.is_open else "Shipped",
                    "due": line.due,
                    "line": place,
                    "product": line.product,
                    "quantity": line.quantity,
                    "unit_price": line.unit_price,
                    "amount": line.quantity * line.unit_price,
                    "step_number": 10 * number,
                    "centre": centre,
                    "hours": hours,
                    "ticket": ticket,
                }
