"""Starts the window."""

import argparse
import multiprocessing
import os
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from lnloss.version import VERSION
from lnloss_gui import storage, theme
from lnloss_gui.collector import Collector
from lnloss_gui.crashes import CrashReporter
from lnloss_gui.main_window import MainWindow

_NO_DISPLAY = (
    "lnloss-gui needs a display, and none was found. Start it from a desktop, or use the command line: lnloss --help"
)


def main() -> int:
    multiprocessing.freeze_support()
    for stream in ("stdout", "stderr"):  # a windowed program on Windows has neither
        if getattr(sys, stream) is None:
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    parser = argparse.ArgumentParser(prog="lnloss-gui", description="Fit claim-severity models.")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="claims, or a project")
    parser.add_argument(
        "--self-test",
        type=Path,
        metavar="DIR",
        help="run the sample through the window, save screenshots and a report in DIR, and exit with 0 if all is well",
    )
    parser.add_argument("--version", action="version", version=f"lnloss {VERSION}")
    options = parser.parse_args()
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        print(_NO_DISPLAY, file=sys.stderr)
        return 2

    application = QApplication(sys.argv[:1])
    application.setApplicationName("lnloss")
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("lnloss")
    Collector(application)
    if options.self_test:
        from lnloss_gui.self_test import self_test

        return self_test(application, options.self_test)
    reporter = CrashReporter(application)
    reporter.install()
    theme.apply_theme(application, storage.theme())
    window = MainWindow()
    window.jobs.crashed.connect(reporter.report)
    reporter.reported.connect(window.recovery.keep)
    window.show()
    QTimer.singleShot(50, window, lambda: window.start(options.file))
    return application.exec()
