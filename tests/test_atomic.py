import errno
import os
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest

from lnloss import atomic
from lnloss.atomic import replacing, scratch_folder
from lnloss.errors import Cancelled, InputError

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "résumé of claims.pdf"
    path.write_bytes(b"old")
    return path


def save(path, content=b"new", then=None):
    with replacing(path) as file:
        file.write(content)
        if then:
            raise then


def failing(error):
    def fail(*args, **kwargs):
        raise error

    return fail


def assert_untouched(old):
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_the_old_file_stands_until_the_new_one_is_whole(old):
    with replacing(old) as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert old.read_bytes() == b"new"
    assert list(old.parent.iterdir()) == [old]


def test_the_content_is_on_the_disk_before_it_takes_the_name(old, monkeypatch):
    seen = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: seen.append((os.fstat(descriptor).st_size, old.read_bytes())))
    save(old, b"longer")
    assert seen[0] == (6, b"old")


@pytest.mark.parametrize("error", [Cancelled(), ZeroDivisionError(), KeyboardInterrupt()])
def test_a_failure_passes_through_and_leaves_nothing(old, error):
    with pytest.raises(type(error)):
        save(old, then=error)
    assert_untouched(old)


def test_a_killed_process_leaves_the_old_file_whole_and_a_later_save_clears_up(old):
    script = (
        "import pathlib, sys\nfrom lnloss.atomic import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])) as file:\n"
        "    file.write(b'half'); file.flush(); print('writing', flush=True); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", script, old], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline().strip() == b"writing"
        child.kill()
        child.wait()
    assert old.read_bytes() == b"old"
    (leftover,) = set(old.parent.iterdir()) - {old}
    save(old)
    assert leftover.exists(), "it could belong to another running copy"
    users_own = old.with_name(".lnloss-notes.tmp")
    users_own.touch()
    for path in (leftover, users_own):
        os.utime(path, (time.time() - 2 * 86400,) * 2)
    save(old)
    assert set(old.parent.iterdir()) == {old, users_own}


def test_two_saves_at_once_do_not_mix(old):
    with replacing(old) as first:
        first.write(b"first")
        save(old, b"second, and longer")
    assert old.read_bytes() == b"first"


def test_a_disk_that_fills_at_the_last_moment(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(InputError, match="disk is full"):
        save(old)
    assert_untouched(old)


def test_a_missing_folder(tmp_path):
    with pytest.raises(InputError, match=r"gone.* does not exist"):
        save(tmp_path / "gone" / "report.pdf")


def test_a_folder_in_the_files_place(tmp_path):
    with pytest.raises(InputError, match="a folder has that name"):
        save(tmp_path)


def test_a_read_only_file(old):
    old.chmod(0o444)
    with pytest.raises(InputError, match="file is read-only"):
        save(old)
    assert_untouched(old)


def test_a_read_only_folder(old, monkeypatch):
    with monkeypatch.context() as patch:
        if os.name == "posix" and os.geteuid() != 0:
            old.parent.chmod(0o555)
        else:  # modes stop neither root nor Windows
            patch.setattr(Path, "open", failing(PermissionError(errno.EACCES, "Permission denied")))
        with pytest.raises(InputError, match=r"folder .* is read-only"):
            save(old)
    old.parent.chmod(0o755)
    assert_untouched(old)


@pytest.mark.parametrize("name", ["x" * 300, "a\0b"])
def test_an_impossible_name(tmp_path, name):
    with pytest.raises(InputError, match="not allowed"):
        save(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("windows_code", [5, 32])
def test_a_file_that_windows_will_not_replace_is_called_open(old, monkeypatch, windows_code):
    error = PermissionError(errno.EACCES, "Access is denied")
    error.winerror = windows_code
    monkeypatch.setattr(atomic, "_WINDOWS", True)
    monkeypatch.setattr(Path, "replace", failing(error))
    with pytest.raises(InputError, match="open in another program"):
        save(old)
    assert_untouched(old)


def test_a_brief_hold_by_a_virus_scanner_is_waited_out(old, monkeypatch):
    attempts = iter([failing(PermissionError(errno.EACCES, "Access is denied")), Path.replace])
    monkeypatch.setattr(atomic, "_WINDOWS", True)
    monkeypatch.setattr(Path, "replace", lambda source, target: next(attempts)(source, target))
    save(old)
    assert old.read_bytes() == b"new"


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks open files")
def test_a_file_really_open_on_windows(old):
    with old.open("rb"), pytest.raises(InputError, match="open in another program"):
        save(old)
    assert_untouched(old)


@posix_only
def test_links_and_modes_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.pdf")
    link.symlink_to(old)
    save(link)
    assert link.is_symlink()
    assert old.read_bytes() == b"new"
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


@posix_only
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not an ordinary file"):
        save(tmp_path / "pipe")


def test_a_scratch_folder_goes_with_its_content(old):
    with scratch_folder(old) as folder:
        (folder / "rows").write_text("claims")
        assert folder.parent == old.parent
    assert_untouched(old)
