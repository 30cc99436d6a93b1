"""What to simulate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StudySettings:
    seed: int = 1
