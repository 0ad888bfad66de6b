import pytest

import run


@pytest.mark.parametrize("needed", [False, True])
def test_wheels_are_preferred_and_the_window_does_without_the_driver(needed, tmp_path, monkeypatch):
    commands = []

    def succeeds(command, quietly=False):
        commands.append(command)
        return not command[-1].endswith("[postgresql]")

    (tmp_path / "python").touch()
    for name, value in (
        ("ENVIRONMENT", tmp_path),
        ("PYTHON", tmp_path / "python"),
        ("succeeds", succeeds),
    ):
        monkeypatch.setattr(run, name, value)
    if needed:
        with pytest.raises(SystemExit):
            run.install_python_packages("postgresql", needed)
    else:
        run.install_python_packages("postgresql", needed)
        assert commands[-1][-1] == str(run.ROOT)
    assert all("--prefer-binary" in each for each in commands if "install" in each)
    assert (tmp_path / "installed-postgresql").exists() != needed
