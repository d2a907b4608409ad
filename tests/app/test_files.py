import os
import stat

import pytest

from blife import InputError
from blife.files import require_writable, write_atomic

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")


def test_text_is_utf8_and_nothing_is_left_behind(tmp_path):
    require_writable(tmp_path / "a", None, tmp_path / "b", inputs=[None, "333,11", "x" * 9000])
    write_atomic(tmp_path / "a", "α\n")
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("a", b"\xce\xb1\n")]


def test_a_failed_write_keeps_the_old_content(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomic(tmp_path / "a", "new")
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


@posix
def test_links_and_permissions_survive(tmp_path):
    target, link = tmp_path / "a", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomic(link, b"new")
    assert link.is_symlink() and target.read_bytes() == b"new"
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    require_writable(tmp_path / "pipe")
    write_atomic(tmp_path / "pipe", "text")
    assert os.read(reader, 10) == b"text"
    os.close(reader)


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_known_under_another_name(tmp_path, link):
    (tmp_path / "input").touch()
    link(tmp_path / "input", tmp_path / "output")
    with pytest.raises(InputError, match="is an input"):
        require_writable(tmp_path / "output", inputs=[tmp_path / "input"])


@pytest.mark.parametrize(
    ("outputs", "words"),
    [
        (["a", "./a"], "two outputs"),
        (["none/a"], "folder does not exist"),
        (["."], "is a folder"),
        (["new/"], "is a folder"),
        ([""], "no name"),
        (["-"], "no name"),
        (["a" * 999], "cannot be written"),
        (["a\0"], "cannot be written"),
    ],
)
def test_unusable_outputs(tmp_path, monkeypatch, outputs, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=words):
        require_writable(*outputs)
    assert not os.listdir()
