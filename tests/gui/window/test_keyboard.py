import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QRadioButton, QScrollArea, QWidget

from lnloss_gui.tabs.catalogue import TABS
from tests.gui.driving import control, open_sample, settle, show_tab


def lap(qtbot, window, key=Qt.Key.Key_Tab):
    """The controls that a key visits on its way from the tabs back to them. Each must be on view as it is reached."""
    bar, visited = window.tabs.tabBar(), []
    qtbot.waitUntil(window.isActiveWindow)
    bar.setFocus()
    while True:
        qtbot.keyClick(QApplication.focusWidget(), key)
        widget = QApplication.focusWidget()
        if widget is bar:
            return visited
        assert widget not in visited
        for area in window.findChildren(QScrollArea):
            if area.widget().isAncestorOf(widget):
                assert area.rect().intersects(widget.rect().translated(widget.mapTo(area, QPoint())))
        visited.append(widget)


@pytest.mark.parametrize("key", TABS)
def test_tab_reaches_every_control_with_the_options_first_and_shift_tab_retraces_it(qtbot, window, key):
    open_sample(qtbot, window)
    tab = show_tab(qtbot, window, key)
    visited = lap(qtbot, window)
    for widget in tab.findChildren(QWidget):
        wanted = isinstance(widget, QAbstractButton | QComboBox) and not isinstance(widget, QRadioButton)
        assert widget in visited or not (wanted and widget.isVisible() and widget.isEnabled())
    before_next = visited[1 : visited.index(tab.next_button)]
    assert before_next == [widget for widget in visited if tab.options.isAncestorOf(widget)]
    assert not any(isinstance(widget, QScrollArea) for widget in visited)  # it would not show the focus
    assert lap(qtbot, window, Qt.Key.Key_Backtab) == visited[::-1]


def test_tab_stops_at_the_answer_given(qtbot, window):
    open_sample(qtbot, window)
    show_tab(qtbot, window, "contract")
    assert [each.isChecked() for each in lap(qtbot, window) if isinstance(each, QRadioButton)] == [True] * 3


def test_enter_presses_a_button_and_a_new_tab_starts_from_the_top(qtbot, window):
    open_sample(qtbot, window)
    control(qtbot, window, Qt.Key.Key_3)
    window.tab("fit").next_button.setFocus()
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    settle(qtbot, window)
    assert window.current_key == "diagnostics"
    assert window.tabs.tabBar().hasFocus()
