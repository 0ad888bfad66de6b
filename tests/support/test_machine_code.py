import os
import subprocess
import sys

import pytest

from salesdesk.support import machine_code
from salesdesk.support.machine_code import Kernel

# Draws a few futures, and says whether that had to be compiled.
DRAW = """
import numpy as np
from salesdesk.model.processing import GammaTime
from salesdesk.quoting.sampled import futures
from salesdesk.quoting.sampled.kernel import draws, layout
times = np.array([(4.0, 0.25, 1.0, 0.0, 0.0, 0.0, 0, 7)], layout.TIME)
print(futures.draw(GammaTime(1, 0.5), times, 5).sum(), len(draws.draw_futures.stats.cache_hits))
"""


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    monkeypatch.setattr(machine_code, "_PACKAGE", tmp_path)
    for name in ("loop.py", "lookups.py"):
        (tmp_path / name).write_text("one")
    return Kernel("trial", lambda: None, ["*.py"])


def test_importing_the_forecasts_and_the_simulator_does_not_import_numba():
    modules = "salesdesk.quoting.advice, salesdesk.simulation.questions, salesdesk.simulation.study"
    assert python(f"import sys, {modules}; print('numba' in sys.modules)") == ["False"]


def test_a_change_in_any_kernel_file_changes_the_cache_folder(kernel, tmp_path):
    before = kernel.folder()
    assert kernel.folder() == before
    assert kernel.needs_compiling()
    (tmp_path / "lookups.py").write_text("two")
    assert kernel.folder() != before


@pytest.mark.parametrize("changed", ["numba", "processor"])
def test_another_numba_or_processor_has_its_own_folder(kernel, monkeypatch, changed):
    monkeypatch.setattr(machine_code, "_toolchain", machine_code._toolchain.__wrapped__)
    before = kernel.folder()
    if changed == "numba":
        monkeypatch.setattr(machine_code.metadata, "version", lambda name: "99")
    else:
        monkeypatch.setattr(machine_code.np, "show_config", lambda mode: {"SIMD Extensions": "x"})
    assert kernel.folder() != before


def test_a_frozen_app_is_told_apart_by_its_executable(kernel, tmp_path, monkeypatch):
    program = tmp_path / "salesdesk"
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(program))
    program.write_text("old")
    before = kernel.folder()
    program.write_text("newer")
    assert kernel.folder() != before


def test_the_next_start_loads_what_this_one_compiled_unless_it_is_damaged(home):
    total, loaded = python(DRAW)
    assert loaded == "0"
    assert python(DRAW) == [total, "1"]
    (code,) = home.rglob("*.nbc")
    data = bytearray(code.read_bytes())
    data[400:1400] = os.fsencode("x" * 1000)
    code.write_bytes(data)
    assert python(DRAW) == [total, "0"]
    assert code.read_bytes() != data
