import pytest

from lnloss_gui.main_window import MainWindow


@pytest.fixture
def window(qtbot, tidy_window):
    """The real window, at the size of a small laptop's screen. An unexpected error on a worker fails the test."""
    made = MainWindow()
    crashes = []
    made.jobs.crashed.connect(crashes.append)
    made.resize(1366, 700)
    made.show()
    made.activateWindow()
    qtbot.waitExposed(made)
    yield made
    made.close_without_saving()
    made.deleteLater()
    if crashes:
        raise crashes[0]
