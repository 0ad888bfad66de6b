"""What the File menu, a drop and a paste call. The rest is imported only then."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import choose_file, choose_save_path, confirm
from salesdesk.ui.common.session import Session

if TYPE_CHECKING:
    from salesdesk.ui.exchange.export_dialog import Export

_FILE_TYPES = tr("Spreadsheets (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)")


def import_file(session: Session, parent: QWidget, path: Path | None = None) -> QDialog | None:
    """Returns at once, with the dialog that it has opened."""
    path = path or choose_file(parent, tr("Import orders or history"), _FILE_TYPES)
    return _open_import(session, parent, Path(path)) if path else None


def import_text(session: Session, parent: QWidget, text: str) -> QDialog:
    return _open_import(session, parent, text)


def link_file(session: Session, parent: QWidget, path: Path | None = None) -> QDialog | None:
    """Shows what the file would change, and how it is followed."""
    from salesdesk.ui.exchange.link_dialog import LinkDialog

    path = path or choose_file(parent, tr("Link to the file that your ERP writes"), _FILE_TYPES)
    if path is None:
        return None
    dialog = LinkDialog(session, parent, path)
    dialog.open()
    return dialog


def export_template(session: Session, parent: QWidget) -> QDialog | None:
    from salesdesk.desk import exporting

    title, only = tr("Save a template to fill in"), tr("Excel workbook (*.xlsx)")
    path = choose_save_path(parent, title, tr("template.xlsx"), only)
    return _open_export(session, parent, exporting.export_template, path) if path else None


def export_orders(session: Session, parent: QWidget) -> QDialog | None:
    from salesdesk.desk import exporting

    path = _ask_where(parent, tr("Export the open orders"), tr("orders.xlsx"))
    return _open_export(session, parent, exporting.export_orders, path) if path else None


def export_history(session: Session, parent: QWidget) -> QDialog | None:
    from salesdesk.desk import exporting

    path = _ask_where(parent, tr("Export the history"), tr("history.xlsx"))
    if path is None:
        return None
    second = exporting.production_path(path)
    question = tr("Production times go to {name}, which exists. Replace it?", name=second.name)
    if second.exists() and not confirm(parent, question, tr("Replace")):
        return None
    return _open_export(session, parent, exporting.export_history, path)


def _ask_where(parent: QWidget, title: str, name: str) -> Path | None:
    return choose_save_path(parent, title, name, tr("Excel workbook (*.xlsx);;CSV (*.csv)"))


def _open_import(session: Session, parent: QWidget, source: Path | str) -> QDialog:
    from salesdesk.ui.exchange.import_dialog import ImportDialog

    dialog = ImportDialog(session, parent, source)
    dialog.open()
    return dialog


def _open_export(session: Session, parent: QWidget, export: "Export", path: Path) -> QDialog:
    from salesdesk.ui.exchange.export_dialog import ExportDialog

    dialog = ExportDialog(session, parent, export, path)
    dialog.open()
    return dialog
