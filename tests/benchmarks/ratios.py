"""A figure of ours beside the one it is held against, both from the same run."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    job: str
    ours: float
    theirs: float
    unit: str
    bar: float  # the most that ours/theirs may be or, if `faster`, the least that theirs/ours must be
    faster: bool = False

    @property
    def value(self):
        return self.theirs / self.ours if self.faster else self.ours / self.theirs

    @property
    def holds(self):
        return self.value >= self.bar if self.faster else self.value <= self.bar

    def __str__(self):
        bar = f"faster, at least {self.bar:g}" if self.faster else f"at most {self.bar:g}"
        figures = f"{self.ours:.4g} against {self.theirs:.4g} {self.unit}"
        return f"{'ok  ' if self.holds else 'MISS'} {self.job}: {figures} = {self.value:.3g}x ({bar})"


def best_time(work, repeats):
    """The least wall time of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
