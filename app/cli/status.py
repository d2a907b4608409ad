"""Exit statuses."""

from enum import IntEnum


class Exit(IntEnum):
    DONE = 0
    FAILED = 1  # a check, an audit or a validation
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNKNOWN = 4
    INTERNAL_FAULT = 70  # EX_SOFTWARE of sysexits.h
    INTERRUPTED = 130  # as shells report SIGINT
    BROKEN_PIPE = 141  # and SIGPIPE


OF_STATUS = {
    "optimal": Exit.DONE,
    "feasible": Exit.DONE,
    "infeasible": Exit.INFEASIBLE,
    "unknown": Exit.UNKNOWN,
}
