"""A suspended rep and a frozen server, with the real time limits: python -m benchmarks.server

Needs Linux with PostgreSQL's programs. It starts a server of its own, and stops that with SIGSTOP.
"""

import multiprocessing
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from benchmarks.measuring import report, scratch_home
from salesdesk import load_scenario
from salesdesk.desk import corrections
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.location import parse_location
from salesdesk.support.errors import OfflineError
from salesdesk.ui.common.application import application
from salesdesk.ui.shell.main_window import MainWindow
from tests.ui.driving import shown_text, until


@contextmanager
def own_server(folder):
    """Gives its URL, and the process of its postmaster."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
    data, user = folder / "server", "postgres" if os.geteuid() == 0 else None
    data.mkdir()
    if user:
        folder.chmod(0o755)
        shutil.chown(data, user)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def run(program, *words):
        command = [programs / program, "-D", data, *words]
        subprocess.run(command, user=user, cwd="/", check=True, stdout=subprocess.DEVNULL)

    run("initdb", "--auth=trust", "--username=rep", "--no-sync")
    run("pg_ctl", "-w", "-l", data / "log", "-o", f"-h 127.0.0.1 -p {port} -k {data}", "start")
    try:
        pid = int((data / "postmaster.pid").read_text().split()[0])
        yield f"postgresql://rep@127.0.0.1:{port}/postgres", psutil.Process(pid)
    finally:
        run("pg_ctl", "-m", "immediate", "stop")


@contextmanager
def frozen(postmaster):
    postmaster.suspend()
    backends = postmaster.children()
    try:
        for each in backends:
            with suppress(psutil.NoSuchProcess):
                each.suspend()
        yield
    finally:
        for each in (*backends, postmaster):
            with suppress(psutil.NoSuchProcess):
                each.resume()


def fall_asleep_in_an_action(url):
    with Desk.open(url, rep="Sleepy") as desk:
        desk.run(lambda edit: os.kill(os.getpid(), signal.SIGSTOP))


def seconds_until(condition, since):
    until(condition, 60)
    return time.monotonic() - since


def suspended_rep(window, url):
    session = window.workspace.session
    sleeper = multiprocessing.get_context("spawn").Process(
        target=fall_asleep_in_an_action, args=(url,)
    )
    sleeper.start()
    try:
        until(lambda: psutil.Process(sleeper.pid).status() == psutil.STATUS_STOPPED, 60)
        began = time.monotonic()
        session.act(lambda edit: corrections.cancel(edit, "1003"))
        named = seconds_until(lambda: "Sleepy" in shown_text(window), began)
        report("a suspended rep is named", named, "s")
        stored = seconds_until(lambda: session.state.undo == "Cancelled 1003", began)
        report("the action that waited is stored", stored, "s", 15)
    finally:
        sleeper.kill()


def frozen_server(window, url, postmaster):
    session = window.workspace.session

    def banner():
        return "read-only" in shown_text(window)

    for what, acts in (("idle", False), ("during an action", True)):
        until(lambda: not banner())
        with frozen(postmaster):
            began = time.monotonic()
            if acts:
                session.act(lambda edit: corrections.cancel(edit, "1004"), failed=lambda _: None)
                pending = seconds_until(lambda: "not saved yet" in shown_text(window), began)
                report("the pending action is shown", pending, "s")
            report(f"a frozen server is noticed, {what}", seconds_until(banner, began), "s", 10)
    until(lambda: not banner())
    with frozen(postmaster), suppress(OfflineError):
        began = time.monotonic()
        Desk.open(url)
    report("opening a desk on it gives up", time.monotonic() - began, "s", 10)


def main():
    with scratch_home() as home, own_server(home) as (url, postmaster):
        application()
        Desk.create(url, load_scenario("sample")).close()
        window = MainWindow()
        window.show()
        window.desks.open(parse_location(url))
        until(lambda: window.workspace)
        suspended_rep(window, url)
        frozen_server(window, url, postmaster)
        window.close()


if __name__ == "__main__":
    main()
