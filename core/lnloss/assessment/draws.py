"""Samples drawn from a model, each claim under its own contract."""

import numpy as np

from lnloss.estimation.fit import Model
from lnloss.model.batch import Batch, Bounds


@np.errstate(all="ignore")
def draw(model: Model, bounds: Bounds, samples: int, generator: np.random.Generator) -> Batch:
    # Minus the log of a uniform survival probability is exponential.
    depth = generator.standard_exponential((samples, bounds.n))
    if bounds.uniform:  # Rényi's representation gives them already in order
        depth = np.cumsum(depth / np.arange(bounds.n, 0, -1), axis=1)
    log_seen = model.family.log_sf((bounds.low - model.theta) / model.sigma) if bounds.truncated else 0 * bounds.claims
    x = model.theta + model.sigma * model.family.inverse_log_sf(bounds.by_claim(log_seen + 0.0) - depth)
    return Batch(np.clip(x, bounds.by_claim(bounds.low), bounds.by_claim(bounds.high)), bounds, bounds.uniform)
