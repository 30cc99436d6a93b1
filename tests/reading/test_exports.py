"""What spreadsheets and reporting systems do to a table on its way out."""

import pytest

from tests.reading.tables import amounts, codes, table_of


@pytest.mark.parametrize(
    "text",
    [
        '"claim,note,paid"\n"C1,x,1.5"\n"C2,y,20"\n"C3,z,7"',
        '"claim;note;paid",,\n"C1;x;1,5",,\n"C2;y;20",,\n"C3;z;7",,\n',
        'claim,note,paid\n"C1,""a, b"",1.5"\nC2,y,20\n"C3,c; d,7"\n',
    ],
)
def test_rows_that_were_quoted_as_a_whole(read, text):
    table = read(text)
    assert (table.names, amounts(table)) == (("claim", "note", "paid"), [1.5, 20, 7])


def test_quoted_numbers_in_one_column_are_not_rows(read):
    assert amounts(read('"paid"\n"1,250.50"\n"2,000.00"\n"3,500.25"\n')) == [1250.5, 2000, 3500.25]


@pytest.mark.parametrize("row", ["C9;2024-01-05;70", '"C9,2024-01-05,70"'])
def test_a_row_in_another_form_is_counted_and_not_taken_for_a_note(read, row):
    claims = "".join(f"C{n},2024-01-05,{n}\n" for n in (1, 2, 4, 8, 16))
    assert amounts(read(f"claim,date,paid\n{claims}{row}\n")) == [1, 2, 4, 8, 16, None]


def test_a_web_page_saved_as_a_single_file(read):
    text = (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="part"\n\n--part\nContent-Type: text/html\n'
        "Content-Transfer-Encoding: quoted-printable\n\n<table><tr><td class=3Dx>paid<tr><td>12=\n50 =E2=82=AC"
        "<tr><td>7</table>\n--part--\n"
    )
    assert amounts(read(text, name="claims.xls")) == [1250, 7]


def test_a_footnote_mark_in_a_web_page_is_not_a_digit(read):
    page = "<font>Claims</font><table><tr><td>paid<tr><td>5<tr><td>70<sup>1</sup><tr><td>9</table>"
    assert amounts(read(page)) == [5, None, 9]


def test_dashes_in_place_of_units_are_not_a_zero(read):
    assert amounts(read("claim,paid,fees\n,-,-\nC1,5,1\nC2,-,-\nC3,9,1\n")) == [5, 0, 9]
    assert amounts(read("claim,date,paid\n,,-\nC1,2024-01-05,5\nC2,2024-01-06,-\n")) == [5, 0]
    assert amounts(read("note,paid\n,-\nHail,5\nFire,9\n")) == [0, 5, 9]


def test_a_column_that_names_several_currencies_warns():
    mixed = table_of(Ccy=["EUR", "JPY", "€"], paid=["1", "2", "4"])
    assert codes(mixed.notices) == ["mixed_currencies"]
    assert '"JPY" and "€"' in mixed.notices[0].message
    assert table_of(Currency=["EUR", "", "€"], paid=["1", "2", "4"]).notices == ()


def test_more_currencies():
    assert amounts(table_of(paid=["R1 250.50", "TT$7", "9 F CFA", "R1001"])) == [1250.5, 7, 9, None]


def test_labels_that_look_the_same_are_one():
    labels = table_of(line=["Bâti  A", "Ba\u0302ti\xa0A", "Motor", "Ｍｏｔｏｒ"]).labels("line")
    assert (labels.labels, labels.codes.tolist()) == (("Bâti  A", "Motor"), [0, 0, 1, 1])
