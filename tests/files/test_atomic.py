"""A file is written whole or not at all, and never over an input."""

import errno
import os

import pytest

import calltide as ct
from calltide.files.writing.atomic import check_writable, replacing

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.csv").write_text("old")
    return tmp_path / "old.csv"


def test_the_file_changes_only_at_the_end(old):
    with replacing(old) as temporary:
        temporary.write_text("new")
        assert old.read_text() == "old"
    assert old.read_text() == "new"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "Disk full"), ct.InputError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(old, failure, seen):
    with pytest.raises(seen), replacing(old) as temporary:
        temporary.write_text("half")
        raise failure
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_missing_folders_are_made(tmp_path):
    with replacing(tmp_path / "a" / "b" / "new.csv") as temporary:
        temporary.write_text("new")
    assert (tmp_path / "a" / "b" / "new.csv").read_text() == "new"


@posix_only
def test_a_link_and_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.csv")
    link.symlink_to(old)
    with replacing(link) as temporary:
        temporary.write_text("new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)


@posix_only
@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_an_input_is_safe_under_any_name(old, link):
    other = old.with_name("other.csv")
    getattr(other, link)(old)
    with pytest.raises(ct.InputError, match="is an input"):
        check_writable(other, [old])


def test_a_folder_and_a_path_through_a_file_are_refused(old):
    with pytest.raises(ct.InputError, match="is a folder"):
        check_writable(old.parent)
    with pytest.raises(ct.InputError, match="is a file, not a folder"):
        check_writable(old / "new.csv")


def test_a_scenario_is_not_written_over_its_own_file(read, tmp_path):
    day = read("interval = 60\ncalls = [1]\naht = 30", "day.toml")
    with pytest.raises(ct.InputError, match="is an input"):
        ct.write(day, tmp_path / "day.toml")
