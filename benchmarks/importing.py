"""Import's speed and memory, and the fit's round trip: python -m benchmarks.importing"""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

from tests.exchange.files import empty_desk

RELEASE_1_1 = "5b923f2"
FIRST = datetime(2021, 1, 4, 8)
CLASSES = ("Rush", "Standard", "Economy")


def orders(count, rng):
    yield ["Order", "Customer", "Class", "Size", "Order date", "Due", "Shipped", "Total", "Town"]
    for number in range(count):
        day = FIRST + timedelta(days=number * 2000 // count)
        dates = [f"{day + timedelta(days):%d/%m/%Y}" for days in (0, 14, 12)]
        if number >= 0.96 * count:
            dates[2] = "NULL"
        who = [f"Customer {rng.randrange(3000)}", rng.choice(CLASSES), rng.randint(1, 4)]
        yield [f"SO-{number}", *who, *dates, f"{rng.uniform(100, 90_000):,.2f}", "Sampletown"]


def quotes(count, rng):
    yield ["Quote", "Date", "Customer", "Class", "Size", "Lead time", "Outcome", "Revenue", "Rep"]
    for number in range(count):
        at = FIRST + timedelta(minutes=25 * number)
        who = [f"Customer {rng.randrange(3000)}", rng.choice(CLASSES), rng.randint(1, 4)]
        days = rng.randint(1, 25)
        outcome = "won" if days < rng.uniform(3, 25) else "lost"
        yield [f"Q{number}", at, *who, days, outcome, round(rng.uniform(100, 9000), 2), "rep"]


def production(count, rng):
    yield ["Job", "Activity", "Start", "End", "Worker"]
    for number in range(count):
        start = FIRST + timedelta(minutes=25 * number)
        end = start + timedelta(minutes=rng.randint(10, 400))
        yield [f"J{number // 5}", rng.choice(["Turning", "Grinding"]), start, end, "W1"]


def write(path, rows):
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    page = book.create_sheet()
    for row in rows:
        page.append(row)
    book.save(path)


def command(*words, source=None):
    """Seconds on the clock, CPU seconds, peak megabytes and output of a whole process."""
    began = time.perf_counter()
    line = [sys.executable, "-m", "salesdesk", *map(str, words), "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(line, cwd=source, **pipes) as process:
        output = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]
    cpu = usage.ru_utime + usage.ru_stime
    return time.perf_counter() - began, cpu, usage.ru_maxrss / 1024, output


def new_desk(folder):
    return empty_desk(
        Path(tempfile.mkdtemp(dir=folder), "a.desk"), lambda: datetime.now().astimezone()
    )


def whole_imports(folder):
    print("Whole command. Target for 100,000 rows: 10 s and 500 MB, at most 10 times 10,000's time")
    for make, suffix in (
        (orders, ".csv"),
        (quotes, ".csv"),
        (production, ".csv"),
        (quotes, ".xlsx"),
    ):
        for count in (10_000, 100_000):
            path = folder / f"{make.__name__}{count}{suffix}"
            write(path, make(count, random.Random(1)))
            with new_desk(folder) as desk:
                where = desk.location.path
            seconds, cpu, megabytes, output = command(
                "import", make.__name__, path, "--desk", where
            )
            result = json.loads(output)
            assert result["new"] + len(result["skipped"]) == result["rows_read"] == count
            print(f"  {path.name:22} {seconds:5.1f} s ({cpu:.1f} s CPU) {megabytes:4.0f} MB")


def refusals(folder):
    """After the others: a child's peak of memory is never below this process's."""
    with new_desk(folder) as desk:
        where = desk.location.path
    for name, data in (
        ("too many rows", b"a,b\n" * 1_000_000),
        ("too large", b"a,b,c" * 12_000_000),
        ("one 40 MB cell", b"Order,Due\nA," + b"x" * 40_000_000),
        ("no table", random.Random(1).randbytes(40_000_000)),
    ):
        (path := folder / "refused.csv").write_bytes(data)
        seconds, cpu, _, output = command("import", "orders", path, "--desk", where)
        print(f"  {name:22} {seconds:5.1f} s ({cpu:.1f} s CPU): {output.split(': ')[-1].strip()}")


def against_release(folder, rounds=7):
    """In turns, since the machine's speed drifts. The first round only fills the caches."""
    (old := folder / "release").mkdir()
    archive = subprocess.run(["git", "archive", RELEASE_1_1], capture_output=True, check=True)
    subprocess.run(["tar", "x", "-C", old], input=archive.stdout, check=True)
    print(f"100,000 rows, median of {rounds}. Target: no more time or memory than 1.1.0")
    for path in sorted(folder.glob("*100000.*")):
        runs = {old: [], Path.cwd(): []}
        for _ in range(rounds + 1):
            for source, found in runs.items():
                desk = Path(tempfile.mkdtemp(dir=folder), "a.desk")
                command("init", desk, "--scenario", "sample", source=source)
                kind = path.stem.removesuffix("100000")
                *figures, output = command("import", kind, path, "--desk", desk, source=source)
                assert json.loads(output)["stored"]
                found.append(figures)
        medians = (map(median, zip(*found[1:], strict=True)) for found in runs.values())
        said = ("{:.2f} s ({:.2f} s CPU) {:.0f} MB".format(*each) for each in medians)
        print("  {:22} 1.1.0: {}; now: {}".format(path.name, *said))


def window(folder):
    """The longest that the window goes without handling events."""
    from salesdesk.ui.common.application import application

    app = application(headless=True)
    from salesdesk.ui.common.session import LoadedDesk, Session
    from salesdesk.ui.exchange.actions import import_file
    from salesdesk.ui.insights.page import InsightsPage

    def watch(name, until):
        began = last = time.perf_counter()
        longest = 0.0
        while not until():
            app.processEvents()
            time.sleep(0.005)
            longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
        print(f"  {name:22} {last - began:5.1f} s, longest pause {1000 * longest:.0f} ms")

    print("The window, on 100,000 quotes. Target: it does not freeze")
    session = Session(LoadedDesk.of(new_desk(folder)))
    page = InsightsPage(session)
    dialog = import_file(session, page, folder / "quotes100000.xlsx")
    watch("preview", lambda: dialog.plan)
    dialog.import_button.click()
    watch("up to half way", lambda: dialog.storing.value() > 500)
    dialog.reject()
    watch("cancel", lambda: not session.writing)
    dialog.import_button.click()
    watch("import", lambda: not session.writing)
    page.show()
    watch("Insights", page.tabs.isVisible)
    page.tabs.setCurrentWidget(page.fit)
    watch("fit", lambda: page.fit.proposal)
    page.fit.runner.cancel()
    session.close()


def round_trip():
    from tests.fitting.round_trip import TRUE, WRONG, fitted_shop, profit_under

    best = profit_under(TRUE)
    shares = [profit_under(fitted_shop(seed)) / best for seed in range(1, 21)]
    print("Round trip, 20 histories of 2,000 inquiries. Target: 97% of the true parameters' profit")
    print(f"  before fitting {profit_under(WRONG) / best:.1%}")
    print(f"  fitted: mean {sum(shares) / len(shares):.1%}, worst {min(shares):.1%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        whole_imports(Path(scratch))
        against_release(Path(scratch))
        refusals(Path(scratch))
        window(Path(scratch))
    round_trip()
