"""What a solver returns for a batch of samples."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lnloss.arrays import Flags, Floats, Ints


class Status(IntEnum):
    OK = 0
    NO_SPREAD = 1  # too few different amounts
    PARETO = 2  # the fit improves for ever toward a single-parameter Pareto, or is too near it to pin down
    ALL_TRIMMED = 3
    UNSETTLED = 4  # the search ended without a solution


@dataclass(frozen=True, eq=False)
class Estimates:
    theta: Floats  # NaN unless the status is OK
    sigma: Floats
    status: Ints
    lower: Ints  # the claims trimmed at each end; 0 for maximum likelihood
    upper: Ints

    @classmethod
    def of(cls, theta: Floats, sigma: Floats, status: Ints, lower: Ints, upper: Ints) -> "Estimates":
        sound = np.isfinite(theta) & (sigma > 0) & (sigma < np.inf)
        status = np.where((status == 0) & ~sound, int(Status.UNSETTLED), status)
        ok = status == 0
        return cls(np.where(ok, theta, np.nan), np.where(ok, sigma, np.nan), status, lower, upper)

    @property
    def ok(self) -> Flags:
        return np.equal(self.status, 0)


def symmetric(first: Floats, cross: Floats, second: Floats) -> Floats:
    """2×2 matrices along the last two axes."""
    matrices = np.empty((*first.shape, 2, 2))
    matrices[..., 0, 0], matrices[..., 1, 1] = first, second
    matrices[..., 0, 1] = matrices[..., 1, 0] = cross
    return matrices


def determinant(matrices: Floats) -> Floats:
    return matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]


def inverse(matrices: Floats) -> Floats:
    """Of symmetric 2×2 matrices; NaN, not an error, where one is not positive definite."""
    size = determinant(matrices)
    size = np.where(size > 0, size, np.nan)
    return symmetric(matrices[..., 1, 1] / size, -matrices[..., 0, 1] / size, matrices[..., 0, 0] / size)
