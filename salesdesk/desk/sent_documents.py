"""A quote's document stays as it was first sent, with what it offered."""

import hashlib

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.quote_log import SeenQuote, store, stored_quote
from salesdesk.desk.store.records import Records, documents
from salesdesk.model.history import Quote
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_LOGOS = documents(bytes)


def logo_name(logo: bytes) -> str:
    """Each picture is kept once, however many documents show it."""
    return f"logo/{hashlib.sha256(logo).hexdigest()[:20]}" if logo else ""


def read_logo(records: Records, name: str) -> bytes:
    return records.get(_LOGOS, name) or b""


def keep_as_sent(edit: Edit, sent: Quote, logo: bytes) -> Quote:
    """`sent` has its document, and the price, description and faster dates that are in it."""
    quote = stored_quote(edit.records, SeenQuote.of(sent))
    if quote.document not in (None, sent.document):
        message = tr("Another rep has just sent {quote}. Open it again to see that document.")
        raise InputError(message.format(quote=quote.label))
    if logo:
        # Past the trail, so that an undo does not take it from other documents.
        edit.unnoted().put(_LOGOS, logo_name(logo), logo)
    price = sent.inquiry.price if quote.inquiry.price is None else quote.inquiry.price
    kept = replace(
        quote,
        inquiry=replace(quote.inquiry, price=price),
        description=sent.description,
        faster=sent.faster,
        document=sent.document,
    )
    return store(edit, kept, tr("Sent {quote}"))
