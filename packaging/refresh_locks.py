"""Bring packaging/locks in line with pyproject.toml: .venv/bin/python packaging/refresh_locks.py [--upgrade]

Versions that still fit are kept, unless uv's --upgrade or --upgrade-package NAME is given.
"""

import subprocess
import sys
import tomllib

from environments import LOCKS, ROOT

_HEADER = "# Made by packaging/refresh_locks.py, for Python 3.11 and later on Linux, Windows and macOS.\n"

# The other two follow run.txt, so what is tested is what is shipped. Hashes guard the one that releases are built from.
_OPTIONS = {
    "run": [],
    "test": ["--extra", "test", "--constraint", str(LOCKS / "run.txt")],
    "bundle": ["--extra", "bundle", "--constraint", str(LOCKS / "run.txt"), "--generate-hashes"],
}


def main(arguments: list[str]) -> None:
    backend = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["build-system"]["requires"]
    for name, options in _OPTIONS.items():
        lock = LOCKS / f"{name}.txt"
        command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "-", "--output-file", str(lock)]
        command += ["--universal", "--python-version", "3.11", "--no-header", "--no-annotate", "--quiet"]
        subprocess.run([*command, *options, *arguments], input="\n".join(backend), text=True, cwd=ROOT, check=True)
        lock.write_text(_HEADER + lock.read_text("utf-8"), "utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
