"""The pages down the left edge. Each is imported when it is first opened."""

from dataclasses import dataclass
from importlib import import_module

from salesdesk.support.i18n import tr
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session


@dataclass(frozen=True)
class PageEntry:
    key: str
    """Names its folder under ui and its icon."""
    title: str
    class_name: str
    shortcut: str
    on_live_desk: bool = True
    """False where Undo would be taken for the page's own, and must not reach the desk."""

    def make(self, session: Session) -> Page:
        module = import_module(f"salesdesk.ui.{self.key}.page")
        page: Page = getattr(module, self.class_name)(session)
        return page


PAGES = (
    PageEntry("desk", tr("Desk"), "DeskPage", "Ctrl+1"),
    PageEntry("orders", tr("Orders"), "OrdersPage", "Ctrl+B"),
    PageEntry("quotes", tr("Quotes"), "QuotesPage", "Ctrl+2"),
    PageEntry("shop", tr("Shop"), "ShopPage", "Ctrl+3"),
    PageEntry("what_if", tr("What-if"), "WhatIfPage", "Ctrl+4", on_live_desk=False),
    PageEntry("training", tr("Training"), "TrainingPage", "Ctrl+5", on_live_desk=False),
    PageEntry("insights", tr("Insights"), "InsightsPage", "Ctrl+6"),
)


def entry_of(key: str) -> PageEntry:
    return next(entry for entry in PAGES if entry.key == key)
