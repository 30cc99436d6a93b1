"""The three families in mpmath, from their textbook forms and by other routes than the product takes."""

from dataclasses import dataclass

import mpmath as mp


@dataclass(frozen=True)
class Exact:
    family: str
    theta: float
    sigma: float
    shift: float = 0.0

    def z(self, amount):
        return (mp.log(mp.mpf(amount) - self.shift) - self.theta) / self.sigma

    def chance(self, amount):
        if amount <= self.shift:
            return mp.mpf(1)
        if amount == mp.inf:
            return mp.mpf(0)
        z = self.z(amount)
        if self.family == "lognormal":
            return mp.ncdf(-z)
        return 1 / (1 + mp.exp(z)) if self.family == "loglogistic" else mp.exp(-mp.exp(z))

    def lev(self, amount):
        """By the incomplete moments: the normal integral, the incomplete beta and the incomplete gamma."""
        if amount <= self.shift:
            return mp.mpf(amount)
        z, sigma = self.z(amount), mp.mpf(self.sigma)
        if self.family == "lognormal":
            moment = mp.exp(sigma**2 / 2) * mp.ncdf(z - sigma)
        elif self.family == "weibull":
            moment = mp.gammainc(1 + sigma, 0, mp.exp(z))
        else:
            moment = mp.betainc(1 + sigma, 1 - sigma, 0, 1 - self.chance(amount))
        capped = 0 if amount == mp.inf else (mp.mpf(amount) - self.shift) * self.chance(amount)
        return self.shift + mp.exp(self.theta) * moment + capped

    def layer(self, bottom, top):
        return self.lev(top) - self.lev(bottom)

    def quantile(self, share):
        p = mp.mpf(share)
        z = {
            "lognormal": mp.sqrt(2) * mp.erfinv(2 * p - 1),
            "loglogistic": mp.log(p / (1 - p)),
            "weibull": mp.log(-mp.log(1 - p)),
        }[self.family]
        return self.shift + mp.exp(self.theta + self.sigma * z)

    def tail_mean(self, share):
        start = self.quantile(share)
        return start + self.layer(start, mp.inf) / (1 - mp.mpf(share))
