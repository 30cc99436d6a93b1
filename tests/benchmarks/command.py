"""`lnloss fit` as a whole process, against a process that only imports pandas and reads the clean file."""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.ratios import Ratio

_ROWS = 1_000_000
_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1])"
# The peak is read from inside, since a child's resource usage starts at its parent's.
_LNLOSS = """
import sys, pathlib
from lnloss.cli import main
status = main()
if sys.platform == "linux":
    print(pathlib.Path("/proc/self/status").read_text(), file=sys.stderr)
sys.exit(status)
"""
_OPTIONS = "--column loss --amounts losses --deductible 500 --limit 100000 --limit-is max-loss --json"
_LINES = "Motor", "Property", "Liability", "Marine"
_CONTINENTAL = str.maketrans(",.", ".,")


def write_claims(path, rows, continental=False):
    """Six columns. Continental: the same data with semicolons, grouping, decimal commas and euro signs."""
    generator = np.random.default_rng(1)
    separator = ";" if continental else ","
    money = (lambda value: f"{value:,.2f} €".translate(_CONTINENTAL)) if continental else "{:.2f}".format
    with path.open("w", encoding="utf-8") as file:
        print("claim", "date", "line", "deductible", "limit", "loss", sep=separator, file=file)
        for start in range(0, rows, _ROWS):
            count = min(_ROWS, rows - start)
            columns = (
                (f"C{number:08}" for number in range(start, start + count)),
                (np.datetime64("2015-01-01") + generator.integers(3650, size=count)).astype(str).tolist(),
                generator.choice(_LINES, count).tolist(),
                generator.choice([money(value) for value in (250, 500, 1000)], count).tolist(),
                generator.choice([money(value) for value in (100_000, 250_000)], count).tolist(),
                map(money, generator.lognormal(9, 1.6, count).tolist()),
            )
            file.writelines(separator.join(cells) + "\n" for cells in zip(*columns, strict=True))


def _run(code, *arguments):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done


def _fit(path, rows):
    seconds, done = _run(_LNLOSS, "fit", path, *_OPTIONS.split())
    results = json.loads(done.stdout)
    assert results["data"]["rows"] == rows
    assert abs(results["fits"][0]["theta"] - 9) < 0.01
    return seconds, done.stderr


def measure():
    with tempfile.TemporaryDirectory() as folder:
        clean, continental, large = (Path(folder, name) for name in ("clean.csv", "continental.csv", "large.csv"))
        write_claims(clean, _ROWS)
        write_claims(continental, _ROWS, continental=True)
        # In turns, so that a busy spell slows all three.
        turns = [(_run(_PANDAS, clean)[0], _fit(clean, _ROWS)[0], _fit(continental, _ROWS)[0]) for _ in range(5)]
        pandas, ours, ours_continental = map(min, zip(*turns, strict=True))
        yield Ratio("lnloss fit, 1,000,000 clean rows / pandas reading them", ours, pandas, "s", 2)
        yield Ratio("The same with semicolons, decimal commas and euro signs", ours_continental, pandas, "s", 4)
        write_claims(large, 10 * _ROWS)
        seconds, status = min(_fit(large, 10 * _ROWS) for _ in range(2))
        yield Ratio("lnloss fit, 10,000,000 rows / 1,000,000", seconds, ours, "s", 12)
        if peak := re.search(r"VmHWM:\s*(\d+)", status):
            yield Ratio("lnloss fit, 10,000,000 rows, peak memory / 3 GB", int(peak[1]) * 1024 / 1e6, 3000, "MB", 1)
