"""Profile-likelihood intervals, which follow the likelihood's real shape where the usual ones assume a parabola."""

import math

import numpy as np

from lnloss.arrays import Floats, Ints
from lnloss.estimation.fit import Interval, Model
from lnloss.estimation.likelihood import Likelihood
from lnloss.estimation.roots import solve_increasing
from lnloss.estimation.solving import normal_point
from lnloss.progress import Progress, quiet

# The four ends are found together: low and high for θ, then for σ.
_SIDE = np.array((-1.0, 1.0, -1.0, 1.0))
_OF_THETA = np.array((True, True, False, False))


@np.errstate(all="ignore")
def profile_intervals(
    likelihood: Likelihood, model: Model, covariance: Floats, level: float, progress: Progress = quiet
) -> tuple[Interval, Interval] | None:
    """For θ and for σ. An end is infinite where no value is ruled out; None if an end could not be found."""
    reach = normal_point(level)
    profile = _Profile(likelihood, model, covariance, progress)
    is_open = np.zeros(4, dtype=np.bool_)
    if likelihood.all_truncated and 2 * (profile.peak - likelihood.pareto_value()[0]) <= reach**2:
        # The Pareto limit is not ruled out. It lies at θ = −∞ and, but for the log-logistic, at σ = ∞.
        is_open[0], is_open[3] = True, likelihood.family.has_pareto_test
    closed = np.flatnonzero(~is_open)

    def equation(errors: Floats, places: Ints) -> tuple[Floats, Floats]:
        value, slope = profile.at(errors, closed[places])
        root = np.sqrt(2 * np.maximum(profile.peak - value, 0))
        return root - reach, -slope / root

    errors = np.full(4, math.inf)
    errors[closed], found = solve_increasing(
        equation, np.minimum(reach, profile.first_step[closed]), low=0, within=1e-6
    )
    if not found.all():
        return None
    moved = _SIDE * profile.error * errors
    low, high, narrow, wide = np.where(_OF_THETA, model.theta + moved, model.sigma * np.exp(moved)).tolist()
    return (low, high), (narrow, wide)


class _Profile:
    """The likelihood with θ or log σ held some standard errors from its estimate, and the other parameter free."""

    def __init__(self, likelihood: Likelihood, model: Model, covariance: Floats, progress: Progress) -> None:
        self._likelihood, self._progress = likelihood, progress
        self._offset, self._log_k = likelihood.origin[0] - model.theta, -math.log(model.sigma)
        alpha = self._offset / model.sigma
        self.peak = likelihood.derivatives(np.array([alpha]), np.array([self._log_k]), np.array([0]))[0, 0]
        self.error = np.sqrt(np.where(_OF_THETA, covariance[0, 0], covariance[1, 1] / model.sigma**2))
        # Near the Pareto limit a standard error is vast, and a whole one would jump far past the closed end.
        self.first_step = np.where(_OF_THETA, model.sigma + abs(self._offset) / 2, 1) / self.error
        self._free = np.where(_OF_THETA, self._log_k, alpha)

    def at(self, errors: Floats, ends: Ints) -> tuple[Floats, Floats]:
        """The highest likelihood there, and its slope in the number of standard errors."""
        of_theta, unit = _OF_THETA[ends], (_SIDE * self.error)[ends]
        held = np.where(of_theta, self._offset, self._log_k) - unit * errors
        value, outward = np.empty(ends.size), np.empty(ends.size)

        def equation(free: Floats, places: Ints) -> tuple[Floats, Floats]:
            self._progress(0.0, "Profiling the likelihood")
            theta_held = of_theta[places]
            log_k = np.where(theta_held, free, held[places])
            alpha = np.where(theta_held, np.exp(free) * held[places], free)
            value[places], slope_a, slope_k, aa, ak, kk = self._likelihood.derivatives(alpha, log_k, 0 * places)
            slope = np.where(theta_held, slope_a * alpha + slope_k, slope_a)
            curve = np.where(theta_held, alpha * (aa * alpha + 2 * ak + slope_a) + kk, aa)
            outward[places] = -unit[places] * np.where(theta_held, slope_a * np.exp(log_k), slope_k)
            return -slope, -curve

        free, found = solve_increasing(equation, self._free[ends], within=1e-8)
        self._free[ends[found]] = free[found]
        return value, outward
