"""Crashes, kills and unexpected errors."""

import signal
import sys
import time

import pytest
from attrs import evolve

from meetpass import read_line, write_line
from meetpass.line.editing.copying import repeat_trains
from meetpass_gui.mishaps import Mishaps
from tests.gui.processes import running
from tests.line.editing.lines import valley

EDIT = "import attrs; document.apply('Edit', attrs.evolve(document.line, name='Edited')); print()"


def recovery_files(user_folder):
    return sorted((user_folder / "recovery").glob("*.json"))


@pytest.fixture
def path(tmp_path):
    write_line(valley(), tmp_path / "valley.json")
    return tmp_path / "valley.json"


def test_each_edit_reaches_the_recovery_file_and_saving_removes_it(planner, user_folder):
    def names():
        return [read_line(file).name for file in recovery_files(user_folder)]

    for name in ("One", "Two"):
        planner.document.apply("Rename", evolve(planner.line, name=name))
        planner.qtbot.waitUntil(lambda name=name: names() == [name])
    planner.keys("Ctrl+S")
    planner.qtbot.waitUntil(lambda: not list((user_folder / "recovery").iterdir()))


def test_work_is_offered_after_a_kill_but_not_while_its_process_lives(user, user_folder, path):
    with running(path, EDIT):
        user.qtbot.waitUntil(lambda: bool(recovery_files(user_folder)))
        assert not user.window.files.offer_recovery()
    user.dialogs.press("Later")
    user.window.begin(None)
    user.dialogs.press("Recover")
    user.menu("File", "Recover Unsaved Work")
    assert "valley.json" in user.dialogs.messages[0]
    assert (user.line, user.document.path) == (valley(name="Edited"), path)
    assert user.window.isWindowModified()
    assert len(recovery_files(user_folder)) == 1
    user.keys("Ctrl+S", "Ctrl+Q")
    assert (read_line(path).name, recovery_files(user_folder)) == ("Edited", [])


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_the_application_and_keeps_the_work(user, user_folder, path):
    with running(path, EDIT) as process:
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130
    assert read_line(recovery_files(user_folder)[0]).name == "Edited"
    user.dialogs.press("Discard")
    user.window.begin(None)
    assert list((user_folder / "recovery").iterdir()) == []


def test_a_kill_during_saving_leaves_a_whole_file(path):
    line = repeat_trains(valley(), ["1", "2"], 7200, 100)
    write_line(line, path)
    script = (
        "import attrs, itertools\n"
        "for n in itertools.count():\n"
        "    document.apply('Edit', attrs.evolve(document.line, name=str(n)))\n"
        "    window.files.save()\n"
        "    print(n)"
    )
    with running(path, script) as process:
        # What a reader sees at any moment is what a kill at that moment would leave.
        end = time.monotonic() + 0.5
        while time.monotonic() < end:
            assert path.read_bytes().endswith(b"}\n")
        process.kill()
    assert read_line(path).trains == line.trains
    assert read_line(path).name.isdigit()


def test_a_kill_between_writing_and_renaming_leaves_the_old_file(path):
    script = f"{EDIT}; import os; os.fsync = lambda _: os._exit(9); window.files.save()"
    with running(path, script) as process:
        assert process.wait(20) == 9
    assert read_line(path) == valley()


def test_a_disk_that_fills_up_part_way_leaves_the_old_file(planner, path):
    resource = pytest.importorskip("resource")
    planner.document.apply("Repeat", repeat_trains(planner.line, ["7"], 3600, 2000))
    planner.dialogs.press("Cancel")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        saved = planner.window.files.save()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (saved, planner.document.modified) == (False, True)
    assert (read_line(path), list(path.parent.iterdir())) == (valley(), [path])


def test_an_unexpected_error_gives_a_dialog_and_a_log(planner, user_folder):
    planner.document.apply("Rename", evolve(planner.line, name="Precious"))
    mishaps = Mishaps(planner.window, planner.window.files.recovery.flush)
    planner.dialogs.press("OK")
    for _ in range(3):
        try:
            raise TypeError("a slip")
        except TypeError:
            mishaps.report(*sys.exc_info())
    planner.qtbot.waitUntil(lambda: not planner.dialogs.waiting)
    assert "Your work is still open" in planner.dialogs.messages[0]
    assert (user_folder / "meetpass.log").read_text().count("TypeError: a slip") == 1
    assert read_line(recovery_files(user_folder)[0]) == planner.line
