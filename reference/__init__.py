"""Coit & Smith (1998) in plain Python, to be read beside the paper.

| module       | in the paper                                              |
|--------------|-----------------------------------------------------------|
| `scope`      | §1.2, the assumptions: whatever is outside them is refused |
| `components` | §2.1, the Weibull law                                     |
| `equation1`  | §2.1, eq. (1)                                             |
| `bisection`  | §3, the search for t′                                     |
| `penalty`    | §3, the adaptive penalty                                  |
| `operators`  | §3, steps 1 to 3                                          |
| `tga`        | §3, steps 0 to 6                                          |
| `data`       | §4, the examples and Tables 1 to 5                        |
"""

from . import data
from .bisection import life
from .equation1 import reliability
from .scope import require_model, require_supported
from .tga import search

__all__ = ["data", "life", "reliability", "require_model", "require_supported", "search"]
