"""Keeping the book in step with a file that the ERP writes, and the ERP with the desk."""

from salesdesk.desk.store.records import Records, documents
from salesdesk.support.i18n import tr

LINK_KEY = "link/settings"


def is_linked(records: Records) -> bool:
    """For start-up: it loads nothing of the importer."""
    return records.get(documents(object), LINK_KEY) is not None


def link_summary(file_name: str) -> str:
    """What the trail, Undo and Redo call an update."""
    return tr("Updated the book from {name}", name=file_name)
