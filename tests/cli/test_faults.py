"""A save or an export that is cut short leaves the old file whole."""

import subprocess
import sys

import pytest

from tests.command import SAMPLE

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")

# Past the limit a write fails, as on a full disk; or, with the signal's default action, kills the process there.
LIMITED = """
import resource, signal, sys
import lnloss.reports.fonts
from lnloss.cli import main
sys.dont_write_bytecode = True
signal.signal(signal.SIGXFSZ, signal.{action})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
sys.exit(main())
"""


@pytest.mark.parametrize("action", ["SIG_DFL", "SIG_IGN"], ids=["killed", "disk full"])
@pytest.mark.parametrize(("option", "name"), [("--save", "work.lnloss"), ("--report", "report.xlsx")])
def test_the_old_file_stays_whole(tmp_path, action, option, name):
    target = tmp_path / name
    target.write_bytes(b"last month's")
    arguments = ["fit", SAMPLE, "--method", "mle", "--bootstrap", "0", option, target]
    done = subprocess.run([sys.executable, "-c", LIMITED.format(action=action), *arguments], capture_output=True)
    assert target.read_bytes() == b"last month's"
    if action == "SIG_DFL":
        assert done.returncode < 0
    else:
        assert (done.returncode, b"full" in done.stderr, b"Traceback" in done.stderr) == (2, True, False)
        assert list(tmp_path.iterdir()) == [target]
