"""A *relaxed* system fails just when all the subsystems of some listed cut set have failed.

By coherence the real system has then failed too. So no design is less reliable in the relaxed
system, and one that is excluded there is excluded in the real one.
"""

from ..limits import Rejected, Work, require
from ..problem import Outline, Problem
from .diagram import FAILS, WORKS, Diagram
from .modules import indices


def check_cut_sets(
    problem: Problem, modules: list[int | Outline], cut_sets: list[frozenset[str]], work: Work
) -> None:
    """Follow the real system's diagram, with just the subsystems of each list failed.

    `modules` are the real system's, already checked. They only give the diagram its order.
    """
    names = list(problem.subsystems)
    order = [names[index] for index in indices(modules)]
    diagram = Diagram(len(order), work)
    root = diagram.of_system(problem, order)
    for place, cut_set in enumerate(cut_sets):
        work.spend(2 * len(order))
        node = root
        while node not in (FAILS, WORKS):
            failed, working = diagram.children[node]
            node = failed if order[diagram.level[node]] in cut_set else working
        require(node == FAILS, f"relaxation: cut_sets[{place}] is no cut set", Rejected)
