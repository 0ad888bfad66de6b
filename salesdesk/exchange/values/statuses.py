"""The words with which other systems say what became of an order or a quote."""

from typing import Literal, TypeVar

from salesdesk.exchange.values.cells import key_of
from salesdesk.model.history import QuoteStatus

T = TypeVar("T")

OrderState = Literal["open", "shipped", "cancelled", "quotation"]


def _by_word(meanings: dict[T, str]) -> dict[str, T]:
    return {key_of(word): state for state, words in meanings.items() for word in words.split(",")}


_YES = "yes,y,true,1,x,ja,j,wahr,oui,si"
_NO = "no,n,false,0,nein,falsch,non"
_CANCELLED = "cancelled,canceled,cancel,void,voided,storniert,annulé,annulée,cancelado"
_QUOTATION = "quotation,quotation sent,quote,draft,sent,inquiry,angebot,entwurf,devis"

YES_OR_NO = _by_word({True: _YES, False: _NO})

ORDER_STATES: dict[str, OrderState] = _by_word(
    {
        "open": "open,new,confirmed,sales order,sale,locked,released,planned,waiting,running,"
        "pending,in progress,in production,started,on hold,overdue,backorder,to deliver,"
        "to deliver and bill,not delivered,partly delivered,partially delivered,"
        "in process,wip,active,scheduled,not shipped,unshipped,unfulfilled,"
        "partially shipped,offen,bestätigt,in arbeit,verkaufsauftrag",
        # ERPNext's “To Bill” is delivered, and only waits for its invoice.
        "shipped": "shipped,delivered,fully delivered,fully shipped,dispatched,despatched,done,"
        "complete,completed,finished,fulfilled,closed,invoiced,to bill,geliefert,ausgeliefert,"
        "versandt,versendet,erledigt,abgeschlossen,livré,livrée,expédié,entregado,enviado",
        "cancelled": f"{_CANCELLED},lost,rejected,deleted",
        "quotation": _QUOTATION,
    }
)

# These say that an order is confirmed or billed, which it can be before or after it is shipped.
SILENT_ON_DELIVERY = _by_word({True: "sales order,sale,locked,verkaufsauftrag,done,invoiced"})

QUOTE_OUTCOMES: dict[str, QuoteStatus] = _by_word(
    {
        "won": f"{_YES},won,win,closed won,accepted,ordered,partially ordered,order,booked,"
        "confirmed,converted,sales order,sale,locked,done,gewonnen,angenommen,gagné,ganado",
        "lost": f"{_NO},{_CANCELLED},lost,loss,closed lost,rejected,refused,expired,"
        "declined by customer,verloren,abgelehnt,perdu,perdido",
        "declined": "declined,declined by us,declined by shop,no bid,no quote,not quoted",
        "open": f"{_QUOTATION},open,pending,replied,offen",
    }
)


def order_state(key: str) -> OrderState | None:
    """What a status means, given as `key_of` gives it. None if that is not known."""
    if key in ORDER_STATES:
        return ORDER_STATES[key]
    if any(word in key for word in ("partial", "partly", "partship", "teil", "waiting")):
        return "open"
    return "cancelled" if key.startswith(("cancelled", "canceled")) else None
