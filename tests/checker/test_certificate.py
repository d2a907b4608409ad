"""Format 1 stays readable, and its page stays true."""

import re
from pathlib import Path

import pytest
from both_checkers import verify

from blife.oracle.checker import Rejected, limits
from blife.oracle.checker.__main__ import main

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "certificate.md").read_text(encoding="utf-8")
EXAMPLE, OUTPUT = (re.search(f"```{kind}\n(.*?)```", PAGE, re.S)[1] for kind in ("json", "text"))


@pytest.mark.parametrize(
    ("name", "claim", "lower", "sha256"),
    [
        ("life", "optimal", "21571.5787962", "107ecb0349a05daa"),
        ("reliability", "optimal", "0.000000117962643414", "867a5c30cf09f831"),
        ("minimize", "optimal", "2300", "8402991140af37cb"),
        ("infeasible", "infeasible", None, "8c98cf552c9f3640"),
        ("stopped", "bounded", "152.570826361", "9517ab5d5aad5789"),
    ],
)
def test_a_frozen_certificate_verifies(name, claim, lower, sha256):
    verdict = verify((ROOT / "tests" / "frozen" / f"certificate-1-{name}.json").read_bytes())
    assert (verdict.claim, verdict.lower, verdict.sha256[:16]) == (claim, lower, sha256)


def test_the_worked_example(tmp_path, capsys):
    (tmp_path / "proof.json").write_text(EXAMPLE)
    assert main([str(tmp_path / "proof.json")]) == 0
    assert capsys.readouterr().out == OUTPUT


def test_the_worked_example_fails_where_two_pumps_would_do():
    """Two pumps and three valves cost 23, and have 0.99 · 0.992 = 0.98208."""
    with pytest.raises(Rejected, match="does not rule out"):
        verify(EXAMPLE.replace("0.988", "0.98208").encode())


def test_the_page_states_every_limit():
    stated = PAGE.partition("## Limits")[2]
    for name, value in vars(limits).items():
        if name.isupper():
            for number in value if isinstance(value, tuple) else [value]:
                words = f"{number // 2**20} MiB" if "BYTES" in name else f"{number:,}"
                assert re.search(rf"(?<![\d,]){words}(?!,?\d)", stated), name
