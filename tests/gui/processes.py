"""Runs the application in a process of its own."""

import subprocess
import sys
from contextlib import contextmanager

_SCRIPT = """
import sys
from meetpass_gui import app, main_window

begin = main_window.MainWindow.begin

def begin_and_act(window, *arguments):
    begin(window, *arguments)
    exec(sys.argv[2], {"window": window, "document": window.document})

main_window.MainWindow.begin = begin_and_act
sys.exit(app.main([sys.argv[1]]))
"""


@contextmanager
def running(path, script):
    """`script` runs once the file is open. The block starts when it has printed a row."""
    command = [sys.executable, "-u", "-c", _SCRIPT, str(path), script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline()
            yield process
        finally:
            process.kill()
