"""Run, test or build lnloss on a machine that has only Python 3.11 or later.

  python3 packaging/bootstrap.py run [FILE]          open the window
  python3 packaging/bootstrap.py test [PYTEST ARGS]  run the tests, with no display
  python3 packaging/bootstrap.py build [--sign CMD]  make dist/lnloss and its archive

Each first installs the locked versions of what it needs; further arguments are passed on.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 (this is the file that an older Python meets)
    sys.exit("lnloss needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")

import os
import subprocess

import system_packages
from environments import ROOT, cache, development_environment, locked_environment


def run(arguments: list[str]) -> int:
    environment = development_environment("run")
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        sys.exit(
            "lnloss is installed, but there is no display to open its window on. Run this from a desktop session, "
            f"or use the command line: {environment.program('lnloss')} --help"
        )
    return subprocess.call([environment.program("lnloss-gui"), *arguments])


def test(arguments: list[str]) -> int:
    command = [str(development_environment("test").python), "-m", "pytest", "-n", "auto", *arguments]
    return subprocess.call(command, cwd=ROOT, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"})


def build(arguments: list[str]) -> int:
    system_packages.require("binutils")
    environment = locked_environment(cache("bundle"), "bundle")
    environment.install_wheel()
    return subprocess.call([environment.python, ROOT / "packaging" / "bundle.py", *arguments])


def main(arguments: list[str]) -> int:
    action = {"run": run, "test": test, "build": build}.get(arguments[0] if arguments else "")
    if action is None:
        print(__doc__)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    try:
        system_packages.require_qt()
        return action(arguments[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(f"Setting up failed; the cause is above. The step was: {subprocess.list2cmdline(error.cmd)}")
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
