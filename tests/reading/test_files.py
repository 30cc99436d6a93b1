import errno
import hashlib
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from lnloss.errors import Cancelled, InputError
from lnloss.reading import limits, opening
from lnloss.reading.files import read_file
from tests.reading.tables import amounts
from tests.reading.workbooks.books import xlsx

LONG = "claim,note,paid\n" + "".join(f'C{n},"a, b\nc",{n}.25\n' for n in range(70_000))


def test_the_source_is_recorded(read):
    source = read("paid\n5\n").source
    assert (source.name, source.size, source.sha256) == ("claims.csv", 7, hashlib.sha256(b"paid\n5\n").hexdigest())


@pytest.mark.parametrize(
    ("content", "words"),
    [("", "empty"), ("\ufeff \n,,\n", "empty"), ("claim,paid\n", "empty"), ("paid", "empty"), (b"%PDF-1.7", "PDF"),
     (bytes(range(256)), "neither text"), (bytes(500), "damaged")],
    ids=range(7),
)  # fmt: skip
def test_what_holds_no_claims(read, content, words):
    with pytest.raises(InputError, match=rf"claims\.csv.*{words}"):
        read(content)


def test_a_missing_file_a_folder_and_excels_note(tmp_path, read):
    with pytest.raises(InputError, match=r"no file.*absent\.csv"):
        read_file(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        read_file(tmp_path)
    with pytest.raises(InputError, match="workbook itself"):
        read(b"\x03Ann", name="~$claims.xlsx")


@pytest.mark.parametrize(("winerror", "words"), [(32, "locked.*Excel"), (33, "locked"), (5, "permission")])
def test_a_locked_file_is_told_from_a_forbidden_one(read, monkeypatch, winerror, words):
    def refuse(path):
        error = PermissionError(errno.EACCES, "denied")
        error.winerror = winerror
        raise error

    monkeypatch.setattr(opening, "_open", refuse)
    with pytest.raises(InputError, match=words):
        read("paid\n5\n")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks open files")
def test_a_file_really_locked_on_windows(tmp_path):
    import _winapi

    path = tmp_path / "claims.csv"
    path.write_text("paid\n5\n")
    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        with pytest.raises(InputError, match="locked"):
            read_file(path)
    finally:
        _winapi.CloseHandle(handle)


@pytest.mark.parametrize(
    ("limit", "value", "content", "words"),
    [
        ("MAX_ROWS", 3, "paid\n1\n2\n3\n4\n", "3 rows"),
        ("MAX_ROWS", 3, "paid\n" + "1\n" * 2000, "3 rows"),
        ("MAX_TEXT_BYTES", 5, "paid\n1\n", "GB of text"),
        ("MAX_COLUMNS", 2000, "a," * 2000 + "b\n" + "1," * 2000 + "2\n", "2,000 columns"),
        ("MAX_ROW_BYTES", 1000, 'note,paid\nx,1\n"open,2\n' + "y,3\n" * 200_000, "Row 3.*never closed"),
        ("MAX_UNPACKED_BYTES", 100, xlsx({"S": [[1]]}), "unpacks"),
    ],
    ids=range(6),
)
def test_a_refusal_names_its_limit(read, monkeypatch, limit, value, content, words):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=words):
        read(content)


def test_a_file_of_many_blocks_from_several_threads(read):
    table = read(LONG)
    with ThreadPoolExecutor(3) as pool:
        columns = list(pool.map(lambda _: table.numbers("paid"), range(3)))
    assert columns[0] is columns[1] is columns[2]
    assert not columns[0].values.flags.writeable
    assert amounts(table) == [n + 0.25 for n in range(70_000)]
    assert (table.address(69_999, "paid"), table.labels("note").labels) == ("C70001", ("a, b\nc",))


def test_progress_runs_forward_and_stop_leaves_the_table_whole(tmp_path):
    path, shares = tmp_path / "long.csv", []
    path.write_text(LONG)
    table = read_file(path, progress=lambda done, step: shares.append(done))
    assert len(shares) > 10
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1

    def stop(done, step):
        if done > 0.3:
            raise Cancelled

    for work in (lambda: read_file(path, progress=stop), lambda: table.numbers("paid", progress=stop)):
        with pytest.raises(Cancelled):
            work()
    assert table.numbers("paid").values[-1] == 69_999.25
