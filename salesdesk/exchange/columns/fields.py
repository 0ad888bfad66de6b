"""What a column can mean, in each kind of file, and the headings that say so."""

import re
from functools import cache
from typing import Literal, NamedTuple

from salesdesk.exchange.columns.phrases import phrases_in
from salesdesk.exchange.values.cells import Cell, key_of, tidy
from salesdesk.support.i18n import tr

FileType = Literal["orders", "quotes", "production"]
Form = Literal["text", "date", "shipped", "cancelled", "number", "days", "hours", "minutes"]
DATE_FORMS = ("date", "shipped", "cancelled")


class Field(NamedTuple):
    form: Form
    label: str
    headings: str
    """Separated by commas, the surest first. Exports use the first. @ marks a phrase."""
    rare: bool = False
    """Hardly found outside this program's own exports."""


_CUSTOMER = Field(
    "text",
    tr("Customer"),
    "Customer,customer name,client,kunde,@customer,cliente,klant,partner,company,"
    "account,account name,buyer,sold to,customer id,@customer number,partner id",
)
_CLASS = Field("text", tr("Class"), "Class,customer class,class name,klasse,kundenklasse,classe")
_SIZE = Field(
    "number", tr("Size, in usual jobs"), "Size,job size,order size,standard jobs,grösse,taille"
)
_ORDER_NUMBERS = (
    "order reference,order ref,order id,order no,order number,order nr,order #,ref,sales order,"
    "so number,so,auftrag,auftragsnummer,bestellnummer,referenz,commande,pedido,order,@order,"
    "job,job no,job number,job id,@job"
)
_DUE_DATES = (
    "due date,date due,due at,due on,due by,promised,promised date,promise date,promise,"
    "commitment date,@promised,@confirmed,delivery date,required date,required by,liefertermin,"
    "lieferdatum,fällig,fälligkeit,@due,termin,date de livraison,échéance,fecha de entrega,"
    "leverdatum,expected date,requested date,need by,@requested,@planned,scheduled date"
)
_SHIPPED = (
    "shipped date,date shipped,shipped on,shipped at,delivered on,delivered at,delivered date,"
    "date delivered,actual delivery,actual delivery date,effective date,completion date,"
    "completed,finished,geliefert,geliefert am,versanddatum,ship date,shipping date"
)
_CREATED = (
    "order date,date ordered,date order,transaction date,creation date,created,created on,"
    "created at,auftragsdatum,bestelldatum,@ordered on,date,datum"
)
_MONEY_AND_LINES = {
    "revenue": Field(
        "number",
        tr("Net revenue"),
        "Revenue,net revenue,margin,contribution,deckungsbeitrag,@margin",
    ),
    "price": Field(
        "number",
        tr("Order's price"),
        "Price,untaxed amount,net total,total,order total,grand total,amount total,order value,"
        "value,preis,auftragswert,wert,summe",
    ),
    "product": Field(
        "text",
        tr("Product"),
        "Product,item,item code,item code items,order lines product,product name,item name,"
        "part,part number,sku,article,artikel,produkt",
    ),
    "quantity": Field(
        "number",
        tr("Quantity"),
        "Quantity,qty,quantity items,order lines quantity,menge,quantité,cantidad,@quantity",
    ),
    "unit_price": Field(
        "number", tr("Unit price"), "Unit price,rate,rate items,order lines unit price,einzelpreis"
    ),
    "amount": Field(
        "number",
        tr("Line's amount"),
        "Amount,amount items,line total,order lines subtotal,subtotal,betrag,montant,importe",
    ),
    "late_cost": Field("number", tr("Cost of a late day"), "Late cost,penalty per day", rare=True),
    "surcharge": Field("number", tr("Surcharge"), "Surcharge,rush fee,aufschlag", rare=True),
}

FIELDS: dict[FileType, dict[str, Field]] = {
    "orders": {
        "reference": Field(
            "text", tr("Reference"), f"Reference,{_ORDER_NUMBERS},id,number,no,nr,name,@document"
        ),
        "customer": _CUSTOMER._replace(headings=f"{_CUSTOMER.headings},name"),
        "due": Field(
            "date",
            tr("Due date"),
            f"Due,{_DUE_DATES},deadline,delivery,ship by,ship date,@handover",
        ),
        "class": _CLASS,
        "size": _SIZE,
        "hours": Field("hours", tr("Hours of work"), "Hours,work hours,planned hours,stunden"),
        "status": Field("text", tr("Status"), "Status,order status,state,statut,estado"),
        "shipped": Field("shipped", tr("Shipped"), f"Shipped,{_SHIPPED},delivered"),
        "cancelled": Field("cancelled", tr("Cancelled"), "Cancelled,@cancelled", rare=True),
        "booked": Field("date", tr("Order date"), f"Booked,{_CREATED}"),
        **_MONEY_AND_LINES,
        "line_due": Field("date", tr("Line's due date"), "Line due,delivery date items", rare=True),
        "quantity_shipped": Field(
            "number",
            tr("Quantity shipped"),
            "Quantity shipped,delivered quantity,order lines delivered quantity,delivered qty,"
            "order lines delivery quantity,delivered qty items,@quantity shipped",
            rare=True,
        ),
        "shipping_status": Field(
            "text", tr("Shipping status"), "Shipping status,delivery status,lieferstatus", rare=True
        ),
        "started": Field("date", tr("Running since"), "Running since", rare=True),
    },
    "quotes": {
        "reference": Field(
            "text",
            tr("Quote number"),
            "Quote,quote number,quote no,quote id,quote #,quotation,angebot,angebotsnummer,"
            f"inquiry,rfq,reference,id,number,{_ORDER_NUMBERS},no,nr,name",
        ),
        "date": Field(
            "date",
            tr("Date of the quote"),
            f"Quoted on,quote date,quoted at,quotation date,inquiry date,angebotsdatum,{_CREATED}",
        ),
        "customer": _CUSTOMER,
        "class": _CLASS,
        "outcome": Field(
            "text",
            tr("Won or lost"),
            "Outcome,result,won,won lost,won or lost,accepted,ordered,ergebnis,status,state,stage",
        ),
        "lead_time": Field(
            "days",
            tr("Lead time, working days"),
            "Lead time,quoted lead time,lead time offered,offered lead time,lead time quoted,"
            "lead time days,lead days,lead,lieferzeit,délai,days",
        ),
        "due": Field("date", tr("Promised date"), f"Promised,due,{_DUE_DATES}"),
        "deadline": Field(
            "days", tr("Deadline, working days"), "Deadline,customer deadline,deadline days"
        ),
        "delivered": Field("date", tr("Delivered on"), f"Delivered,{_SHIPPED},shipped"),
        "size": _SIZE,
        "rep": Field("text", tr("Rep"), "Rep,salesperson,sales rep,sales person,owner,verkäufer"),
        **_MONEY_AND_LINES,
        "days_late": Field("days", tr("Working days late"), "Days late", rare=True),
        "order": Field("text", tr("Order it became"), "Became order", rare=True),
        "expires": Field("date", tr("Valid until"), "Valid until,valid till,expiration", rare=True),
        "position": Field("number", tr("Place in line"), "Place in line", rare=True),
        "acceptance": Field("number", tr("Predicted win"), "Predicted acceptance", rare=True),
        "on_time": Field("number", tr("Predicted on time"), "Predicted on time", rare=True),
        "worth": Field("number", tr("Worth to the shop"), "Worth to the shop", rare=True),
        "advised_lead_time": Field("days", tr("Advised lead time"), "Advised lead time", rare=True),
        "advised_gain": Field("number", tr("Advised gain"), "Advised gain", rare=True),
        "given_up": Field("number", tr("Gain given up"), "Gain given up", rare=True),
    },
    "production": {
        "job": Field(
            "text",
            tr("Job"),
            f"Job,case id,case,case concept name,manufacturing order,{_ORDER_NUMBERS},reference,id",
        ),
        "activity": Field(
            "text",
            tr("Activity"),
            "Activity,operation,concept name,work center,work centre,workstation,step,task,"
            "arbeitsgang,vorgang,machine,maschine",
        ),
        "start": Field(
            "date",
            tr("Start"),
            "Start,start time,start timestamp,started,started at,start date,from time,begin,beginn",
        ),
        "end": Field(
            "date",
            tr("End"),
            "End,end time,end timestamp,complete timestamp,ended,finish,finished,finished at,"
            "finish time,end date,to time,stop,ende",
        ),
        # Before the hours, so that “Duration (minutes)” is not taken for “Duration”.
        "minutes": Field(
            "minutes",
            tr("Minutes worked"),
            "Minutes,duration minutes,duration min,time in mins,total time in mins,real duration",
        ),
        "days": Field("days", tr("Working days worked"), "Days,days worked,duration days"),
        "hours": Field(
            "hours",
            tr("Hours worked"),
            "Hours,hours worked,actual hours,duration hours,duration h,duration,stunden,dauer",
        ),
        "size": _SIZE,
    },
}

_ASIDE = re.compile(r"\s*[(\[].*[)\]]\s*$")


def heading_for(file_type: FileType, name: str) -> str:
    return FIELDS[file_type][name].headings.partition(",")[0]


def heading_keys(cell: Cell) -> tuple[frozenset[str], frozenset[str]]:
    """Its key and phrases as it stands, and without an aside such as in “Revenue (EUR)”."""
    text = tidy(cell)[:100]
    whole, bare = key_of(text), key_of(_ASIDE.sub("", text))
    return phrases_in(whole) | {whole}, phrases_in(bare) | {bare}


@cache
def known_keys(field: Field) -> list[str]:
    return [each if each[0] == "@" else key_of(each) for each in field.headings.split(",")]


def count_known(cells: list[Cell]) -> int:
    """How many different headings among these mean something in any kind of file."""
    return len({keys for keys in map(heading_keys, cells) if _all_keys() & (keys[0] | keys[1])})


@cache
def _all_keys() -> frozenset[str]:
    fields = (field for file_type in FIELDS.values() for field in file_type.values())
    return frozenset(key for field in fields for key in known_keys(field))
