"""The three families as scipy.stats has them, for losses that owe nothing to the code under test."""

import numpy as np
from scipy import stats


def loss_law(family, theta, sigma, shift=0.0):
    law, shape = {
        "lognormal": (stats.lognorm, sigma),
        "loglogistic": (stats.fisk, 1 / sigma),
        "weibull": (stats.weibull_min, 1 / sigma),
    }[family]
    return law(shape, loc=shift, scale=np.exp(theta))


def losses_above(law, floor, shape, generator):
    return law.isf(law.sf(floor) * (1 - generator.random(shape)))
