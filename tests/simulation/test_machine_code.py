import os
import subprocess
import sys
from pathlib import Path

from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation import machine_code
from salesdesk.simulation.runs import needs_compiling, simulate


def python(code, **environment):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_importing_the_simulator_does_not_import_numba():
    modules = "salesdesk.simulation.questions, salesdesk.simulation.study"
    assert python(f"import sys, {modules}; print('numba' in sys.modules)") == "False"


def test_a_change_in_any_kernel_file_changes_the_cache_folder(tmp_path, home):
    for name in ("loop.py", "lookups.py"):
        (tmp_path / name).write_text("one")
    before = machine_code.code_folder(tmp_path)
    assert before.is_relative_to(home / "cache")
    assert machine_code.code_folder(tmp_path) == before
    (tmp_path / "lookups.py").write_text("two")
    assert machine_code.code_folder(tmp_path) != before


def test_a_frozen_app_without_sources_is_told_apart_by_its_executable(tmp_path, monkeypatch):
    program = tmp_path / "salesdesk"
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(program))
    program.write_text("old")
    before = machine_code.code_folder(tmp_path / "missing")
    program.write_text("newer")
    assert machine_code.code_folder(tmp_path / "missing") != before


def test_the_next_start_loads_what_this_one_compiled():
    from salesdesk.simulation.kernel.loop import advance

    profit = simulate(load_bundled("case1")).profit.mean
    assert not needs_compiling()
    assert len(advance.signatures) == 1
    code = (
        "from salesdesk.model.scenario_file import load_bundled\n"
        "from salesdesk.simulation.runs import needs_compiling, simulate\n"
        "print(needs_compiling(), simulate(load_bundled('case1')).profit.mean)\n"
        "from salesdesk.simulation.kernel.loop import advance\n"
        "print(len(advance.stats.cache_hits))"
    )
    first_home = str(Path(advance.stats.cache_path).parents[2])
    assert python(code, SALESDESK_HOME=first_home).split() == ["False", str(profit), "1"]
