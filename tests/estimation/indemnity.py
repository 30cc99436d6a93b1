"""The built-in sample under the contract of the published example."""

import numpy as np

import lnloss
from lnloss.samples import INDEMNITY

LOSSES = np.loadtxt(INDEMNITY.path, skiprows=1)
CONTRACT = lnloss.Contract(deductible=500, limit=100_000)


def indemnity(basis="per-payment"):
    return lnloss.Sample.from_losses(LOSSES, CONTRACT, basis)
