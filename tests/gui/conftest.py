import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QLocale

from lnloss_gui.theme import apply_theme


@pytest.fixture(autouse=True)
def tidy_window(qapp):
    """The light theme, English numbers, garbage collected on this thread only, and no thread left behind."""
    apply_theme(qapp, "light")
    QLocale.setDefault(QLocale("en_US"))
    gc.disable()
    before = set(threading.enumerate())
    yield
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)  # all that the test made is still in the youngest generation
    started = set(threading.enumerate()) - before
    for thread in started:
        thread.join(2)
    leaked = [thread.name for thread in started if thread.is_alive()]
    assert not leaked, f"Threads outlived the test: {leaked}"
