"""Plots and block diagrams. This is where matplotlib is first imported."""

import logging

# Its start-up logs what it thinks of the user's settings files and home folder. We use neither.
_log = logging.getLogger("matplotlib")
_level = _log.level
_log.setLevel(logging.ERROR)
try:
    import matplotlib.font_manager  # noqa: F401
finally:
    _log.setLevel(_level)
