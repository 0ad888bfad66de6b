"""Writing the book and the history to files."""

from pathlib import Path

from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_production, read_quotes
from salesdesk.exchange import (
    dates_sheet,
    orders_sheet,
    production_sheet,
    quotes_sheet,
    write_sheet,
    write_template,
)
from salesdesk.quoting.risk import forecast
from salesdesk.support.progress import Progress, part_of, unwatched

# For each file written, how many orders, quotes or log rows it holds.
Written = dict[Path, int]


def export_orders(desk: Desk, path: Path, progress: Progress = unwatched) -> Written:
    current = desk.state()
    time = current.scenario.time
    book = current.book.as_of(desk.clock(), time, current.scenario.policy)
    orders = [order for order in book.orders if order.status == "open"]
    write_sheet(path, orders_sheet(orders, current.scenario), time, progress)
    return {path: len(orders)}


def export_history(desk: Desk, path: Path, progress: Progress = unwatched) -> Written:
    """The quotes go to `path`. Production times, if there are any, go to a file beside it."""
    time = desk.state().scenario.time
    quotes, log = desk.read(read_quotes), desk.read(read_production)
    split = len(quotes) / max(len(quotes) + len(log), 1)
    write_sheet(path, quotes_sheet(quotes), time, part_of(progress, 0, split))
    if not log:
        return {path: len(quotes)}
    write_sheet(production_path(path), production_sheet(log), time, part_of(progress, split, 1))
    return {path: len(quotes), production_path(path): len(log)}


def export_dates(desk: Desk, path: Path, progress: Progress = unwatched) -> Written:
    """Each open order's promised and forecast dates."""
    situation = desk.situation()
    sheet = dates_sheet(forecast(situation), situation.time, situation.now)
    write_sheet(path, sheet, situation.time, progress)
    return {path: len(sheet.rows)}


def export_template(desk: Desk, path: Path, progress: Progress = unwatched) -> Written:
    write_template(path, desk.state().scenario)
    return {path: 0}


def production_path(path: Path) -> Path:
    return path.with_name(f"{path.stem}-production{path.suffix}")
