"""Whatever a reader is given, it returns a problem or raises an InputError that can be printed."""

import contextlib
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import CSV, PROBLEM, TOML, repacked, workbook

from blife import InputError, Problem
from blife.model import problem_from_dict, problem_to_dict
from blife.readers import read_design

WORKBOOK = workbook()
JSON = json.dumps(problem_to_dict(PROBLEM), indent=1)
many = settings(max_examples=3 * settings.default.max_examples)
words = st.sampled_from(
    [
        *"\"'[]{}=,;.:#%\\\n\t-",
        *re.findall(r"\w+", CSV + TOML),
        *("", "0", "-1", "nan", "inf", "1e999", "1e-300", "9e300", "1,5", "1.000", "5%", "null"),
        *('"""', "[[", "]]", "[]", "{}", "\\ud800", "\x1b[31m", "1979-05-27T07:32:00", "(years)"),
        *("rate (FIT)", "eta", "lambda", "location", "redundancy", "cold", "Total", "5 h", "$5"),
    ]
) | st.text(st.characters(exclude_categories=["Cs"]), max_size=5)
edits = st.lists(st.tuples(st.integers(0, 5000), words, st.booleans()), min_size=1, max_size=4)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.decimals() | words,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(words | st.integers(0, 1), inner, max_size=3)
    ),
    max_leaves=5,
)


def edited(text, changes):
    tokens = re.findall(r"[\w.]+|\W", text)
    for at, word, keep in changes:
        tokens[at % len(tokens)] = word + tokens[at % len(tokens)] * keep
    return "".join(tokens)


@contextlib.contextmanager
def no_traceback():
    try:
        yield
    except InputError as error:
        assert str(error).encode() and not re.search("[\x00-\x09\x0b-\x1f]", str(error))


@pytest.mark.parametrize("name", ["p.toml", "p.json", "p.csv", "p.tsv"])
@many
@given(changes=edits)
def test_edited_text(files, name, changes):
    text = {"p.toml": TOML, "p.json": JSON, "p.csv": CSV, "p.tsv": CSV.replace(",", "\t")}[name]
    with no_traceback():
        assert isinstance(files.load(name, edited(text, changes)), Problem)


@many
@given(st.lists(st.lists(words, max_size=8), max_size=5), st.lists(words, max_size=5))
def test_any_cells(files, rows, titles):
    text = "\n".join(";".join(row) for row in [["subsystem", "option", "law", *titles], *rows])
    with no_traceback():
        assert isinstance(files.load("p.csv", text), Problem)


@many
@given(
    st.sampled_from(["p.toml", "p.json", "p.csv", "p"]),
    st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04"]),
    st.binary(),
)
def test_any_bytes(files, name, start, content):
    with no_traceback():
        assert isinstance(files.load(name, start + content), Problem)


@many
@given(
    st.sampled_from(
        ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml", "_rels/.rels"]
    ),
    edits,
)
def test_edited_workbook_parts(files, part, changes):
    content = repacked(WORKBOOK, lambda xml: edited(xml, changes), part)
    with no_traceback():
        assert isinstance(files.load("p.xlsx", content), Problem)


@many
@given(st.integers(0, len(WORKBOOK)), st.binary(min_size=1, max_size=4))
def test_damaged_workbook_bytes(files, at, noise):
    with no_traceback():
        assert isinstance(
            files.load("p.xlsx", WORKBOOK[:at] + noise + WORKBOOK[at + len(noise) :]), Problem
        )


@many
@given(st.lists(st.integers(0, 20), max_size=6), values)
def test_any_value_at_any_key(route, value):
    holder, key = {"root": problem_to_dict(PROBLEM)}, "root"
    top = holder
    for step in route:
        if isinstance(holder[key], dict | list):
            holder = holder[key]
            key = (
                list(holder)[step % len(holder)] if isinstance(holder, dict) else step % len(holder)
            )
    holder[key] = value
    with no_traceback():
        assert isinstance(problem_from_dict(top["root"]), Problem)


@many
@given(
    st.sampled_from(
        ["112,2", '{"design": {"pump": {"standard": 2}, "valve": {"gate": 1}}}', "[[2,1],[0,1]]"]
    ),
    edits,
)
def test_any_design(text, changes):
    with no_traceback():
        assert len(read_design(PROBLEM, edited(text, changes))) == 2
