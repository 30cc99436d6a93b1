"""Outside programs that read the reports as a user's own would."""

import os
import shutil
import subprocess

import pytest


def program(name):
    found = shutil.which(name)
    if not found and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    assert found, f"CI must install {name}"
    return found


def converted(paths, suffix, folder):
    """The files as LibreOffice saves them in another format."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", suffix, "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return [folder / "out" / f"{path.stem}.{suffix}" for path in paths]


def pdf_text(path, *options):
    command = [program("pdftotext"), "-enc", "UTF-8", *options, path, "-"]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
