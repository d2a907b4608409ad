"""The two ways to refuse a certificate, and the limits on size, work and memory."""

from flint import ctx

MAX_FILE_BYTES, MAX_COMMAS = 16 * 2**20, 1_000_000  # Commas stand for the number of values.
MAX_RESOURCES = 50
MAX_LIST_BYTES = 500 * 2**20  # One list of mixes or states, by estimate.
MAX_STEPS = 500_000_000  # Most take a fraction of a microsecond.
steps_taken = 0


class Rejected(Exception):
    """The certificate does not prove its claim, or is about another problem."""


class Malformed(Rejected):
    """The file is no certificate, or is past a limit."""


def require(condition: object, message: str, error: type[Rejected] = Malformed) -> None:
    if not condition:
        raise error(message)


def spend(steps: int, held: int = 0, largest: tuple[int, ...] = ()) -> None:
    """Count work, which is dearer at a high precision, and the memory of `held` vectors."""
    global steps_taken
    steps_taken += steps * (1 + ctx.prec**2 // 512**2)
    require(steps_taken <= MAX_STEPS, "the work is past the small checker's limit")
    size = held and held * sum(80 + number.bit_length() // 8 for number in largest)
    require(size <= MAX_LIST_BYTES, "the memory needed is past the small checker's limit")
