"""Every certificate in the tests goes to both checkers, which must agree."""

from blife.oracle import checker, small_checker


def outcome(module, data, problem=None):
    """The claim and the hash, or the kind of refusal; and the verdict or the error itself."""
    try:
        verdict = module.verify(data, problem)
    except module.Rejected as error:
        assert str(error).isprintable()
        return "malformed" if isinstance(error, module.Malformed) else "rejected", error
    assert verdict.sentence.isprintable()
    return (verdict.claim, verdict.sha256), verdict


def verify(data, problem=None):
    """As the main checker's `verify`. Its limits are its own, so past them nothing is compared."""
    kind, answer = outcome(checker, data, problem)
    if kind != "malformed" or "past the" not in str(answer):
        other, words = outcome(small_checker, data, problem)
        assert other == kind, f"the main checker says {answer}, and the small one {words}"
    if isinstance(answer, Exception):
        raise answer
    return answer
