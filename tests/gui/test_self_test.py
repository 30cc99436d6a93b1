import subprocess
import sys

from lnloss_gui.tabs.catalogue import TABS


def self_test(folder, before=""):
    code = f"import sys; from lnloss_gui.app import main; {before}sys.exit(main())"
    return subprocess.run([sys.executable, "-c", code, "--self-test", folder], capture_output=True, timeout=900)


def test_it_passes_and_leaves_its_evidence(tmp_path):
    done = self_test(tmp_path)
    assert done.returncode == 0, done.stdout
    assert {path.name for path in tmp_path.iterdir()} == {
        *(f"{key}.png" for key in TABS),
        "report.pdf",
        "self-test.txt",
    }


def test_a_wrong_figure_fails_it(tmp_path):
    done = self_test(tmp_path, "from lnloss_gui.self_test import _PUBLISHED as p; p['per-payment'] = 9.4279, 1.5909; ")
    assert done.returncode == 1
    assert "FAILED: the table shows theta 9.4278" in (tmp_path / "self-test.txt").read_text(encoding="utf-8")
