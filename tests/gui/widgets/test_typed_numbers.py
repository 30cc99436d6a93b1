import pytest
from hypothesis import given
from hypothesis import strategies as st

from lnloss.errors import InputError
from lnloss_gui.widgets.typed_numbers import parse_money, parse_percent, write_money

READ = {
    ".": {"100,000": 1e5, "100K": 1e5, "1.1m": 1_100_000, "1.125m": 1_125_000, "$1,234.50": 1234.5, "1,00,000": 1e5},
    ",": {"100.000": 1e5, "1,5m": 1.5e6, "1.5m": 1.5e6, "1.234,5": 1234.5, "100 000": 1e5, "1,000,000": 1e6, " ": None},
}
REFUSED = {
    ".": ["100.000", "1,5", "10,00", "1,000,00", "1.2.3", "abc", "nan", "1e999", "5%", "1 5", ".", "1kk"],
    ",": ["100,000", "1.250m", "1000.000"],
}


@pytest.mark.parametrize(("decimal", "text"), [(mark, text) for mark in READ for text in READ[mark]])
def test_amounts(decimal, text):
    assert parse_money(text, decimal) == READ[decimal][text]


@pytest.mark.parametrize(("decimal", "text"), [(mark, text) for mark in REFUSED for text in REFUSED[mark]])
def test_bad_and_ambiguous_amounts_are_refused(decimal, text):
    with pytest.raises(InputError):
        parse_money(text, decimal)


@given(st.integers(-(10**14), 10**14), st.sampled_from([1, 100, 1000]), st.sampled_from(".,"))
def test_what_is_written_reads_back(units, parts, decimal):
    assert parse_money(write_money(units / parts, decimal), decimal) == units / parts


def test_percentages():
    assert [parse_percent(text, ",") for text in ("80", "80 %", "0,8%", "0")] == [0.8, 0.8, 0.008, 0]
    with pytest.raises(InputError, match="80% or"):
        parse_percent("0.8")
