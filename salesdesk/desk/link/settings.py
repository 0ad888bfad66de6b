"""What a desk is linked to, and how far it has followed that file."""

from datetime import datetime

from salesdesk.desk.edit import Edit
from salesdesk.desk.importing.file_memory import Scope, write_seen
from salesdesk.desk.link import LINK_KEY
from salesdesk.desk.store.records import Records, documents
from salesdesk.exchange import Choices
from salesdesk.model.checks import Frozen
from salesdesk.support.i18n import tr

_APPLIED = "link/applied"


class LinkOptions(Frozen, frozen=True, kw_only=True):
    complete: bool = False
    """The file lists all open orders."""
    automatic: bool = False
    """The window applies changes without a click."""
    dates_path: str = ""
    """Where promised and forecast dates are written for the ERP."""

    @property
    def scope(self) -> Scope:
        return "complete" if self.complete else "linked"


class Link(Frozen, frozen=True, kw_only=True):
    path: str
    options: LinkOptions
    choices: Choices
    """The link's own, so that a one-off import of a like file does not change them."""
    headings: tuple[str, ...]
    signature: str


class FileVersion(Frozen, frozen=True, kw_only=True):
    digest: str
    written_at: datetime
    ends_with_line_break: bool = False
    last_row_is_short: bool = False


def read_link(records: Records) -> Link | None:
    return records.get(documents(Link), LINK_KEY)


def read_applied(records: Records) -> FileVersion | None:
    """The version of the file that the book last followed."""
    return records.get(documents(FileVersion), _APPLIED)


def write_link(records: Records, link: Link | None, applied: FileVersion | None) -> None:
    """Kept out of the trail: after an undo of this, the file would be applied again."""
    unnoted = Records(records.connection)
    unnoted.put(documents(Link), LINK_KEY, link)
    unnoted.put(documents(FileVersion), _APPLIED, applied)


def unlink(edit: Edit) -> None:
    """An action. The orders stay."""
    write_link(edit.records, None, None)
    write_seen(edit.records, {})
    edit.action_type, edit.summary = "fixed", tr("Removed the link to the ERP's file")
