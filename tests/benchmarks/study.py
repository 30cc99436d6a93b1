"""The whole published study, against NumPy drawing and sorting as many standard normals."""

import subprocess
import sys

import numpy as np

from lnloss.settings.study import PUBLISHED
from lnloss.simulation.study import run_study
from tests.benchmarks.ratios import Ratio, best_time

# A process of its own, so that the peak is the study's and no other benchmark's.
_PEAK_MEGABYTES = """
import re, pathlib
from lnloss.settings.study import PUBLISHED
from lnloss.simulation.study import run_study
for study in PUBLISHED:
    run_study(study)
print(int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) * 1024 / 1e6)
"""


def run_published():
    for study in PUBLISHED:
        run_study(study)


def draw_and_sort():
    generator = np.random.default_rng(1)
    for study in PUBLISHED:
        for n in study.sizes:
            generator.standard_normal((study.samples, n)).sort(axis=1)


def measure():
    yield Ratio("Published study / draw and sort", best_time(run_published, 2), best_time(draw_and_sort, 2), "s", 5)
    if sys.platform == "linux":
        peak = subprocess.run([sys.executable, "-c", _PEAK_MEGABYTES], capture_output=True, text=True, check=True)
        yield Ratio("Published study, peak memory / 1 GB", float(peak.stdout), 1000, "MB", 1)
