import json
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lnloss.errors import InputError
from lnloss.reading.files import read_pasted
from lnloss.reading.stored import restore, store
from tests.reading.tables import amounts, iso_dates
from tests.reading.workbooks.books import xlsx

# The marks of "paid", the order of "date" and the total all rest on columns that are not stored.
TEXT = (
    "Claims\n\nname;reported;date;line;paid;limit;fees\n"
    "Ann Secret;20/01/2024;01/02/2024;007;1.250;5;1,5\nBo Secret;21/01/2024;03/04/2024;7;2.000;#N/A;2,5\n"
    "Cy Secret;22/01/2024;05/06/2024;7;3.000;5;3,5\n;;;;6.250;;7,5\nDi;Secret;23/01/2024;05/06/2024;7;4.000;5;3,5\n"
)


@cache
def members():
    return store(read_pasted(TEXT), ["DATE", "line", "limit"], "paid", None, None)


def test_a_restored_table_reads_the_same_without_the_other_columns():
    table, saved = read_pasted(TEXT), members()
    assert not any(b"Secret" in member or b"fees" in member for member in saved.values())
    back = restore(store(restore(saved), ["date", "line", "limit"], "paid", None, None))
    assert back.names == ("date", "line", "paid", "limit")
    assert (back.source, back.layout, back.notices) == (table.source, table.layout, table.notices)
    assert (back.row_numbers.tolist(), back.address(1, "limit")) == ([4, 5, 6, 7, 8], "F5")
    assert amounts(back) == [1250, 2000, 3000, None]
    assert amounts(back, decimal=".") == [1.25, 2, 3, None]
    assert iso_dates(back.dates("date")) == ["2024-02-01", "2024-04-03", "2024-06-05", None, None]
    assert back.labels("line").labels == table.labels("line").labels
    assert back.numbers("limit").notices == table.numbers("limit").notices != ()


def test_a_workbooks_floats_are_exact_and_stay_numbers(read):
    table = read(xlsx({"S": [["paid"], [1.125], [1 / 3], [1e-300], [2e22]]}))
    back = restore(store(table, [], "paid", ",", None))
    np.testing.assert_array_equal(back.numbers("paid", ",").values, [1.125, 1 / 3, 1e-300, 2e22])


def test_the_first_format_stays_readable():
    index = """{"format": 1, "source": {"name": "a.xlsx", "sha256": "00", "size": 9},
        "layout": {"kind": "workbook", "sheets": ["S"], "sheet": "S", "encoding": null, "separator": null,
                   "header_row": 1, "title_lines": 0, "repeated_headers": 0, "footnote_lines": 0},
        "notices": [{"code": "second_table", "message": "m"}], "notation": {"decimal": ",", "day_first": null},
        "shifted_rows": [],
        "columns": [{"name": "paid", "position": 2, "totals": {",": {"rows": [2], "notices": []}}}]}"""
    table = restore(
        {
            "table/table.json": index.encode(),
            "table/rows.jsonl": b"[2,3]\n[5]\n",
            "table/column-0.jsonl": b'["1.250",1.25,"9"]\n',
        }
    )
    assert (amounts(table), table.address(2, "paid")) == ([1250, 1.25], "C5")


@pytest.mark.parametrize("name", list(members()))
@pytest.mark.parametrize("content", [None, b"", b"[1]\n", b"{}", b"\xff\x00", b"[" * 100_000], ids=range(6))
def test_damaged_members(name, content):
    damaged = {key: value for key, value in (members() | {name: content}).items() if value is not None}
    with pytest.raises(InputError, match="damaged"):
        restore(damaged)


def slots(value):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    return [slot for key in keys for slot in [(value, key), *slots(value[key])]]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(0, 200), st.sampled_from([None, -1, 10**30, 1.5, True, "x", [], [99], [[]], {}, {"x": 1}]))
def test_any_wrong_entry_is_refused_or_harmless(place, wrong):
    saved = members()
    index = json.loads(saved["table/table.json"])
    parent, key = slots(index)[place % len(slots(index))]
    parent[key] = wrong
    try:
        table = restore(saved | {"table/table.json": json.dumps(index).encode()})
        for name in table.names:
            assert 0 < len(amounts(table, name, ",")) <= 5
            assert table.address(4, name).endswith("8")
    except InputError:
        pass
