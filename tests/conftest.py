import os

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def lnloss_home(tmp_path_factory, monkeypatch):
    """Each test has settings, recovery files and a log of its own."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LNLOSS_HOME", str(home))
    return home
