"""The verdict in an engineer's words. Nothing here decides it."""

from .certificate import Certificate
from .problem import Problem
from .reading import printable, shown, table


def sentence(certificate: Certificate, claim: str) -> str:
    """Every number is quoted as the certificate writes it."""
    problem, written = certificate.problem, certificate.written
    objective = table(written["problem"]["objective"], "objective")
    goal = {key: printable(str(value).strip()) for key, value in objective.items()}
    lower, upper = (printable(str(written[key]).strip()) for key in ("lower", "upper"))
    # Unquoted, a long label could pass for the checker's own words.
    unit = (printable if len(problem.time_unit) <= 20 else shown)(problem.time_unit)
    _, allowed, minimize = problem.objective
    others = "design within the budgets"
    if minimize is not None:
        need = (
            f"a life of {goal['min_life']} {unit} at alpha = {goal['alpha']}"
            if "alpha" in goal
            else f"a reliability of {goal['min_reliability']} at {goal['mission_time']} {unit}"
        )
        if claim == "infeasible":
            return f"No {others} reaches {need}."
        has = f"reaches {need} with at most {upper} of {shown(minimize)}"
        rest = f"no {others} does so with less than {lower}"
    elif claim == "infeasible":
        return "No design is within the budgets."
    elif allowed is None:
        has = f"has an unreliability of at most {upper} at {goal['mission_time']} {unit}"
        rest = f"no {others} has one below {lower}"
    else:
        life = "an endless life" if lower == "inf" else f"a life of at least {lower} {unit}"
        has = f"has {life} at alpha = {goal['alpha']}"
        rest = f"no {others} has a life above {upper} {unit}"
        if upper == "inf":
            rest = "no life is longer" if lower == "inf" else "no bound on other designs is claimed"
    if claim == "bounded":
        end = "this is only a bracket, and does not prove the design optimal"
    elif certificate.lower == certificate.upper:
        end = "it is optimal"
    else:
        end = "it is optimal to one part in a billion"
    return f"The design is within the budgets and {has}, and {rest}: {end}."


def difference(one: Problem, other: Problem) -> str:
    """The first place in which two unequal problems differ."""
    for key in ("time_unit", "objective", "budget"):
        if getattr(one, key) != getattr(other, key):
            return f"the {key}"
    names = one.subsystems | other.subsystems
    name = next(n for n in names if one.subsystems.get(n) != other.subsystems.get(n))
    return f"subsystem {shown(name)}"
