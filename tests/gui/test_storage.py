import pytest

from lnloss_gui import storage


def test_recent_files_are_newest_first_without_repeats(tmp_path):
    for name in "aéa":
        storage.add_recent_file(tmp_path / name)
    assert storage.recent_files() == [tmp_path / "a", tmp_path / "é"]
    storage.forget_recent_file(tmp_path / "a")
    assert storage.recent_files() == [tmp_path / "é"]


@pytest.mark.parametrize("damage", [b"", b"\xff\x00{", b'{"a": 1}', b"[1, null]"])
def test_damaged_preferences_give_the_defaults(damage):
    for name in ("theme", "recent", "folder", "geometry"):
        (storage.folder("settings") / f"{name}.json").write_bytes(damage)
    found = storage.theme(), storage.recent_files(), storage.last_folder(), storage.geometry()
    assert found == ("system", [], None, b"")
    storage.set_geometry(b"\x00\xff")
    assert storage.geometry() == b"\x00\xff"


def test_a_preference_that_cannot_be_written_lasts_for_this_run(lnloss_home):
    (lnloss_home / "settings").write_text("a file where the folder should be")
    storage.set_theme("dark")
    assert storage.theme() == "dark"
