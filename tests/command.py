"""Running `lnloss` in this process, and the answers to hold it against."""

import contextlib
import io
import json
import shlex
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from lnloss.cli import main
from lnloss.samples import INDEMNITY

SAMPLE = INDEMNITY.path
SAMPLE_TERMS = "--amounts losses --deductible 500 --limit 100000 --limit-is max-loss"


@dataclass
class Outcome:
    status: int
    out: str
    error: str

    @property
    def json(self):
        def refuse(word):
            raise AssertionError(f"{word} is not strict JSON")

        assert self.status in (0, 1), self.error
        return json.loads(self.out, parse_constant=refuse)


def lnloss(*parts):
    """Text is split as a shell would split it; a path stays one argument."""
    arguments = [word for part in parts for word in (shlex.split(part) if isinstance(part, str) else [str(part)])]
    out, error = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(error):
        try:
            status = main(arguments)
        except SystemExit as exit_:
            status = exit_.code
    assert "unexpected" not in error.getvalue(), error.getvalue()
    return Outcome(status, out.getvalue(), error.getvalue())


def fit_json(*parts):
    return lnloss("fit", *parts, "--json").json


def write_csv(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", encoding="utf-8")
    return path


def codes(found):
    return {warning["code"] for warning in found["warnings"]}


def estimate(found, place=0):
    return found["fits"][place]["theta"], found["fits"][place]["sigma"]


def log_moments(losses):
    """The lognormal's likelihood estimate when nothing is hidden."""
    return np.log(losses).mean(), np.log(losses).std()


def scipy_fit(losses, deductibles=0.0, capped=False):
    """The per-payment likelihood, claim by claim, maximised by a general optimiser. Gives θ, σ and the maximum."""
    losses = np.asarray(losses, float)

    def cost(point):
        law = stats.lognorm(np.exp(point[1]), scale=np.exp(point[0]))
        return -np.sum(np.where(capped, law.logsf(losses), law.logpdf(losses)) - law.logsf(deductibles))

    theta, sigma = log_moments(losses)
    best = optimize.minimize(
        cost, [theta, np.log(sigma)], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-11}
    )
    return best.x[0], np.exp(best.x[1]), -best.fun
