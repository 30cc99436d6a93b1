"""Run a bundle on this system through every input and report format, and through its self-test, offscreen.

python3 packaging/check_bundle.py [FOLDER]    with no folder, it builds one first
"""

import os
import tempfile
from pathlib import Path

from archives import file_hashes
from trials import Trials, bundle_to_check, captured, require, write_claim_files


def main() -> None:
    bundle = bundle_to_check()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        write_claim_files(work)
        variables = os.environ | {"QT_QPA_PLATFORM": "offscreen", "LNLOSS_HOME": str(work / "home")}
        Trials(lambda name, arguments: captured([str(bundle / name), *arguments], work, variables), work).everything()
    listed = set((bundle / "SHA256SUMS.txt").read_text("utf-8").splitlines())
    found = {f"{digest}  {name}" for name, digest in file_hashes(bundle).items() if name != "SHA256SUMS.txt"}
    require(listed == found, f"the bundle differs from SHA256SUMS.txt: {sorted(listed ^ found)}")
    print("The bundle passed.")


if __name__ == "__main__":
    main()
