import json
import re

import pytest

from lnloss.cli import main

PAPER = "--theta 5 --sigma 3 --shift 1 --deductible 4 --limit 200000"


@pytest.fixture
def command(capsys):
    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def results(outcome):
    status, printed, _ = outcome
    assert status == 0
    return json.loads(printed, parse_constant=pytest.fail)["results"]


def test_efficiency_lists_the_methods_in_the_order_asked(command):
    found = results(command(f"efficiency {PAPER} --method mtm:5%,0.1 --method mle --method mtm:0,0 --json"))
    assert found == [
        {"method": "mtm", "a": 0.05, "b": 0.1, "are": pytest.approx(0.821, abs=0.0005)},
        {"method": "mle", "a": None, "b": None, "are": 1},
        {"method": "mtm", "a": 0, "b": 0, "are": None},
    ]


def test_efficiency_prints_the_published_table_or_the_methods_named(command):
    assert re.search(r"25% +88\.5% +81\.6% +74\.2% +67\.6% +55\.6%", command(f"efficiency {PAPER}")[1])
    assert "84.4%" in command(f"efficiency {PAPER} --basis per-loss --method mtm:10%,10%")[1]


def test_simulate_goes_size_by_size_and_repeats_itself(command):
    line = f"simulate {PAPER} --n 400 --n 150 --method mtm:5%,5% --method mle --samples 500 --seed 7 --json"
    found = results(command(line))
    assert [(row["n"], row["method"]) for row in found] == [(400, "mtm"), (400, "mle"), (150, "mtm"), (150, "mle")]
    assert (found[0]["a"], found[2]["a"]) == (0.05, pytest.approx(7 / 150))
    assert (found[0]["theta_ratio"], found[0]["sigma_ratio"]) == pytest.approx((1, 1), abs=0.015)
    assert (found[0]["are"], found[0]["failed"]) == (pytest.approx(0.904, abs=0.0005), 0)
    assert results(command(line)) == found


def test_simulate_contaminates_and_has_no_ratio_to_a_theta_of_zero(command):
    (row,) = results(
        command("simulate --theta 0 --sigma 1 --n 500 --samples 99 --method mle --contaminate 2%,1000 --json")
    )
    assert row["theta_ratio"] is None
    assert row["sigma_ratio"] == pytest.approx(1.39, abs=0.05)  # the root of 1 + 0.02·0.98·log(1000)²


def test_simulate_prints_a_table_for_each_size(command):
    status, printed, _ = command("simulate --theta 8 --sigma 1 --family weibull --n 50 --n 80 --samples 40")
    assert status == 0
    assert re.findall(r"Samples of (\d+) claims", printed) == ["50", "80"]
    assert "Weibull" in printed


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"simulate {PAPER} --samples 1e9", "limit of 1,000,000. (See --samples.)"),
        (f"simulate {PAPER} --n 1e30", "limit of 1,000,000. (See --n.)"),
        (f"simulate {PAPER} --n 10.5", "not a whole number"),
        (f"simulate {PAPER} --contaminate 2%", "0.02,10"),
        (f"simulate {PAPER} --basis per-loss --method mtm-plugin:10%,10%", "no plug-in shortcut"),
        (f"efficiency {PAPER} --method mtm:0.6,0.4", "trim every claim"),
        (f"efficiency {PAPER} --method mtm:#5,#5", "Give shares"),
        ("efficiency --theta 5 --sigma 0", "--sigma"),
        ("efficiency --theta nan --sigma 1", "--theta"),
        ("efficiency --sigma 1", "--theta"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(command, line, words):
    status, printed, message = command(line)
    assert (status, printed) == (2, "")
    assert words in message
