"""What the files of the laws share."""

from flint import fmpq

Numbers = dict[str, fmpq]


def new_or_dead(time: fmpq | None) -> fmpq:
    """The survival of a unit that ages: 1 before it starts to, and 0 at infinity."""
    return fmpq(0 if time is None else 1)
