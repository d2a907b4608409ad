"""A second checker of certificates, written to be read. docs/small-checker.md is the guide.

Start at `claim.py`. A certificate makes two statements: one about its design, which that file
decides, and one about all other designs, which `exclusion.py` proves.
"""

from typing import TYPE_CHECKING

from .limits import Malformed, Rejected

__all__ = ["Malformed", "Rejected", "verify"]

if TYPE_CHECKING:
    from .claim import verify
else:
    # `verify` is imported on first use, so that `__main__` can start without python-flint.
    def __getattr__(name: str) -> object:
        if name == "verify":
            from .claim import verify

            return verify
        raise AttributeError(name)
