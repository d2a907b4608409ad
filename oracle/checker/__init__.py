"""The certificate checker, to the specification in docs/certificate.md.

It needs the standard library and python-flint only, and runs when this folder is copied out alone.
`reading`, `problem` and `certificate` parse. `claim` splits a claim into a statement about the
design, which `reliability` decides, and an exclusion, which `exclusion`, `listing` and `search`
prove.
"""

from .claim import Verdict, verify
from .limits import MAX_BYTES, Malformed, Rejected

__all__ = ["MAX_BYTES", "Malformed", "Rejected", "Verdict", "verify"]
