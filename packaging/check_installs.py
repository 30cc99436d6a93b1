"""Install lnloss from a wheel, then from a git URL (the last commit), and run each away from the checkout.

python3 packaging/check_installs.py
"""

import os
import shutil
import tempfile
from pathlib import Path

from environments import ROOT, Environment, cache, locked_environment
from trials import Trials, captured

_SAMPLE = ROOT / "resources" / "lnloss_resources" / "samples" / "indemnity.csv"


def main() -> None:
    environment = locked_environment(cache("installed"), "run")
    with tempfile.TemporaryDirectory() as folder:
        for number, source in enumerate([str(environment.build_wheel(Path(folder))), f"git+{ROOT.as_uri()}"]):
            print(f"Installing {source}", flush=True)
            environment.pip("install", "--no-deps", "--force-reinstall", source)
            environment.pip("check")
            _try(environment, Path(folder, str(number)))
    print("Both installations passed.")


def _try(environment: Environment, work: Path) -> None:
    (work / "claims").mkdir(parents=True)
    shutil.copy(_SAMPLE, work / "claims" / "utf-8.csv")
    variables = os.environ | {"QT_QPA_PLATFORM": "offscreen", "LNLOSS_HOME": str(work / "home"), "PYTHONPATH": ""}
    trials = Trials(lambda name, rest: captured([str(environment.program(name)), *rest], work, variables), work)
    trials.input_formats()
    trials.reports()
    trials.self_test()


if __name__ == "__main__":
    main()
