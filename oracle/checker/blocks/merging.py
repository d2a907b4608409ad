"""What the search through a module's diagram compares, to merge its states.

Once it is settled which of the later members work, the module fails from some of a level's nodes: a
*failing set*. Its unreliability is thus a sum of the chances of failing sets, with weights that the
later choices alone decide. So a state need only be no higher than a filling in those chances.
"""

from ..limits import Work
from .structure import SUCCESS, Level

Places = tuple[int, ...]  # of nodes, in a level's list
_MOST_SETS = 32  # past it, the nodes of a level are compared one by one


def compared_sets(levels: list[Level], work: Work) -> list[list[Places]]:
    """After each level, the sets of nodes whose chances are compared.

    Whether a member fails or works, the nodes that lead into one of these sets are one of the sets
    before it, or several with no node in common. So a state that is no higher stays so.
    """
    found: list[list[Places]] = [[(0,)]]
    for level in levels[:0:-1]:
        sets: set[Places] = set()
        if len(found[-1]) <= _MOST_SETS:
            work.spend(1 + len(found[-1]) * len(level) // 2)
            for later in map(set, found[-1]):
                for outcome in zip(*level, strict=True):
                    sets.add(tuple(i for i, child in enumerate(outcome) if child in later))
        if not 0 < len(sets) <= _MOST_SETS:
            sets = {(i,) for i in range(len(level))}
        found.append(sorted(sets - {()}))
    found.reverse()
    # Until a node leads to success, all nodes together have a chance of 1, which no state exceeds.
    for level, after, following in zip(levels, found, levels[1:], strict=False):
        if any(SUCCESS in children for children in level):
            break
        after[:] = [places for places in after if len(places) < len(following)]
    return found
