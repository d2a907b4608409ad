import codecs

import pytest
from samples import CSV, PROBLEM, TOML

from blife import InputError, load


@pytest.mark.parametrize(("name", "text"), [("p.toml", TOML), ("p.csv", CSV)], ids=["toml", "csv"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_windows_encodings_and_line_ends(files, name, text, encoding, newline):
    assert files.load(name, text.replace("\n", newline).encode(encoding)) == PROBLEM
    assert ("cp1252" in files.said and "Förderer" in files.said) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Насос центробежный усиленный"), ("cp932", "遠心ポンプの予備品です")],
)
def test_other_code_pages_are_detected_and_announced(files, encoding, name):
    problem = files.load("p.csv", CSV.replace("Förderer", name).encode(encoding))
    assert problem.subsystems[0].options[1].name == name
    assert "--encoding" in files.said


@pytest.mark.parametrize("encoding", ["cp1253", "gbk", "cp932"])
def test_a_greek_heading_shows_its_code_page(files, encoding):
    text = CSV.replace("Förderer", "big").replace("shape", "Shape (β)")
    assert files.load("p.csv", text.encode(encoding)) == files.load("p.csv", text)


def test_a_named_encoding_is_used_without_notice(files):
    assert files.load("p.csv", CSV.encode("cp850"), encoding="cp850") == PROBLEM
    assert not files.said


@pytest.mark.parametrize(
    ("content", "encoding", "words"),
    [
        (CSV.encode() + b"# \xe9\n", None, "line 6: is not valid utf-8"),
        (codecs.BOM_UTF8 + b"a\n\xff", None, "line 2: is not valid utf-8"),
        (CSV.encode(), "utf-99", "name an encoding"),
        (CSV.encode(), "hex", "name an encoding"),
        (CSV.replace("ball", "b\0ll").encode(), None, "line 4: holds a NUL"),
        (b" \n", None, "empty"),
        (b"\xd0\xcf\x11\xe0\xa1", None, "save it as plain .xlsx"),
    ],
)
def test_undecodable_files(files, content, encoding, words):
    assert words in files.refusal("p.csv", content, encoding=encoding)


@pytest.mark.parametrize("path", ["no such file.toml", ".", "a\0b", 7, None])
def test_unreadable_paths(path):
    with pytest.raises(InputError, match="path"):
        load(path)
