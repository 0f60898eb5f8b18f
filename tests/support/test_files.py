"""Where input comes from, and writing whole or not at all."""

import io
import os
import stat

import pytest

import ringfast
from ringfast import InputError
from ringfast._support import files
from ringfast._support.files import atomic_write


def test_every_kind_of_source(tmp_path, monkeypatch):
    path = tmp_path / "named.xlsx"  # the content decides, not the suffix
    path.write_text("3 1\n0 2\n", "utf-8")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes()), "utf-8"))
    for source in (path, str(path), "-", io.BytesIO(path.read_bytes()), io.StringIO(path.read_text("utf-8"))):
        assert ringfast.read(source) == ringfast.Instance(3, [(0, 2)])


@pytest.mark.parametrize("open_", [ringfast.read, ringfast.load])
def test_a_source_that_cannot_be_read_is_named(tmp_path, monkeypatch, open_):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 5)
    (tmp_path / "large").write_text("123456", "utf-8")
    for source, message in (
        (tmp_path / "absent.csv", "absent.csv: cannot be read: no such file"),
        (tmp_path, "cannot be read"),
        (tmp_path / "large", "large: the file is past the limit"),
        (io.BytesIO(b"123456"), "past the limit"),
        ("a\0b", "cannot be read"),
        (None, "expected a path or an open file"),
    ):
        with pytest.raises(InputError, match=message):
            open_(source)


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old", "utf-8")

    def write_half():
        with atomic_write(path) as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert (list(tmp_path.iterdir()), path.read_text("utf-8")) == ([path], "old")


@pytest.mark.skipif(os.name != "posix", reason="needs permissions and links")
def test_permissions_and_links_are_as_a_plain_write_leaves_them(tmp_path):
    plain, new, private, link = (tmp_path / name for name in ("plain", "new", "private", "link"))
    plain.touch()
    private.touch(0o600)
    link.symlink_to(private)
    for path in (new, link):
        with atomic_write(path) as stream:
            stream.write(b"content")
    assert new.stat().st_mode == plain.stat().st_mode
    assert (link.is_symlink(), private.read_text("utf-8"), stat.S_IMODE(private.stat().st_mode)) == (
        True,
        "content",
        0o600,
    )


@pytest.mark.parametrize(
    "name", ["absent/plan.json", ".", "x" * 5000], ids=["no folder", "a folder", "too long"]
)
def test_a_bad_path_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match="cannot be written"), atomic_write(tmp_path / name):
        pass
