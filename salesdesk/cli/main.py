"""Reads the command and hands over to its module. Without one, opens the window."""

import argparse
import atexit
import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from salesdesk import __version__
from salesdesk.cli.status_line import status_line
from salesdesk.support.collector import collector_paused
from salesdesk.support.errors import SalesdeskError

# Each module has `configure(parser)` and `run(arguments)`, and is imported only when called.
# Slow work reports to `arguments.progress`.
COMMANDS = {
    "solve": ("solve", "solve a scenario's first-come-first-served problem"),
    "quote": ("quote", "quote one inquiry, and price a deadline"),
    "init": ("init", "make a desk from a scenario"),
    "orders": ("orders", "list a desk's open orders"),
    "save-quote": ("save_quote", "quote an inquiry, and keep the quote until it is answered"),
    "book": ("book", "book a saved quote, or an order at the best date or at a given one"),
    "progress": ("progress", "record that an order's step has ended or begun"),
    "worklist": ("worklist", "list what each work centre should do, in sequence"),
    "redate": ("redate", "propose new dates for the orders at risk"),
    "weekly": ("weekly", "report the load, orders at risk, quotes waiting and promises kept"),
    "simulate": ("simulate", "simulate quoting rules on the same customers"),
    "study": ("study", "compute the paper's Table 2 beside the printed one"),
    "report": ("report", "write the two-page PDF for management"),
    "import": ("importing", "read orders, past quotes or a production log from a spreadsheet"),
    "export": ("exporting", "write the book, the history, the dates or a template"),
    "link": ("link", "link the desk to a file of open orders that the ERP writes"),
    "sync": ("sync", "bring the book in step with the linked file, and write the dates"),
    "fit": ("fit", "estimate the shop's parameters from its history"),
    "backtest": ("backtest", "try the desk's forecasts on the shop's own record"),
    "copy": ("copy", "copy a desk, between SQLite and PostgreSQL too"),
    "check": ("check", "read every record of a desk, and exit with 2 if it is damaged"),
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with collector_paused():
        arguments = _parser(words).parse_args(words)
    try:
        if arguments.command is None:
            from salesdesk.ui.app import run_window

            return run_window(arguments.window_desk)
        # Python would search all that is left for cycles, only to end.
        atexit.register(gc.freeze)
        with status_line(f"salesdesk {arguments.command}") as arguments.progress:
            arguments.run(arguments)
        # A short result is still in the buffer, and would fail only as Python exits.
        print(end="", flush=True)
    except SalesdeskError as error:
        print(f"salesdesk: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        _flush_or_discard_output()
        if not _is_closed_pipe(error):
            cause = ": ".join(str(part) for part in (error.filename, error.strerror) if part)
            print(f"salesdesk: {cause or error}", file=sys.stderr)
            return 2
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    """The reader, such as `head`, has had enough. Windows calls that an invalid argument."""
    on_windows = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def _flush_or_discard_output() -> None:
    """Python would otherwise fail on the same output again as it exits."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="salesdesk",
        description="Quotes the delivery date that earns most. With no command, opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"salesdesk {__version__}")
    parser.add_argument(
        "--desk", dest="window_desk", metavar="DESK", help="the file or PostgreSQL URL to open"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name in words:
            module = import_module(f"salesdesk.cli.{module_name}")
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.set_defaults(run=module.run)
    return parser
