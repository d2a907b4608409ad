"""The peers are given the problem that blife is given."""

import pytest

from benchmarks.measuring import synthetic
from blife.oracle.enumeration import enumerate_designs


@pytest.mark.parametrize(("peer", "package"), [("highs", "highspy"), ("repyability",) * 2])
def test_an_exact_peer_agrees_with_enumeration(peer, package):
    pytest.importorskip(package, reason="the peers are the bench extra")
    problem = synthetic("3 2 1 7")
    assert {s.k for s in problem.subsystems} == {1, 2}
    life = pytest.importorskip(f"benchmarks.peers.{peer}").longest_life(problem, 1000, 60)
    assert life == pytest.approx(float(enumerate_designs(problem, keep=1).best[0][1]), rel=1e-10)
