"""Past a limit, the refusal names it. Those on files are tested with the reader."""

import pytest

from lnloss import project
from tests.command import SAMPLE, SAMPLE_TERMS, fit_json, lnloss, write_csv


@pytest.mark.parametrize("counts", [(20_000_000, 1), (1e308, 1e308)])
def test_counted_claims(tmp_path, counts):
    path = write_csv(tmp_path / "c.csv", "paid,n", zip((5, 7), counts, strict=True))
    done = lnloss("fit", path, "--column paid --count n")
    assert (done.status, "limit of 20,000,000 claims" in done.error) == (2, True)


def test_segments(tmp_path):
    rows = [(place + 1, f"s{place}") for place in range(501)]
    done = lnloss("fit", write_csv(tmp_path / "c.csv", "paid,line", rows), "--column paid --by line")
    assert (done.status, "limit is 500 segments" in done.error) == (2, True)
    found = fit_json(write_csv(tmp_path / "c.csv", "paid,line", rows[1:]), "--column paid --by line --method mle")
    assert len(found["segments"]) == 500


def test_bootstrap_samples():
    done = lnloss("fit", SAMPLE, SAMPLE_TERMS, "--bootstrap 1000001")
    assert (done.status, "limit of 1,000,000" in done.error) == (2, True)


def test_a_projects_unpacked_size(tmp_path, monkeypatch):
    assert lnloss("fit", SAMPLE, SAMPLE_TERMS, "--save", tmp_path / "p.lnloss").status == 0
    monkeypatch.setattr(project, "MAX_UNPACKED_BYTES", 5000)
    done = lnloss("run", tmp_path / "p.lnloss")
    assert (done.status, "GB unpacked" in done.error) == (2, True)
