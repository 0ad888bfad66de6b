"""The quote document on paper: one page, unless it has many lines or deliveries."""

from itertools import accumulate, groupby
from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage

from salesdesk.model.quote_terms import QuoteDocument
from salesdesk.support.i18n import tr
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.pdf import PdfPage, pdf_document

_LOGO_BOX = QSizeF(150, 60)
# As shares of the page: without and with a column for the lead time.
_WIDTHS, _WIDTHS_OF_BREAKS = (0.5, 0.12, 0.18, 0.2), (0.36, 0.11, 0.14, 0.17, 0.22)


def write_quote_pdf(document: QuoteDocument, logo: bytes, path: Path) -> None:
    with pdf_document(path, document.title) as page:
        y = _letterhead(page, document, logo) + 20
        y = page.paragraph(document.title, 0, y, page.width, 20, bold=True, most_lines=1)
        y = page.paragraph(document.issued, 0, y, page.width, colour=LIGHT.muted) + 8
        if document.customer:
            addressed = tr("For {customer}", customer=document.customer)
            y = page.paragraph(addressed, 0, y, page.width, 12)
        y = _lines(page, document, y + 16)
        y = page.with_room(_dates(page, document, page.with_room(y + 16, 150)), 24)
        page.paragraph(
            document.small_print,
            0,
            y + 12,
            page.width,
            8,
            colour=LIGHT.muted,
            most_lines=int((page.height - y - 12) / 10),
        )


def _letterhead(page: PdfPage, document: QuoteDocument, picture: bytes) -> float:
    width = page.width - _LOGO_BOX.width() - 20
    y = page.paragraph(document.shop, 0, 0, width, 15, bold=True, colour=LIGHT.accent, most_lines=2)
    y = page.paragraph(document.address, 0, y + 2, width, 8.5, colour=LIGHT.muted, most_lines=8)
    logo = QImage.fromData(picture)
    if logo.isNull():
        return y
    size = QSizeF(logo.size()).scaled(_LOGO_BOX, Qt.AspectRatioMode.KeepAspectRatio)
    page.painter.drawImage(QRectF(page.width - size.width(), 0, size.width(), size.height()), logo)
    return max(y, size.height())


def _lines(page: PdfPage, document: QuoteDocument, y: float) -> float:
    widths = _WIDTHS if document.total else _WIDTHS_OF_BREAKS

    def cells(
        texts: tuple[str, ...], top: float, colour: str = LIGHT.text, *, bold: bool = False
    ) -> float:
        return max(
            page.paragraph(
                text,
                start * page.width,
                top,
                width * page.width,
                9.5,
                bold=bold,
                colour=colour,
                right=start > 0,
            )
            for text, start, width in zip(
                texts, accumulate(widths, initial=0.0), widths, strict=False
            )
        )

    headings = tr("Item"), tr("Quantity"), tr("Each"), tr("Amount"), tr("When")
    y = cells(headings, y, LIGHT.muted) + 4
    page.rule(y)
    y += 2
    # The quantities of one part stand beside its name.
    for _, rows in groupby(document.lines, lambda row: row if document.total else row[0]):
        figures = list(rows)
        y = page.with_room(y + 6, 76 + 14 * len(figures))
        bottom = cells(figures[0][:1], y)
        for row in figures:
            y = cells(("", *row[1:]), y) + 2
        y = max(y - 2, bottom)
    page.rule(y + 6)
    return cells((tr("Total"), "", "", document.total), y + 12, bold=True) if document.total else y


def _dates(page: PdfPage, document: QuoteDocument, y: float) -> float:
    page.painter.fillRect(QRectF(0, y, page.width, 48), QColor(LIGHT.accent_wash))
    page.paragraph(document.delivery_caption, 12, y + 7, page.width, 9, colour=LIGHT.muted)
    page.paragraph(document.delivery, 12, y + 20, page.width - 24, 15, bold=True, most_lines=1)
    y += 60
    if document.remark:
        y = page.paragraph(document.remark, 0, y, page.width, 9.5) + 6
    for day, parts in document.deliveries:
        y = page.with_room(y, 60)
        page.paragraph(day, 0, y, 0.38 * page.width, 9.5)
        y = page.paragraph(parts, 0.38 * page.width, y, 0.62 * page.width, 9.5) + 4
    if document.faster:
        y = page.paragraph(tr("Need it sooner?"), 0, y, page.width, bold=True)
        for day, surcharge in document.faster:
            page.paragraph(surcharge, 0, y + 3, page.width, 9.5, right=True)
            y = page.paragraph(day, 0, y + 3, page.width, 9.5)
        y += 10
    return page.paragraph(document.validity, 0, y, page.width, 9.5)
