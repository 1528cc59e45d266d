import importlib.util
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system packages")


@pytest.fixture
def bootstrap(monkeypatch):
    """The set-up script on a Debian that lacks one library, with its commands only noted."""
    path = Path(__file__).parent.parent / "packaging/bootstrap.py"
    spec = importlib.util.spec_from_file_location("bootstrap", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.commands = []
    monkeypatch.setattr(module, "can_load", lambda library: library != "libxcb-icccm.so.4")
    monkeypatch.setattr(module.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(module.subprocess, "call", lambda words, **_: module.commands.append(words))
    return module


def test_root_gets_the_missing_library_installed(bootstrap, monkeypatch):
    monkeypatch.setattr(bootstrap.os, "geteuid", lambda: 0)
    bootstrap.install_system_packages()
    assert bootstrap.commands[-1][:4] == ["apt-get", "install", "-y", "libxcb-icccm4"]


def test_anyone_else_gets_the_line_that_installs_it(bootstrap, monkeypatch):
    monkeypatch.setattr(bootstrap.os, "geteuid", lambda: 1000)
    with pytest.raises(
        SystemExit, match="sudo apt-get update && sudo apt-get install -y libxcb-icccm4"
    ):
        bootstrap.install_system_packages()
    assert bootstrap.commands == []


@pytest.mark.parametrize("display", ["", ":0"])
def test_the_example_is_exported_only_without_a_display(bootstrap, monkeypatch, display):
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    bootstrap.open_application([])
    (command,) = bootstrap.commands
    assert Path(command[3]).is_file()
    assert ("--export" in command) == (not display)
