"""Starting the window, each time in a process of its own."""

import json
import os
import subprocess
import sys

import pytest

from lnloss.version import VERSION

# Plays the user: notes what the first window says and which libraries were loaded before it, then closes it.
STARTER = """
import json, sys
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow, QMessageBox
from lnloss_gui import app

class User(QObject):
    def eventFilter(self, shown, event):
        if event.type() == QEvent.Type.Show and isinstance(shown, (QMainWindow, QMessageBox)):
            text = shown.text() if isinstance(shown, QMessageBox) else "the main window"
            with open("seen.json", "w") as file:
                json.dump({"text": text, "modules": list(sys.modules)}, file)
            print("as a library might", file=sys.stderr)
            QTimer.singleShot(0, shown.close)
        return False

class Watched(QApplication):
    def __init__(self, arguments):
        super().__init__(arguments)
        self.installEventFilter(User(self))

app.QApplication = Watched
%s
sys.exit(app.main())
"""
NO_STREAMS = "sys.stdout = sys.stderr = None"


@pytest.fixture
def start(tmp_path):
    """Gives the exit status, and what the first window showed, if there was one."""

    def start(*arguments, before=""):
        command = [sys.executable, "-c", STARTER % before, *arguments]
        status = subprocess.run(command, cwd=tmp_path, timeout=120).returncode
        seen = tmp_path / "seen.json"
        return status, json.loads(seen.read_text()) if seen.exists() else None

    return start


def test_the_window_shows_before_any_heavy_library_is_loaded(start):
    status, seen = start()
    assert (status, seen["text"]) == (0, "the main window")
    assert not {"pandas", "scipy", "matplotlib", "reportlab", "docx", "xlsxwriter"} & set(seen["modules"])


def test_it_starts_with_no_streams_and_nowhere_to_write(start, tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("LNLOSS_HOME", str(tmp_path / "a file" / "home"))
    status, seen = start(before=NO_STREAMS)
    assert (status, seen["text"]) == (0, "the main window")


@pytest.mark.parametrize(
    ("arguments", "expected", "words"), [(["--version"], 0, VERSION), (["one.csv", "two.csv"], 2, "two.csv")]
)
def test_with_no_console_the_answer_comes_in_a_box(start, arguments, expected, words):
    status, seen = start(*arguments, before=NO_STREAMS)
    assert status == expected
    assert words in seen["text"]


def test_a_mistyped_self_test_does_not_wait_for_a_click(start):
    assert start("--self-test", before=NO_STREAMS) == (2, None)


def test_a_missing_file_of_its_own_is_explained_and_logged(start, lnloss_home):
    status, seen = start(before="import pathlib; app.theme.files = pathlib.Path")
    assert status == 1
    assert "Unpack the whole archive" in seen["text"]
    assert "FileNotFoundError" in (lnloss_home / "logs" / "lnloss.log").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have one")
def test_with_no_display_it_says_so():
    variables = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QPA" not in name}
    command = [sys.executable, "-c", "import sys, lnloss_gui.app; sys.exit(lnloss_gui.app.main())"]
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    assert done.returncode == 2
    assert "needs a display" in done.stderr
