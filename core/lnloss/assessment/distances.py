"""How far the data lie from a fitted distribution."""

from dataclasses import dataclass

import numpy as np

from lnloss.arrays import Floats
from lnloss.assessment.empirical import Empirical
from lnloss.assessment.observable import Observable

_FAINT = 1e-4  # where fewer claims than this are expected below a point, one minus its survival has too few digits


@dataclass(frozen=True)
class Gap:
    """Where the two distributions are furthest apart: the Kolmogorov-Smirnov distance."""

    x: float
    seen: float
    fitted: float

    @property
    def distance(self) -> float:
        return abs(self.seen - self.fitted)


def largest_gap(seen: Empirical, model: Observable) -> Gap:
    gaps = []
    for shares, log_survival in zip((seen.before, seen.after), model.log_survival(seen.x), strict=True):
        fitted = -np.expm1(log_survival)
        place = np.abs(shares - fitted).argmax()
        gaps.append(Gap(float(seen.x[place]), float(shares[place]), float(fitted[place])))
    return max(gaps, key=lambda gap: gap.distance)


@np.errstate(all="ignore")
def statistics(ordered: Floats, model: Observable) -> tuple[Floats, Floats]:
    """Rows of Kolmogorov-Smirnov, Anderson-Darling and Cramér-von Mises statistics, for samples of ordered claims.

    The last two integrate over the observable range, from the lowest deductible to the highest limit. Also returns the
    fitted distribution at each claim.
    """
    n, bounds = ordered.shape[1], model.bounds
    points = np.pad(ordered, ((0, 0), (1, 1)), constant_values=((0, 0), (bounds.low.min(), bounds.high.max())))
    before, after = model.log_survival(points)
    # From one claim to the next, the empirical share stays put while the fitted one runs from start to end.
    share, log_start, log_end = np.arange(n + 1) / n, after[:, :-1], before[:, 1:]
    start, end = -np.expm1(log_start), -np.expm1(log_end)
    early, late = start - share, end - share
    ks = np.maximum(-early.min(axis=1), late.max(axis=1))
    moves = (log_end < log_start) & (points[:, 1:] > points[:, :-1])
    cvm = n / 3 * ((late * late * late - early * early * early) * moves).sum(axis=1)
    area = start - end
    growth = np.log(end[:, 1:] / start[:, 1:])
    if faint := int((start[:, 1:] < _FAINT / n).sum(axis=1).max(initial=0)):
        some = slice(1, faint + 1)
        log_first, log_last = (
            np.where(rough < _FAINT / n, model.log_lower_tail(x, is_after), np.log(rough))
            for rough, x, is_after in (
                (start[:, some], points[:, some], True),
                (end[:, some], points[:, 2:][:, :faint], False),
            )
        )
        # Claims kept at the very threshold would make the integral infinite, so they count as spread up to the next.
        growth[:, :faint] = np.where(log_first > -np.inf, log_last - log_first, 0.5)
        moves[:, some] |= (log_last > log_first) & (points[:, 2:][:, :faint] > points[:, some])
    area[:, 1:] += share[1:] ** 2 * growth
    area[:, :-1] += (1 - share[:-1]) ** 2 * (log_start - log_end)[:, :-1]
    return np.array((ks, n * np.where(moves, area, 0).sum(axis=1), cvm)), start[:, 1:]
